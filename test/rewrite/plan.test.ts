import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { formatPlan, plan } from "#rewrite";
import { widths } from "#solver";
import { faultIn } from "../generator/compare.js";
import { NAMES } from "../generator/worlds.js";
import { CYCLE, stars } from "../stores/stars.js";
import { jaguar, root } from "../support/cli.js";
import { callsOf, range } from "../support/random-cases.js";
import { refuses, withDuckDB } from "../support/tables.js";
import { ENGINES } from "./engines.js";
import { execute, Unknown } from "./interpreter.js";
import { declared, ROUNDS, randomRound } from "./random.js";

const recordsOf = (tables, names) =>
  Object.fromEntries(
    Object.entries(tables).map(([name, rows]) => [
      name,
      rows.map((row) => Object.fromEntries(row.map((cell, at) => [names?.[at] ?? at, cell]))),
    ]),
  );
const databaseOf = (tables) =>
  Object.entries(tables).reduce((data, [name, rows]) => data.add(name, rows), new Database());
const leavesOf = (node) => (node.kind === "leaf" ? [node] : [...leavesOf(node.light), ...leavesOf(node.heavy)]);
const treeOf = ({ result }) => result.terms[0].join.tree;

withDuckDB(test)("the JSON of random plans, executed as its page says on other data, gives DuckDB's rows", async () => {
  const seen = { right: 0, split: 0, inverted: 0, nested: 0 };
  for (const round of range(ROUNDS)) {
    const { tables, cases } = randomRound(9000 + round);
    const ask = await ENGINES.duckdb.load(declared(tables));
    // The interpreter's numbers are doubles, and its dates are text.
    for (const { text, reference, options, ...written } of cases.filter(
      ({ text }) => !/\d\.[fh]\b|\.d [-+]/.test(text),
    )) {
      const expected = await ask(reference).catch(() => undefined);
      if (!expected || expected.length > 5000) continue;
      const json = formatPlan(await plan(text, options), "json");
      try {
        const fault = faultIn(execute(JSON.parse(json), recordsOf(tables, NAMES)), expected, written);
        if (fault) throw new Error(`round ${round}: ${fault}\n${text} ${options.match ?? ""}\n${json}`);
      } catch (error) {
        if (error instanceof Unknown) continue;
        throw error;
      }
      seen.right++;
      for (const [kind, mark] of Object.entries({ split: '"split"', inverted: '"coefficient":-', nested: '"blocks"' }))
        seen[kind] += Number(json.includes(mark));
    }
  }
  assert.ok(seen.right > 10 * ROUNDS && Object.values(seen).every(Boolean), JSON.stringify(seen));
});

test("a hard cycle has the split that a run makes, and small bags within their bounds", async () => {
  const data = databaseOf(stars(1500));
  const tree = treeOf(await plan(CYCLE, { data }));
  const { step } = callsOf((await data.count(parseQuery(CYCLE))).trace).find(({ step }) => step.kind === "split");
  assert.equal([tree.variables, tree.threshold, tree.heavyKeys], [step.violation.Y, step.threshold, step.heavyKeys]);
  const bags = leavesOf(tree).flatMap(({ bags }) => bags);
  assert.ok(bags.length >= 4);
  for (const { tuples, bound } of bags)
    assert.ok(tuples <= bound.tuples && tuples <= 12_001, `${tuples} of ${bound.tuples}`);
});

test("without data, the largest bound is the fractional hypertree width", async () => {
  const bodies = [
    "R(a, b), S(b, c), T(c, d)",
    "R(a, b), S(b, c), T(c, d), U(d, e), V(e, a)",
    "R(a, b), S(b, c), T(c, a), U(c, d), V(d, e), W(e, c)",
  ];
  for (const text of bodies.map((body) => `Q() :- ${body}.`)) {
    const { fhw } = await widths(parseQuery(text), { only: ["fhw"] });
    assert.is(treeOf(await plan(text)).bound.exponent, fhw.upper, text);
  }
});

test("a saved plan of format 1 still executes and prints", () => {
  const saved = JSON.parse(readFileSync(join(root, "test/fixtures/plan-v1.json"), "utf8"));
  assert.equal(execute(saved, recordsOf(stars(9))), [[-1, -1, -1, -1]]);
  assert.match(formatPlan(saved), /split r\d\(.*\n.*light: leaf/);
});

test("each block of nested SQL is shown, and users' text stays text in every format", async () => {
  const name = 'x"]; evil -> \u001b[0m &lt;';
  const table = `"${name.replaceAll('"', '""')}"`;
  const found = await plan(
    `SELECT a FROM ${table} UNION SELECT r.a FROM r, s WHERE r.b = s.b AND r.c < 12345678901234567890`,
  );
  assert.is(formatPlan(found).match(/^Q\(/gm).length, 3);
  assert.not.match(formatPlan(found), "\u001b");
  const outsideLabels = formatPlan(found, "dot").replace(/"(?:[^"\\]|\\.)*"/g, "");
  assert.not.match(outsideLabels, /evil|&/);
  assert.equal(JSON.parse(formatPlan(found, "json")), found);
});

test("the command prints what the library gives, and bad options are named", async () => {
  const text = "Q(x) :- R(x, y), S(y, z).";
  assert.equal(JSON.parse(jaguar(["plan", text, "--format", "json"]).stdout), await plan(text));
  await refuses(plan(text, { data: {} }), /takes a Database/);
  await refuses(plan(text, { data: new Database() }), /there is no relation R/);
  await refuses(plan("Q(x) :- R(x, $k).", { match: "copies" }), /give --param k=/);
  await refuses(plan(CYCLE, { data: databaseOf(stars(9)), signal: AbortSignal.abort() }), /./, "LimitError");
});

test.run();
