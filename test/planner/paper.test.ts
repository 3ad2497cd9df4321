import { test } from "uvu";
import * as assert from "uvu/assert";
import { LimitError, parseQuery } from "#hypergraph";
import { widths } from "#solver";
import { MemoryStore } from "../../packages/memory/src/memory-store.js";
import { PaperJaguar } from "../../packages/planner/src/jaguar/paper.js";
import { databaseOf, FOUR_CYCLE, paperDatabase } from "../support/databases.js";
import { callsOf, linesOf, randomCase, range } from "../support/random-cases.js";

const CLOSE = 1e-6;

function assertInvariants({ search, statistics, N }, D, g) {
  const log = (count) => Math.log(count) / Math.log(N);
  const variables = range(search.context.problem.graph.vertices.length);
  assert.is(g.of(0), 0, "g(∅) = 0");
  for (const X of range(2 ** variables.length)) {
    const relation = D.get(BigInt(X));
    assert.ok(relation ? g.of(X) >= log(relation.size) - CLOSE : g.of(X) === Infinity, "cardinality");
    for (const variable of variables) assert.ok(g.of(X) <= g.of(X | (1 << variable)) + CLOSE, "monotonicity");
  }
  for (const { key, variables, degree } of statistics) {
    assert.ok(g.of(variables) <= g.of(key) + log(degree) + CLOSE, "statistics");
  }
}

/** Runs the paper's algorithm, checking every call that has a g. */
async function watched(database, query) {
  const [{ call }, { join }] = [PaperJaguar.prototype, MemoryStore.prototype];
  const seen = { calls: 0, largestJoin: 0 };
  PaperJaguar.prototype.call = function (D, g, node) {
    if (g && [...D.values()].every(({ size }) => size > 0)) {
      assertInvariants(this, D, g);
      seen.calls++;
    }
    return call.call(this, D, g, node);
  };
  MemoryStore.prototype.join = async function (left, right) {
    const joined = await join.call(this, left, right);
    // Calibrate's joins only filter an input relation, which may itself exceed N^subw where subw < 1.
    const isFilter = (left.variables | right.variables) === right.variables;
    if (isFilter) assert.ok(joined.size <= right.size);
    else seen.largestJoin = Math.max(seen.largestJoin, joined.size);
    return joined;
  };
  try {
    return { lines: await linesOf(await database.run(query, { algorithm: "paper" })), ...seen };
  } finally {
    [PaperJaguar.prototype.call, MemoryStore.prototype.join] = [call, join];
  }
}

test("the three invariants hold at every call, and no join exceeds N^subw", async () => {
  let [calls, joined, atTheBound] = [0, 0, 0];
  for (const seed of range(150)) {
    const { text, tables, expected } = randomCase(seed, { mostRows: 14 });
    const [query, database] = [parseQuery(text), databaseOf(tables)];
    const seen = await watched(database, query);
    assert.equal(seen.lines, expected, text);
    calls += seen.calls;
    if (seen.largestJoin === 0) continue;

    const measured = await database.measure(query);
    const { subw } = await widths(measured, { only: ["subw"] });
    const bound = Math.max(2, measured.N) ** subw.upper;
    assert.ok(subw.upper - subw.lower < 1e-3, `subw of ${text} is only known to lie in ${JSON.stringify(subw)}`);
    assert.ok(seen.largestJoin <= bound * (1 + CLOSE), `a join of ${seen.largestJoin} > ${bound} in ${text}`);
    joined++;
    atTheBound += seen.largestJoin > bound / 2;
  }
  assert.ok(calls > 1000 && joined > 50 && atTheBound > 10, `${calls} calls, ${joined} joined, ${atTheBound} near`);
});

test("on the paper's example it finishes in both decompositions, with joins linear in N", async () => {
  const result = await paperDatabase(2000).run(FOUR_CYCLE, { algorithm: "paper", limit: 1 });
  const leaves = callsOf(result.trace).filter(({ step }) => step.kind === "finish");
  assert.is(new Set(leaves.map(({ step }) => String(step.bags))).size, 2);
  const { N, actual } = await result.report();
  assert.ok(actual.largestRelation <= N, `${actual.largestRelation} tuples for N = ${N}`);
});

test("it refuses more variables than it can weigh", async () => {
  const path = parseQuery(`Q() :- ${range(11).map((at) => `E(x${at}, x${at + 1})`)}.`);
  const error = await databaseOf({ E: [[1, 1]] })
    .run(path, { algorithm: "paper" })
    .catch((error) => error);
  assert.instance(error, LimitError);
  assert.match(error.message, "at most 10 variables");
});

test.run();
