import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { Meter } from "#planner";
import { readQuery } from "#sql";
import { SCANS_PER_INDEX } from "../../packages/memory/src/driver/thresholds.js";
import { IndexCache } from "../../packages/memory/src/relations/index-cache.js";
import { sortBucketsTask } from "../../packages/memory/src/relations/sort.js";
import { randomSource, range } from "../support/random-cases.js";

const TRIANGLE = parseQuery("Q(a, b, c) :- E(a, b), E(b, c), E(c, a).");
const costOf = async (outcome) => (await outcome.report({ timeout: 0 })).actual;

/** Large enough for its arrays to come from the pool, where a later run would overwrite them. */
function edgesOf(seed, vertices = 1200) {
  const { below } = randomSource(seed);
  return range(20_000).map(() => [below(vertices), below(vertices)]);
}

function trianglesIn(edges) {
  const next = new Map(edges.map(([from]) => [from, new Set()]));
  for (const [from, to] of edges) next.get(from).add(to);
  let count = 0n;
  for (const [a, bs] of next) for (const b of bs) for (const c of next.get(b) ?? []) if (next.get(c)?.has(a)) count++;
  return count;
}

async function sortsIn(work) {
  const { start } = sortBucketsTask;
  let sorts = 0;
  sortBucketsTask.start = (input, meter) => ++sorts && start(input, meter);
  await work().finally(() => Object.assign(sortBucketsTask, { start }));
  return sorts;
}

test("a later run sorts nothing, until the table is replaced, and counts the same work", async () => {
  const [edges, others] = [edgesOf(1), edgesOf(2, 1500)];
  const database = new Database().add("E", edges);
  const counts = [];
  const count = async () => counts.push(await database.count(TRIANGLE));
  assert.ok((await sortsIn(count)) > 0);
  // More values, and another query that reuses freed memory.
  await database.add("F", others).count(parseQuery("Q(a, c) :- F(b, a), F(b, c), a < 50."));
  assert.is(await sortsIn(count), 0);
  database.add("E", others);
  assert.ok((await sortsIn(count)) > 0);
  assert.equal(
    counts.map(({ count }) => count),
    [edges, edges, others].map(trianglesIn),
  );
  assert.is((await costOf(counts[0])).work, (await costOf(counts[1])).work);
});

test("without keepIndexes every run sorts", async () => {
  const database = new Database({ keepIndexes: false }).add("E", edgesOf(1));
  const first = await sortsIn(() => database.count(TRIANGLE));
  assert.is(await sortsIn(() => database.count(TRIANGLE)), first);
});

test("a run's memory limit covers the kept indexes, and drops those that it does not need", async () => {
  const database = new Database().add("E", edgesOf(1)).add("Small", [[1], [2]]);
  await database.count(TRIANGLE);
  const stopped = await database.count(TRIANGLE, { memory: 20_000 }).catch((error) => error);
  assert.is(stopped.limit, "memory");
  await database.count(TRIANGLE);
  assert.is(await sortsIn(() => database.count(TRIANGLE)), 0);
  await database.count(parseQuery("Q(a) :- Small(a), a > 1."), { memory: 20_000 });
  assert.ok((await sortsIn(() => database.count(TRIANGLE))) > 0);
});

test("the least recently used indexes go first", () => {
  const [cache, table] = [new IndexCache(), {}];
  cache.setTables([table]);
  const all = ["a", "b", "c"].map((name) => cache.setOf(name, [table]));
  for (const set of all) cache.put(set, "index", { value: 0, work: 0, bytes: 100 });
  cache.setOf("a", [table]);
  cache.makeRoom(new Meter({ memory: 250 }), 0);
  assert.equal([cache.bytes, all.map(({ isDropped }) => isDropped)], [200, [false, true, false]]);
  cache.setTables([]);
  assert.equal([cache.bytes, cache.setOf("a", [table])], [0, undefined]);
});

