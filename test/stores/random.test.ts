// The executor's property tests, on each engine. JAGUAR_CASES=500 runs as many as the in-memory store gets.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { SqlStore } from "../../packages/stores/src/store.js";
import { callsOf, linesOf, randomCase } from "../support/random-cases.js";
import { clickhouse, cluster } from "./clickhouse.js";
import { duckdb, onEachEngine, postgres, using } from "./engines.js";
import { CYCLE, stars, typed } from "./stars.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 12);
// A call of the loop costs dozens of statements.
const MOST_CALLS = Math.max(30, CASES);
const each = onEachEngine(test, [duckdb, postgres, cluster.exists ? cluster : clickhouse]);

/** A case whose tables have names of their own. A third of the cases mix types, and another third declare keys. */
function caseOf(seed, options) {
  const { text, tables, expected } = randomCase(seed, options);
  const query = parseQuery(text.replace(/\b([ER]\d+)\(/g, `$1_${seed}(`));
  // Text has an order of its own.
  const types = ["INTEGER", query.comparisons.length > 0 ? "SMALLINT" : "TEXT", "BIGINT", "DECIMAL(9, 2)", "FLOAT8"];
  const typedTables = Object.entries(tables).map(([table, rows], position) => {
    const name = `${table}_${seed}`;
    const columns = query.atoms.find(({ relation }) => relation === name).terms.map((_, at) => `v${at}`);
    const declared = columns.map(
      (column, at) => `${column} ${types[seed % 3 === 1 ? (seed + position + 2 * at) % 5 : 0]}`,
    );
    if (seed % 3 !== 2) return [name, [declared.join(", "), rows]];
    const distinct = [...new Map(rows.map((row) => [String(row), row])).values()];
    const isKey = new Set(distinct.map(([first]) => first)).size === distinct.length;
    return [name, [`${declared.join(", ")}, UNIQUE (${isKey ? "v0" : columns})`, distinct]];
  });
  const memory = Object.entries(tables).reduce((db, [name, rows]) => db.add(`${name}_${seed}`, rows), new Database());
  return { text: `seed ${seed}: ${text}`, query, expected, memory, tables: typedTables };
}

// A statement on a cluster is several requests to each server.
const shareOf = (kind) => (kind === cluster ? CASES / 2 : CASES);

const casesOf = (count, options) => Array.from({ length: count }, (_, seed) => caseOf(seed, options));

/** Memory tells which cases do what is wanted in the fewest calls, and only those are run. */
async function shortest(cases, options, wanted) {
  const runs = [];
  for (const candidate of cases) {
    const { trace } = await candidate.memory.run(candidate.query, options);
    runs.push({ candidate, calls: callsOf(trace).length, did: deedsOf(trace, candidate.expected) });
  }
  const fitting = runs.filter(({ calls }) => calls > 1 && calls <= MOST_CALLS).sort((a, b) => a.calls - b.calls);
  const chosen = wanted.flatMap((deed) => fitting.filter(({ did }) => did[deed] && did.answered).slice(0, CASES / 12));
  return [...new Set(chosen.map(({ candidate }) => candidate))];
}

function deedsOf(trace, expected) {
  const steps = callsOf(trace).map(({ step }) => step);
  const finished = steps.filter(({ kind }) => kind === "finish");
  return {
    split: steps.some((step) => step.kind === "split" && step.heavyKeys > 0 && step.lightTuples > 0),
    join: steps.some(({ kind }) => kind === "join"),
    severalDecompositions: new Set(finished.map(({ bags }) => bags.map(String).sort().join(";"))).size > 1,
    answered: expected.length > 0,
  };
}

const withCases = async (kind, cases, work) =>
  using(await kind.load(Object.fromEntries(cases.flatMap(({ tables }) => tables))), work);

/** Checks answers, and in turns counts and limits. Tells what the runs did. */
function check(kind, cases, options) {
  return withCases(kind, cases, async (engine) => {
    const seen = { split: 0, join: 0, severalDecompositions: 0, answered: 0 };
    for (const [at, { text, query, expected }] of cases.entries()) {
      const result = await engine.run(query, options);
      assert.ok(String(await linesOf(result)) === String(expected), `answers of ${text}`);
      if (at % 2 === 0)
        assert.is((await engine.count(query, options)).count, BigInt(expected.length), `count of ${text}`);
      else {
        const some = await linesOf(await engine.run(query, { ...options, limit: 3 }));
        assert.is(new Set(some.filter((line) => expected.includes(line))).size, Math.min(3, expected.length), text);
        assert.is(some.length, Math.min(3, expected.length), text);
      }
      for (const [deed, done] of Object.entries(deedsOf(result.trace, expected))) seen[deed] += done;
    }
    return seen;
  });
}

each("the default algorithm matches nested loops", async (kind) => {
  const { answered } = await check(kind, casesOf(shareOf(kind)), {});
  assert.ok(answered > shareOf(kind) / 3);
});

let [splitting, ofThePaper] = [];

each("with hardly any slack it splits, and finishes in several decompositions", async (kind) => {
  const options = { epsilon: 0.001 };
  splitting ??= await shortest(casesOf(150 + 2 * CASES), options, ["split", "join"]);
  const tables = Object.entries(typed(stars(6)));
  const cycle = { text: CYCLE, query: parseQuery(CYCLE), expected: ["[-1,-1,-1,-1]"], tables };
  const seen = await check(kind, [...splitting, cycle], options);
  for (const [what, count] of Object.entries(seen)) assert.ok(count > 0, `${what}: ${JSON.stringify(seen)}`);
});

each("the loop alone reaches a covered decomposition", async (kind) => {
  const { finish } = SqlStore.prototype;
  SqlStore.prototype.finish = async function (relations, goal) {
    return Number.isFinite(goal.budget) ? "over budget" : finish.call(this, relations, goal);
  };
  try {
    assert.ok((await check(kind, casesOf(shareOf(kind) / 6), {})).join > 0);
  } finally {
    SqlStore.prototype.finish = finish;
  }
});

each("one decomposition matches nested loops, and never splits", async (kind) => {
  const { split, join } = await check(kind, casesOf(shareOf(kind) / 3), { algorithm: "single" });
  assert.is(split + join, 0);
});

each("the paper's algorithm matches nested loops", async (kind) => {
  const options = { algorithm: "paper" };
  ofThePaper ??= await shortest(casesOf(100 + CASES, { mostRows: 8 }), options, ["split"]);
  const { split } = await check(kind, ofThePaper, options);
  assert.ok(split > 0);
});

each("statistics equal those measured in memory", async (kind) => {
  const cases = casesOf(shareOf(kind) / 3);
  await withCases(kind, cases, async (engine) => {
    for (const { text, query, memory } of cases)
      assert.equal(await engine.measure(query), await memory.measure(query), text);
  });
});

test.run();
