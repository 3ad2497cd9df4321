import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { MemoryStore } from "../../packages/memory/src/memory-store.js";
import { RunMemory } from "../../packages/memory/src/relations/run-memory.js";
import { databaseOf } from "../support/databases.js";
import { callsOf, linesOf, randomCase } from "../support/random-cases.js";
import { withMorselsOf, withWorkers } from "../support/threads.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 120);
const cases = Array.from({ length: CASES }, (_, seed) => randomCase(seed));

/** Checks answers, counts and limits, and tells what the runs did. */
async function check(cases, options) {
  const seen = { split: 0, join: 0, severalDecompositions: 0, disjointCount: 0, empty: 0, answered: 0 };
  for (const { text, tables, expected } of cases) {
    const [query, database] = [parseQuery(text), databaseOf(tables)];
    const result = await database.run(query, options);
    assert.ok(String(await linesOf(result)) === String(expected), `answers of ${text}`);
    const counted = await database.count(query, options);
    assert.is(counted.count, BigInt(expected.length), `count of ${text}`);
    const some = await linesOf(await database.run(query, { ...options, limit: 3 }));
    assert.is(new Set(some.filter((line) => expected.includes(line))).size, Math.min(3, expected.length), text);
    assert.is(some.length, Math.min(3, expected.length), text);

    const steps = callsOf(result.trace).map(({ step }) => step);
    const decompositions = steps
      .filter(({ kind }) => kind === "finish")
      .map(({ bags }) => bags.map(String).sort().join(";"));
    seen.split += steps.some((step) => step.kind === "split" && step.heavyKeys > 0 && step.lightTuples > 0);
    seen.join += steps.some(({ kind }) => kind === "join");
    seen.severalDecompositions += new Set(decompositions).size > 1;
    seen.disjointCount += callsOf(counted.trace).filter(({ step }) => step.kind === "finish").length > 1;
    seen[expected.length > 0 ? "answered" : "empty"]++;
  }
  return seen;
}

test("the default algorithm matches nested loops", async () => {
  const { answered, empty } = await check(cases, {});
  assert.ok(answered > CASES / 2 && empty > CASES / 50, `${answered} with answers, ${empty} without`);
});

test("with hardly any slack it splits, and finishes in several decompositions", async () => {
  const seen = await check(cases, { epsilon: 0.001 });
  for (const [what, count] of Object.entries(seen)) assert.ok(count >= CASES / 100, `${what}: ${JSON.stringify(seen)}`);
});

// Small cases are mostly streamed at once. This leaves the loop nothing but its own splits and joins.
for (const epsilon of [0.02, undefined]) {
  test(`with epsilon ${epsilon}, the loop alone reaches a covered decomposition`, async () => {
    const { finish } = MemoryStore.prototype;
    MemoryStore.prototype.finish = async function (relations, goal) {
      return Number.isFinite(goal.budget) ? "over budget" : finish.call(this, relations, goal);
    };
    try {
      const { join, severalDecompositions } = await check(cases, { epsilon });
      assert.ok(
        join > CASES / 4 && (!epsilon || severalDecompositions > CASES / 50),
        `${join}, ${severalDecompositions}`,
      );
    } finally {
      MemoryStore.prototype.finish = finish;
    }
  });
}

test("no array is read after it was discarded", async () => {
  const { discard } = RunMemory.prototype;
  RunMemory.prototype.discard = function (...arrays) {
    for (const array of arrays) array?.fill(3);
    discard.call(this, ...arrays);
  };
  try {
    await check(cases.slice(0, CASES / 2), { epsilon: 0.001 });
    await withMorselsOf(3, () => check(cases.slice(-CASES / 5), {}));
  } finally {
    RunMemory.prototype.discard = discard;
  }
});

// With so few rows in a chunk, these cases are dealt, grouped, sieved and joined by hashing as large ones are.
for (const threads of [1, 2]) {
  test(`on ${threads} threads, the ways of large inputs match nested loops`, () =>
    withMorselsOf(3, () =>
      withWorkers(async () => {
        await check(cases.slice(0, CASES / (5 * threads ** 2)), { threads });
        await check(cases.slice(-CASES / (10 * threads ** 2)), { threads, epsilon: 0.001 });
      }),
    ));
}

test("one decomposition matches nested loops, and never splits", async () => {
  const { split, join } = await check(cases, { algorithm: "single" });
  assert.is(split + join, 0);
});

test("the paper's algorithm matches nested loops", async () => {
  const small = Array.from({ length: CASES / 2 }, (_, seed) => randomCase(seed, { mostRows: 14 }));
  const { split, severalDecompositions } = await check(small, { algorithm: "paper" });
  assert.ok(split > CASES / 50 && severalDecompositions > CASES / 50, `${split}, ${severalDecompositions}`);
});

test.run();
