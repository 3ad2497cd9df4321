import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cycle } from "../solver/queries.js";
import { command, folderWith, jaguar } from "../support/cli.js";

/** A 16-cycle with eight chords: its subw takes far longer than any test waits. */
const HARD = `Q() :- ${Array.from({ length: 24 }, (_, at) => `R${at}(v${at % 16}, v${at < 16 ? (at + 1) % 16 : 8 + ((at * 3) % 8)})`).join(", ")}.`;

test("the example with a degree constraint prints every width", () => {
  const { stdout, status } = jaguar(["width", "examples/degrees/query.cq"]);
  assert.is(status, 0);
  assert.match(stdout, "examples/degrees/query.cq: 4 variables, 4 atoms\nagm          2\n");
  assert.match(stdout, /\nsubw +5\/4\n/);
});

test("--json prints a line for each query, from text, a file or standard input", () => {
  const cwd = folderWith({ "g.gr": "p tw 3 3\n1 2\n2 3\n3 1\n" });
  const { stdout } = jaguar(["width", "-", "g.gr", "e(a, b).", "--only", "subw", "--json"], { cwd, input: cycle(4) });
  const lines = stdout.trim().split("\n").map(JSON.parse);
  const subw = { lower: 1.5, upper: 1.5, exact: "3/2" };
  const figures = { variables: 3, atoms: 3, widths: { subw } };
  assert.equal(lines[1], { query: "g.gr", ...figures, blocks: [{ name: "query", ...figures }], ignored: [] });
  assert.equal(
    lines.map(({ widths }) => widths.subw.exact),
    ["3/2", "3/2", "1"],
  );
});

const TWO_BLOCKS =
  "SELECT u.a FROM u WHERE u.b = $b UNION SELECT r.a FROM r, s, t WHERE r.b = s.a AND s.b = t.a AND t.b = r.a";

test("a query of several blocks has the largest of their widths, a proof and a decomposition of each", () => {
  const cwd = folderWith(Object.fromEntries([..."rstu"].map((name) => [`${name}.csv`, "a,b\n1,1\n1,2\n2,1\n"])));
  const width = (...more) =>
    JSON.parse(jaguar(["width", TWO_BLOCKS, "--only", "subw", "--json", ...more], { cwd }).stdout);
  const { widths, blocks, ignored } = width("--certificate", "c");
  assert.equal(
    [widths.subw.exact, blocks.map((block) => block.widths.subw.exact), ignored],
    ["3/2", ["1", "3/2"], ["UNION"]],
  );
  assert.match(jaguar(["verify", "c"], { cwd }).stdout, /subw is 1\n.*subw is 3\/2\n/s);
  assert.equal(
    width("--data", ".", "--param", "b=1").blocks.map(({ N }) => N),
    [2, 9],
  );
  const { stdout, stderr } = jaguar(["decompose", TWO_BLOCKS]);
  assert.equal([stdout.match(/fhw .*/g), stderr], [["fhw 1", "fhw 3/2"], "This leaves out UNION.\n"]);
});

test("bad queries among several are told, and hide no other's widths", () => {
  const cwd = folderWith({ "bad.cq": "Q(z) :- R(a, b)." });
  const { status, stdout, stderr } = jaguar(["width", "bad.cq", cycle(3), "absent.sql", cycle(5), "--only", "subw"], {
    cwd,
  });
  assert.equal([status, stdout.match(/subw .*/g)], [2, ["subw  3/2", "subw  5/3"]]);
  assert.match(stderr, /^jaguar: bad.cq:1:3: .*\njaguar: absent.sql: there is no such file.*\n$/);
});

test("plain numbers and measured data give tuples", () => {
  const stated = jaguar(["width", "Q(a, b, c) :- R(a, b), S(b, c). size(R) <= 300. size(S) <= 700. deg(c | b) <= 4."]);
  assert.match(stated.stdout, /N = 1,000\nagm .* 210,000 tuples\npolymatroid .* 1,200 tuples\n/);
  const cwd = folderWith({ "R.csv": "a,b\n1,1\n2,1\n3,2\n", "S.csv": "b,c\n1,5\n2,6\n" });
  const measured = jaguar(["width", "Q(a, b, c) :- R(a, b), S(b, c).", "--data", ".", "--json"], { cwd });
  const { N, tuples } = JSON.parse(measured.stdout);
  assert.equal([N, tuples.agm, tuples.polymatroid], [5, 6, 3]);
});

