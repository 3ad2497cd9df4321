import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { verify, verifyInWords } from "#checker";
import { parseQuery } from "#hypergraph";
import { folderWith, jaguar } from "../support/cli.js";
import { cycle } from "./queries.js";
import { certificateOf, faultAfter, set } from "./tampering.js";

const wordsOf = async (certificate) => (await verifyInWords(certificate)).lines.join("\n");
const wordsFor = async (text) => wordsOf(await certificateOf(text, ["subw"]));

test("the certificate that the manual works through is valid", async () => {
  const page = readFileSync(new URL("../../docs/certificates.md", import.meta.url), "utf8");
  assert.is((await verify(JSON.parse(page.match(/```json\n([^`]*)/)[1]))).widths.subw.exact, "3/2");
});

test("a name that is not text is refused", async () => {
  const path = await certificateOf("Q() :- R(`1`, b), S(b, e).", ["subw"]);
  assert.match((await verify(JSON.parse(JSON.stringify(path).replaceAll('"e"', "1")))).fault, "not text");
  assert.match(await faultAfter(path, (_, { atoms }) => set(atoms[0], { relation: ["R"] })), "not text");
});

test("names that look alike are told apart", async () => {
  const names = ["a", "a\u200b", "\u0430", "\u0251", "a\\u{200b}", "a\u00a0", "a ", "a\u202e"];
  const path = JSON.stringify(await certificateOf(`Q() :- R(${[...names.keys()].map((at) => `v${at}`)}).`, ["subw"]));
  const words = await wordsOf(JSON.parse(path.replace(/"v(\d)"/g, (_, at) => JSON.stringify(names[at]))));
  const shown = words
    .replace(/[^ -~\n]/g, "a")
    .match(/R\((.*)\)\./)[1]
    .split(", ");
  assert.is(new Set(shown).size, names.length);
  assert.not.match(words, /[\u200b\u202e\u00a0]/);
});

test("a condition does not read like an atom, and no size is hidden", async () => {
  assert.match(await wordsFor("Q() :- R(a, b), S(b, c), a < c."), "S(b, c), a condition on {a, c}.");
  const twice = await certificateOf("Q() :- R(a, b).", ["subw"]);
  twice.statistics.push({ ...twice.statistics[0], bound: "2" });
  assert.match(await wordsOf(twice), "size(R(a, b)) <= N^(1).\nsize(R(a, b)) <= N^(2).");
  set(twice.statistics[1], { bound: "1000", boundAbove: "1" });
  assert.match(await wordsOf(twice), "N^x, for an x from 1 to 1000.");
  assert.match(await wordsFor("Q() :- R(a, b). norm(3, b | a) <= N^(1/2)."), "norm(3, b | a) <= N^(1/2).");
});

test("fractions beyond the range of doubles keep their value", async () => {
  const square = await certificateOf(cycle(4), ["subw"]);
  set(square.claims[0].lower, { value: `${2n * 10n ** 308n + 3n}/${15n * 10n ** 307n}` });
  set(square.claims[0].upper, { value: `${70n * 10n ** 350n + 1n}/${10n ** 351n}` });
  assert.match(await wordsOf(square), "subw is between 1.3333 and 7.0001");
  assert.equal((await verify(square)).widths.subw, { lower: 4 / 3, upper: 7, exact: null });
});

test("with a query, only a certificate of that query is valid", async () => {
  const text = "Q(a) :- R(a, b), S(b, c), T(c, d), a < c. deg(c | b) <= 7. norm(2, d | c) <= N^(3/4). N = 1000.";
  const certificate = await certificateOf(text, ["subw"]);
  const faultFor = async (from, to) => (await verify(certificate, { query: parseQuery(text.replace(from, to)) })).fault;
  assert.is(await faultFor("Q(a) :- R(a, b), S(b, c)", "P(a) :- S(b, c), R(a, x), b = x"), undefined);
  for (const [from, to, fault] of [
    ["Q(a)", "Q(b)", "head"],
    ["R(a, b)", "U(a, b)", 'atom "U"'],
    ["R(a, b)", "R(a, b), R(a, b)", 'atom "R"'],
    [", a < c", "", "condition"],
    ["<= 7", "<= 8", "another bound"],
    ["1000", "1001", "another bound"],
    ["deg(c | b) <= 7.", "", "degree"],
    ["norm(2", "norm(3", "moment"],
    ["N = ", "size(T) <= N^(1/2). N = ", "another bound for a size"],
  ]) {
    assert.match(await faultFor(from, to), fault);
  }
});

test("verify --query exits 1 for another query", async () => {
  const cwd = folderWith({ "c.json": JSON.stringify(await certificateOf(cycle(4), ["subw"])) });
  const [same, other] = [4, 5].map((length) => jaguar(["verify", "c.json", "--query", cycle(length)], { cwd }));
  assert.equal([same.status, other.status, other.stdout], [0, 1, ""]);
  assert.match(other.stderr, "another query");
});

test.run();
