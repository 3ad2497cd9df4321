import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { command, folderWith, jaguar } from "../support/cli.js";

const CYCLE = ["examples/cycle/query.cq", "--data", "examples/cycle"];
const lines = (text) => text.split("\n").slice(0, -1);

/** Runs a query in a folder of files, which is also its data. */
function runIn(files, query, ...flags) {
  const cwd = typeof files === "string" ? files : folderWith(files);
  return { cwd, ...jaguar(["run", query, "--data", ".", ...flags], { cwd }) };
}

/** The header, then the rows in order. */
function rowsOf({ status, stdout, stderr }) {
  assert.is(status, 0, stderr);
  const [header, ...rows] = lines(stdout);
  return [header, ...rows.sort()];
}

const numbers = (count) => Array.from({ length: count }, (_, at) => `${at}\n`).join("");
/** 10^12 answers, which no run lists. */
const ENDLESS = ["Q(a, b, c) :- R(a), R(b), R(c).", "--data", folderWith({ "R.csv": numbers(10_000) })];

test("prints the paper's 4-cycle alike with every algorithm, and the report", () => {
  const range = [1, 2, 3];
  const edge = (from, to) => from === 1 || to === 1;
  const tuples = range.flatMap((x) => range.flatMap((y) => range.flatMap((z) => range.map((w) => [x, y, z, w]))));
  const expected = tuples.filter((tuple) => tuple.every((value, at) => edge(value, tuple[(at + 1) % 4]))).map(String);
  for (const algorithm of ["jaguar", "paper", "single"]) {
    const result = jaguar(["run", ...CYCLE, "--algorithm", algorithm]);
    assert.equal(rowsOf(result), ["x,y,z,w", ...expected]);
    assert.match(
      result.stderr,
      /^answers +17; .*\nwork .*\nlargest .*\ninput +N = 20 tuples.*\nsubw .*\nfhw .*\nbounds .*\npredicted .*\nactual .*; 17 answers\n.*\nratio +\d/,
    );
  }
});

test("a terminal and --short get each figure once, and a pipe gets them all", () => {
  const terminal = "--import=data:text/javascript,process.stdout.isTTY=process.stderr.isTTY=true";
  const onTerminal = { env: { ...process.env, NODE_OPTIONS: terminal } };
  const labelsOf = (text) => lines(text).map((line) => /^\w*/.exec(line.split("\x1b[K").at(-1))[0]);
  const report = (flags, options) => labelsOf(jaguar(["run", ...CYCLE, "--count", ...flags], options).stderr);
  assert.equal(report([], onTerminal), ["answers", "work", "largest", "time"]);
  assert.equal(report(["--short"]), ["answers", "work", "largest", "time"]);
  assert.is(report(["--no-short"], onTerminal).at(-1), "ratio");

  const forecast = (flags, options) =>
    labelsOf(jaguar(["predict", ...CYCLE, ...flags], options).stdout).filter(Boolean);
  assert.equal(forecast([], onTerminal), ["answers", "work", "largest", "bounds"]);
  assert.equal(forecast(["--short"]), ["answers", "work", "largest", "bounds"]);
  assert.is(forecast([]).at(-1), "plan");
});

test("counts, limits, and answers a Boolean query", () => {
  const { stdout, stderr } = jaguar(["run", ...CYCLE, "--count", "--quiet"]);
  assert.equal([stdout, stderr], ["17\n", ""]);
  assert.is(jaguar(["run", ...ENDLESS, "--count", "--quiet"]).stdout, "1000000000000\n");
  assert.is(rowsOf(jaguar(["run", ...ENDLESS, "--limit", "3"])).length, 4);
  assert.is(runIn({ "E.txt": "1 2\n2 1\n" }, "Q() :- E(a, b), E(b, a).").stdout, "true\n");
  assert.is(runIn({ "E.txt": "1 2\n2 1\n" }, "Q() :- E(a, a).").stdout, "false\n");
});

test("writes the report as JSON, with the ratio that it prints", () => {
  const file = join(folderWith(), "report.json");
  const { stderr } = jaguar(["run", ...CYCLE, "--report", file]);
  const { formatVersion, N, predicted, actual, ms } = JSON.parse(readFileSync(file, "utf8"));
  assert.equal([formatVersion, N, actual.answers, Object.keys(ms)], [1, 20, "17", ["load", "execute", "predict"]]);
  assert.match(stderr, `ratio      ${Number((actual.largestRelation / predicted.bound.tuples).toPrecision(3))} `);
});