test("a certificate verifies, and a changed one exits 1", () => {
  const cwd = folderWith();
  jaguar(["width", cycle(5), "--certificate", "proof.json"], { cwd });
  const good = jaguar(["verify", "proof.json"], { cwd });
  assert.is(good.status, 0);
  assert.match(good.stdout, `${cycle(5)}\n`);
  assert.match(good.stdout, "verified: fhw is 2\nverified: subw is 5/3\n");

  const original = readFileSync(join(cwd, "proof.json"), "utf8");
  for (const change of [
    ({ upper }) => Object.assign(upper, { value: "3/2" }),
    ({ upper }) => upper.parts[0].lemmas[0].statistics[0].times++,
    ({ lower }) => Object.assign(lower.polymatroids[0].steps[0], { weight: "1" }),
    ({ upper }) => upper.parts[0].lemmas.at(-1).branches.pop(),
  ]) {
    const certificate = JSON.parse(original);
    change(certificate.claims.at(-1));
    writeFileSync(join(cwd, "changed.json"), JSON.stringify(certificate));
    const { status, stdout, stderr } = jaguar(["verify", "changed.json"], { cwd });
    assert.equal([status, stdout], [1, ""], String(change));
    assert.match(stderr, "changed.json is wrong: subw");
  }
});

test("at the timeout it prints an interval that verifies, and exits 0", () => {
  const cwd = folderWith();
  const { status, stdout, stderr } = jaguar(
    ["width", HARD, "--only", "subw", "--timeout", "0.3", "--certificate", "c"],
    { cwd },
  );
  assert.is(status, 0);
  assert.match(stdout, /subw +between [\d.]+ and [\d.]+\n$/);
  assert.match(stderr, "Stopped after 0.3 s");
  assert.match(jaguar(["verify", "c"], { cwd }).stdout, "verified: subw is between");
});

test("Ctrl-C prints the interval proved so far", async () => {
  const child = spawn(process.execPath, [command, "width", HARD, "--only", "agm,subw"]);
  let stdout = "";
  child.stdout.once("data", () => child.kill("SIGINT"));
  child.stdout.on("data", (text) => {
    stdout += text;
  });
  assert.equal(await once(child, "close"), [0, null]);
  assert.match(stdout, /subw +between/);
});

test("decompose prints the best decomposition in each format", () => {
  const printed = (format, query = "Q(a, c) :- R(a, b), S(b, c), T(c, d).") =>
    jaguar(["decompose", query, "--format", format]).stdout;
  assert.is(printed("text"), "fhw 2\n{a, c}\n├ {a, b, c}\n└ {c, d}\n");
  const { bags, parents, widths } = JSON.parse(printed("json"));
  assert.equal([bags.map(String), parents, widths.fhw.exact], [["a,c", "a,b,c", "c,d"], [-1, 0, 0], "2"]);
  assert.match(printed("dot"), 'b3 [label="c, d"];\n  b1 -- b2;\n  b1 -- b3;\n}');
  assert.match(printed("dot", "R(a\\, b&c)."), 'label="a\\\\, b&amp;c"');
  assert.is(printed("td", "p tw 3 2\n3 2\n2 1\n"), "c fhw 1\ns td 2 2 3\nb 1 2 3\nb 2 1 2\n1 2\n");
});