function ordersOf(seed) {
  const { below, pick } = randomSource(seed);
  const days = ["2024-01-05", "2024-02-29", null];
  return range(5000).map((at) => ({ id: (at * 7) % 5000, who: `c${below(400)}`, size: below(3), day: pick(days) }));
}

const LOOKUPS = [
  ["SELECT who, day FROM O WHERE id = $1", (key) => [key], (order, key) => order.id === key, ["who", "day"]],
  ["Q(w, d) :- O($id, w, _, d).", (id) => ({ id: String(id) }), (order, key) => order.id === key, ["who", "day"]],
  ["SELECT size FROM O WHERE who = $1", (key) => [`c${key}`], (order, key) => order.who === `c${key}`, ["size"]],
  ["Q(s) :- O(_, $1, s, _).", (key) => [`c${key}`], (order, key) => order.who === `c${key}`, ["size"], "distinct"],
  [
    "SELECT DISTINCT day, size FROM O WHERE who = $1 AND size < $2",
    (key) => [`c${key}`, 2],
    (order, key) => order.who === `c${key}` && order.size < 2,
    ["day", "size"],
    "distinct",
  ],
  [
    "SELECT id FROM O WHERE id = $1 OR id = 7",
    (key) => [key],
    (order, key) => order.id === key || order.id === 7,
    ["id"],
  ],
];

test("repeated lookups give what a filter over the rows does, in the order of a first run", async () => {
  const database = new Database();
  const columnsOf = (table) => database.columnsOf(table);
  const queries = [];
  for (const seed of [1, 2]) {
    const orders = ordersOf(seed);
    database.add("O", orders);
    for (const [at, [text, parametersOf, passes, columns, distinct]] of LOOKUPS.entries()) {
      queries[at] ??= await readQuery(text, { columnsOf });
      for (const key of [3, 399, 17, 9999, 7]) {
        const options = { parameters: parametersOf(key) };
        const rows = [...(await database.run(queries[at], options))];
        const lines = orders
          .filter((order) => passes(order, key))
          .map((order) => String(columns.map((name) => order[name])));
        assert.equal(rows.map(String).sort(), (distinct ? [...new Set(lines)] : lines).sort(), `${text} for ${key}`);
        assert.equal(rows, [...(await database.run({ ...queries[at] }, options))], `${text} for ${key}`);
      }
    }
  }
});

test("a repeated lookup reads only its rows, and still minds limits, mistakes and changes to the query", async () => {
  const orders = ordersOf(1);
  const database = new Database().add("O", orders).add(
    "Who",
    range(2000).map((at) => [`c${at}`, at]),
  );
  const query = parseQuery("Q(i) :- O(i, $1, _, _).");
  const joined = parseQuery("Q(n) :- O($1, w, _, _), Who(w, n).");
  for (const [one, parameters] of [
    [query, ["c5"]],
    [joined, [5]],
  ]) {
    assert.ok((await costOf(await database.run(one, { parameters }))).work > orders.length);
    // A join's partners get their index once they have been sought often.
    for (const _ of range(SCANS_PER_INDEX)) await database.run(one, { parameters });
    const again = await database.run(one, { parameters });
    const { length } = [...again];
    const { work, answers } = await costOf(again);
    assert.ok(length > 0 && answers === String(length) && work < 200, `${work} for ${length} rows`);
  }
  assert.is([...(await database.run(query, { parameters: ["c5"], limit: 2 }))].length, 2);
  const errorOf = (options) => database.run(query, options).then(assert.unreachable, (error) => error.message);
  assert.match(await errorOf({ parameters: [] }), "has no value");
  assert.match(await errorOf({ parameters: ["c5", 1] }), "no parameter $2");
  assert.match(await errorOf({ parameters: [{}] }), "must be text");
  assert.match(await errorOf({ parameters: ["c5"], signal: AbortSignal.abort() }), "stopped on request");
  query.atoms[0].terms[2] = { kind: "constant", value: 7 };
  assert.equal([...(await database.run(query, { parameters: ["c5"] }))], []);
});

test.run();