test("writes the report as a page", () => {
  const file = join(folderWith(), "report.html");
  assert.is(jaguar(["run", ...CYCLE, "--report", file, "--quiet"]).stderr, "");
  assert.match(readFileSync(file, "utf8"), /^<!doctype html>[\s\S]*R\(x, y\)/i);
});

test("tells the recursion with --trace", () => {
  const { stderr } = jaguar(["run", ...CYCLE, "--algorithm", "paper", "--trace", "--quiet"]);
  assert.match(
    stderr,
    /^violation g\(.*\) > .*, with c = 0.708 and θ = 1.67\nsplit .*: 2 light tuples, 3 heavy tuples\nlight /,
  );
  assert.match(stderr, /\nheavy .: keep only the 1 heavy key\n[\s\S]*finish by Yannakakis over \{/);
});

test("text joins the number that it spells exactly, whatever the file", () => {
  const files = {
    "R.csv": "v,tag\r\n9007199254740992,a\r\n007,b\r\n7.0,h\r\n7,c\r\n,d\r\nNULL,e\r\n\\N,f\r\nx,g\r\n",
    "s.jsonl": ["9007199254740993", '"007"', "7", "null", '""', '"NULL"', '"x"'].map((v) => `{"V":${v}}\n`).join(""),
  };
  assert.equal(rowsOf(runIn(files, "Q(v, t) :- R(V: v, TAG: t), S(v).")), ["v,t", "007,b", "7,c", "x,g"]);
});

test("escapes formulas but not numbers, and otherwise writes what reads back exactly", () => {
  const formulas = {
    "T.jsonl": ["=1+1", "@a", "-x", "+1 2", -5, "-007"].map((v) => `${JSON.stringify({ v })}\n`).join(""),
  };
  assert.equal(rowsOf(runIn(formulas, "Q(v) :- T(v).")), ["v", "'+1 2", "'-x", "'=1+1", "'@a", "-007", "-5"]);

  const cells = [
    "=1+1",
    "# no comment",
    " padded ",
    'a"b',
    "a,b;c|d\te",
    "line\r\nend",
    "007",
    "1,5",
    "[1]",
    "😎",
    "-1e-7",
    null,
  ];
  const cwd = folderWith({ "T.json": JSON.stringify(cells.flatMap((a) => cells.map((b) => ({ a, b })))) });
  for (const head of ["a, b", "a"]) {
    const expected = runIn(cwd, `Q(${head}) :- T(a, b).`, "--format", "jsonl").stdout;
    assert.is(lines(expected).length, cells.length ** head.split(",").length);
    for (const file of ["out.csv", "out.tsv"]) {
      runIn(cwd, `Q(${head}) :- T(a, b).`, "--output", file, "--no-escape-formulas", "--quiet");
      const again = runIn(cwd, `Q(${head}) :- O(${head}).`, "--table", `O=${file}`, "--format", "jsonl", "--quiet");
      assert.equal(lines(again.stdout).sort(), lines(expected).sort(), file);
    }
  }
});

test("takes SQL, with or without a schema, from a file in any encoding or from standard input", () => {
  const sql = readFileSync("examples/shop/local.sql", "utf8");
  const expected = [
    "customer,product,city",
    '"Bed, Book & Breakfast",bowl,Lyon',
    "Corner Café,mug,Lyon",
    "Harbour Hotel,towel,Porto",
  ];
  const file = join(folderWith({ "q.sql": Buffer.from(`\ufeff${sql.replaceAll("\n", "\r\n")}`, "utf16le") }), "q.sql");
  assert.equal(
    rowsOf(jaguar(["run", file, "--data", "examples/shop", "--schema", "examples/shop/schema.sql"])),
    expected,
  );
  assert.equal(rowsOf(jaguar(["run", "-", "--data", "examples/shop"], { input: sql })), expected);
  assert.is(jaguar(["run", "SELECT column1 FROM e", "--table", "E=-"], { input: "1 2\n" }).stdout, "column1\n2\n");
});

test("writing to standard output by name adds to the file that it points to", () => {
  const cwd = folderWith({ "t.csv": "a\n1\n", log: "earlier\n" });
  const line = `"$0" "$1" run 'Q(a) :- t(a).' --data . --quiet --output /dev/stdout >> log`;
  spawnSync("sh", ["-c", line, process.execPath, command], { cwd });
  assert.is(readFileSync(join(cwd, "log"), "utf8"), "earlier\na\n1\n");
});

test("works with names that JavaScript's objects have", () => {
  const files = { "__proto__.csv": "constructor,__proto__\n1,2\n", "constructor.jsonl": '{"__proto__":2}\n' };
  const rule =
    "Q(__proto__, constructor) :- __proto__(constructor: constructor, __proto__: __proto__), constructor(__proto__).";
  assert.is(runIn(files, rule, "--format", "jsonl").stdout, '{"__proto__":2,"constructor":1}\n');
  assert.is(
    runIn(files, "SELECT * FROM __proto__ JOIN constructor USING (__proto__)").stdout,
    "constructor,__proto__\n1,2\n",
  );
});

test("says what it guessed, and a flag settles it for one table", () => {
  const cwd = folderWith({ "A.csv": "ann;bo\ncy;di\n", "B.csv": "name\nann\n" });
  const query = "Q(x, y) :- A(x, y), B(x).";
  assert.match(
    runIn(cwd, query).stderr,
    /^A.csv: separated by semicolons .*taken as the header \(else --header A=no\)/,
  );
  assert.equal(rowsOf(runIn(cwd, query, "--header", "a=no")), ["x,y", "ann,bo"]);
});

test("holds an undirected table both ways, without its keys", () => {
  const files = { "E.csv": "1,2\n3,2\n", "s.sql": "CREATE TABLE E (a int PRIMARY KEY, b int)" };
  const result = runIn(files, "SELECT a, b FROM E", "--schema", "s.sql", "--undirected", "e");
  assert.equal(rowsOf(result), ["a,b", "1,2", "2,1", "2,3", "3,2"]);
});

test("ends with status 2 and names the place and the cause of bad input", () => {
  const cwd = folderWith({ "E.csv": "1,2\n", "bad.csv": "a,b\n1,2\n3\n", "q.cq": "Q(x) :-\n  E(x y)." });
  const cases = [
    [["q.cq"], /q.cq:2:7: expected/],
    [["gone.cq"], /gone.cq: there is no such file/],
    [["Q(x) :- F(x)."], /line 1, column 9: there is no table F in \., which has E, bad/],
    [["Q(x) :- E(x)."], /column 9: E has 2 columns.*E\(x, _\)/],
    [["Q(z) :- E(x, y)."], /column 3: the head variable z/],
    [["Q(x) :- bad(x, y)."], /bad.csv:3: /],
    [["Q(x) :- E(x, y).", "--undirected", "F"], /names the table F/],
    [["Q(x) :- E(x, y).", "--table", "E.csv"], /NAME=FILE/],
    [["Q(x) :- E(x, y).", "--header", "maybe"], /yes or no/],
    [["Q(x) :- E(x, y).", "--memory", "lots"], /512M/],
    [["Q(x) :- E(x, y).", "--report", "r.txt"], /FILE.json or FILE.html/],
    [["Q(x) :- E(x, y).", "--output", "out.parquet"], /not .parquet; rename it/],
    [["Q(x) :- E(x, y).", "--output", "gone/out.csv"], /gone\/out.csv: there is no such/],
  ];
  for (const [[query, ...flags], message] of cases) {
    const { status, stdout, stderr } = runIn(cwd, query, ...flags);
    assert.equal([status, stdout], [2, ""], stderr);
    assert.match(stderr, message);
    assert.not.match(stderr, /\n\s+at /);
  }
});

test("ends quietly when its reader has seen enough", () => {
  const script = 'set -o pipefail; "$@" | head -n 2';
  const { status, stdout, stderr } = spawnSync(
    "bash",
    ["-c", script, "-", process.execPath, command, "run", ...ENDLESS],
    { encoding: "utf8" },
  );
  assert.equal([status, lines(stdout).length, stderr], [0, 2, ""]);
});

test("ends quietly when the reader of its report has left", async () => {
  const child = spawn(process.execPath, [command, "run", ...CYCLE]);
  child.stderr.destroy();
  assert.equal(await once(child, "exit"), [0, null]);
});

test("waits for a reader that has stalled, but not past the time limit", async () => {
  const file = join(folderWith(), "report.json");
  const child = spawn(process.execPath, [command, "run", ...ENDLESS, "--timeout", "2", "--report", file]);
  assert.equal(await once(child, "exit"), [3, null]);
  child.stdout.destroy();
  assert.ok(Number(JSON.parse(readFileSync(file, "utf8")).actual.answers) < 100_000);
});

test("reports what it had learned at Ctrl-C", async () => {
  const child = spawn(process.execPath, [command, "run", ...ENDLESS]);
  let [bytes, stderr] = [0, ""];
  child.stderr.on("data", (text) => (stderr += text));
  child.stdout.on("data", (chunk) => {
    bytes += chunk.length;
    if (bytes > 10_000 && !child.killed) child.kill("SIGINT");
  });
  assert.equal(await once(child, "close"), [3, null]);
  assert.match(stderr, /[\d,]+ answers before the stop\n[\s\S]*stopped on request/);
});

test("replaces a file only with complete answers, and keeps its links and permissions", () => {
  const cwd = folderWith({ "out.csv": "old\n" });
  const [file, link] = [join(cwd, "out.csv"), join(cwd, "link.csv")];
  chmodSync(file, 0o600);
  symlinkSync(file, link);
  const stopped = jaguar(["run", ...ENDLESS, "--output", link, "--timeout", "1"]);
  assert.equal([stopped.status, readFileSync(file, "utf8")], [3, "old\n"]);
  assert.match(stopped.stderr, /time limit of 1 s; raise it with --timeout; .*link.csv was left as it was/);

  assert.is(jaguar(["run", ...CYCLE, "--output", link]).stdout, "");
  assert.is(lines(readFileSync(file, "utf8")).length, 18);
  assert.equal([statSync(file).mode & 0o777, lstatSync(link).isSymbolicLink()], [0o600, true]);
  assert.equal(readdirSync(cwd).sort(), ["link.csv", "out.csv"]);
});

test("stops with status 3 at --memory, and before text fills Node's heap", () => {
  const small = jaguar(["run", ...ENDLESS, "--memory", "8K"]);
  assert.is(small.status, 3);
  assert.match(small.stderr, /memory limit.*--memory/);

  const cwd = folderWith({ "T.csv": numbers(2_000_000).replaceAll("\n", "a\n") });
  const full = jaguar(["run", "Q(a) :- T(a).", "--data", ".", "--count"], {
    cwd,
    env: { NODE_OPTIONS: "--max-old-space-size=48" },
  });
  assert.is(full.status, 3, full.stderr);
  assert.match(full.stderr, /--max-old-space-size/);
});

test("stops with status 3 before distinct numbers fill Node's heap, but takes as many that repeat", () => {
  const codes = (distinct) => Array.from({ length: 1_000_000 }, (_, at) => `${1e11 + (at % distinct)}\n`).join("");
  const options = { env: { NODE_OPTIONS: "--max-old-space-size=48" } };
  const count = (input) =>
    jaguar(["run", "Q(a) :- T(a).", "--table", "T=-", "--count", "--quiet"], { ...options, input });
  assert.is(count(codes(1000)).stdout, "1000\n");
  const full = count(codes(1_000_000));
  assert.is(full.status, 3, full.stderr);
  assert.match(full.stderr, /--max-old-space-size/);
});

test("keeps within the machine's free memory unless told otherwise", () => {
  const smallMachine = `import os from "node:os"; import { syncBuiltinESMExports } from "node:module";
    os.freemem = os.totalmem = () => 20_000; syncBuiltinESMExports();`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(smallMachine)}` };
  const { status, stderr } = jaguar(["run", ...ENDLESS, "--count"], { env });
  assert.is(status, 3);
  assert.match(stderr, /memory limit.*raise --memory/);
});

test("does not wait for standard input past the time limit", async () => {
  const waits = [
    ["-", "--data", "."],
    ["Q(a) :- T(a).", "--table", "T=-"],
  ].map((args) => once(spawn(process.execPath, [command, "run", ...args, "--timeout", "0.3"]), "exit"));
  for (const [status] of await Promise.all(waits)) assert.is(status, 3);
});

test.run();