test("decompose --all lists the 14 of the 6-cycle, and streams an endless list until the reader goes", async () => {
  const lines = jaguar(["decompose", cycle(6), "--all", "--format", "json"])
    .stdout.trim()
    .split("\n");
  assert.equal([lines.length, new Set(lines).size], [14, 14]);

  const child = spawn(process.execPath, [command, "decompose", cycle(24), "--all"]);
  const [first] = await once(child.stdout, "data");
  child.stdout.destroy();
  assert.match(String(first), "decomposition 1\n");
  assert.equal(await once(child, "close"), [0, null]);
  assert.is(jaguar(["decompose", cycle(24), "--all", "--timeout", "0.2"]).status, 3);
});

test("generate writes tables that run reads, and keeps files that are there", () => {
  const cwd = folderWith();
  const generate = (...more) => jaguar(["generate", cycle(3, "v0, v1, v2"), "--out", "db", ...more], { cwd });
  assert.match(generate("--size", "100").stdout, /R2.csv: 100 rows\n.*N\^1.5 tuples.*That is subw/);
  assert.equal(readdirSync(join(cwd, "db")), ["R0.csv", "R1.csv", "R2.csv"]);
  const count = () => jaguar(["run", cycle(3, "v0, v1, v2"), "--data", "db", "--count", "--quiet"], { cwd }).stdout;
  assert.equal([generate("--size", "400").status, count()], [2, "1000\n"]);
  assert.equal([generate("--size", "400", "--force").status, count()], [0, "8000\n"]);
});

test("generate says so when it forces less than subw", () => {
  const parity = "Q() :- R(x), S(y), T(z), U(x, y, z). size(U) <= inf. x, y -> z. y, z -> x. z, x -> y.";
  assert.match(
    jaguar(["generate", parity, "--size", "9", "--out", folderWith()]).stdout,
    "lower than subw, which is 2",
  );
});

const VARIED = `${cycle(4)} deg(v1 | v0) <= N^$t. deg(v2 | v1) <= N^$t. deg(v3 | v2) <= N^$t. deg(v0 | v3) <= N^$t.`;

test("--vary prints curves in place of widths, and certificates that verify against the query", () => {
  const cwd = folderWith();
  const flags = ["--vary", "t=0..1", "--only", "subw,fhw,emb", "--json", "--certificate", "c.json"];
  const { widths, curves, inexact } = JSON.parse(jaguar(["width", VARIED, ...flags], { cwd }).stdout);
  assert.is(widths, undefined);
  assert.is(
    JSON.stringify(curves),
    '{"subw":[["0","1"],["1/2","3/2"],["1","3/2"]],"fhw":[["0","1"],["1","2"]],"emb":null}',
  );
  assert.match(inexact.emb.inapplicable, "sizes alone");
  const { status, stdout } = jaguar(["verify", "c.json", "--query", VARIED], { cwd });
  assert.equal([status, stdout.match(/subw is .*/g)], [0, ["subw is 1", "subw is 3/2", "subw is 3/2"]]);
});

test("bad input exits 2 with its cause and no stack trace", () => {
  const cwd = folderWith({ "text.json": "hello", "other.json": "{}" });
  for (const [args, cause] of [
    [["width", cycle(3), "--only", "hw"], 'no width "hw"'],
    [["width", cycle(3), "--only", "tw", "--certificate", "c"], "have proofs"],
    [["width", cycle(3), "--certificate", "no/such/folder"], "no/such/folder"],
    [["width", "Q() :- R($a).", "--param", "b=1"], "no parameter $b; it has $a"],
    [["width", cycle(3), "--omega", "2"], "--omega is for omega-subw"],
    [["width", VARIED], "--vary t=0..1"],
    [["width", VARIED, "--vary", "t=0-1"], "NAME=LOW..HIGH"],
    [["width", VARIED, "--vary", "t=0..1", "--param", "t=1"], "keep one"],
    [["verify", "text.json"], "not JSON"],
    [["verify", "other.json"], "no certificate"],
    [["verify", "missing.json"], "missing.json"],
    [["generate", cycle(3), "--size", "1", "--out", "db"], "from 2 up"],
  ]) {
    const { status, stderr } = jaguar(args, { cwd });
    assert.is(status, 2, args.join(" "));
    assert.match(stderr, cause);
    assert.not.match(stderr, "    at ");
  }
});

test.run();
