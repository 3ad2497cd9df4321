// The executor's property tests, on each engine. JAGUAR_CASES=500 runs as many as the in-memory store gets.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#planner";
import { SqlStore } from "../../packages/stores/src/store.js";
import { callsOf, linesOf, randomCase } from "../support/random-cases.js";
import { onEachEngine, tableSql, using } from "./engines.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 30);
const each = onEachEngine(test);

/** A case whose tables have names of their own. A third of the cases mix types, and another third declare keys. */
function caseOf(seed, options) {
  const { text, tables, expected } = randomCase(seed, options);
  const query = parseQuery(text.replace(/\b([ER]\d+)\(/g, `$1_${seed}(`));
  const sql = Object.entries(tables).map(([table, rows], position) => {
    const name = `${table}_${seed}`;
    const columns = query.atoms.find(({ relation }) => relation === name).terms.map((_, at) => `v${at}`);
    const types = ["INTEGER", "TEXT", "BIGINT", "DECIMAL(9, 2)", "FLOAT8"];
    const typed = columns.map(
      (column, at) => `${column} ${types[seed % 3 === 1 ? (seed + position + 2 * at) % 5 : 0]}`,
    );
    if (seed % 3 !== 2) return tableSql(name, typed, rows);
    const distinct = [...new Map(rows.map((row) => [String(row), row])).values()];
    const isKey = new Set(distinct.map(([first]) => first)).size === distinct.length;
    return tableSql(name, `${typed}, UNIQUE (${isKey ? "v0" : columns})`, distinct);
  });
  const memory = Object.entries(tables).reduce((db, [name, rows]) => db.add(`${name}_${seed}`, rows), new Database());
  return { text: `seed ${seed}: ${text}`, query, expected, memory, sql: sql.join("") };
}

const casesOf = (count, options) => Array.from({ length: count }, (_, seed) => caseOf(seed, options));

/** A call costs dozens of statements. So memory tells which cases branch, but not for long, and only those are run. */
async function branching(cases, options, wanted) {
  const chosen = [];
  for (const candidate of cases) {
    const calls = callsOf((await candidate.memory.run(candidate.query, options)).trace).length;
    if (calls > 1 && calls <= CASES && chosen.push(candidate) >= wanted) break;
  }
  return chosen;
}

const withCases = async (kind, cases, work) => using(await kind.create(cases.map(({ sql }) => sql).join("")), work);

/** Checks answers, counts and limits, and tells what the runs did. */
function check(kind, cases, options) {
  return withCases(kind, cases, async (engine) => {
    const seen = { split: 0, join: 0, severalDecompositions: 0, answered: 0 };
    for (const { text, query, expected } of cases) {
      const result = await engine.run(query, options);
      assert.ok(String(await linesOf(result)) === String(expected), `answers of ${text}`);
      assert.is((await engine.count(query, options)).count, BigInt(expected.length), `count of ${text}`);
      const some = await linesOf(await engine.run(query, { ...options, limit: 3 }));
      assert.is(new Set(some.filter((line) => expected.includes(line))).size, Math.min(3, expected.length), text);
      assert.is(some.length, Math.min(3, expected.length), text);

      const steps = callsOf(result.trace).map(({ step }) => step);
      const finished = steps.filter(({ kind }) => kind === "finish");
      seen.split += steps.some((step) => step.kind === "split" && step.heavyKeys > 0 && step.lightTuples > 0);
      seen.join += steps.some(({ kind }) => kind === "join");
      seen.severalDecompositions += new Set(finished.map(({ bags }) => bags.map(String).sort().join(";"))).size > 1;
      seen.answered += expected.length > 0;
    }
    return seen;
  });
}

each("the default algorithm matches nested loops", async (kind) => {
  const { answered } = await check(kind, casesOf(CASES), {});
  assert.ok(answered > CASES / 2);
});

each("with hardly any slack it splits, and finishes in several decompositions", async (kind) => {
  const options = { epsilon: 0.001 };
  const seen = await check(kind, await branching(casesOf(500), options, CASES / 6), options);
  for (const [what, count] of Object.entries(seen)) assert.ok(count > 0, `${what}: ${JSON.stringify(seen)}`);
});

each("the loop alone reaches a covered decomposition", async (kind) => {
  const { finish } = SqlStore.prototype;
  SqlStore.prototype.finish = async function (relations, goal) {
    return Number.isFinite(goal.budget) ? undefined : finish.call(this, relations, goal);
  };
  try {
    assert.ok((await check(kind, casesOf(CASES / 5), {})).join > 0);
  } finally {
    SqlStore.prototype.finish = finish;
  }
});

each("one decomposition matches nested loops, and never splits", async (kind) => {
  const { split, join } = await check(kind, casesOf(CASES / 3), { algorithm: "single" });
  assert.is(split + join, 0);
});

each("the paper's algorithm matches nested loops", async (kind) => {
  const options = { algorithm: "paper" };
  const { split } = await check(kind, await branching(casesOf(250, { mostRows: 8 }), options, CASES / 10), options);
  assert.ok(split > 0);
});

each("statistics equal those measured in memory", async (kind) => {
  const cases = casesOf(CASES / 2);
  await withCases(kind, cases, async (engine) => {
    for (const { text, query, memory } of cases)
      assert.equal(await engine.measure(query), await memory.measure(query), text);
  });
});

test.run();
