import Graph from "graphology";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#planner";

async function rowsOf(data, rule = "Q(a, b) :- E(a, b).", options = {}) {
  return [...(await new Database().add("E", data, options).run(parseQuery(rule)))].sort();
}

const EDGES = [
  [1, 2],
  [2, 3],
];

test("arrays, objects, columns and Arrow-style tables give the same relation", async () => {
  const columns = { from: Int32Array.of(1, 2), to: BigInt64Array.of(2n, 3n) };
  const arrow = {
    numRows: 2,
    schema: { fields: [{ name: "from" }, { name: "to" }] },
    getChildAt: (position) => ({ get: (row) => EDGES[row][position] }),
  };
  const objects = EDGES.map(([from, to]) => ({ from, to: String(to) }));
  for (const data of [EDGES, new Set(EDGES), objects, columns, arrow]) assert.equal(await rowsOf(data), EDGES);
  for (const data of [objects, columns, arrow]) assert.equal(await rowsOf(data, "Q(b) :- E(TO: b)."), [[2], [3]]);
  assert.equal(await rowsOf(EDGES, "Q(b) :- E(to: b).", { columns: ["from", "to"] }), [[2], [3]]);
});

test("a graph's undirected edges count both ways", async () => {
  const graph = new Graph();
  graph.mergeDirectedEdge(1, 2);
  graph.mergeUndirectedEdge(2, "x");
  graph.mergeUndirectedEdge(3, 3);
  assert.equal((await rowsOf(graph)).map(String), ["1,2", "2,x", "3,3", "x,2"]);
  assert.equal((await rowsOf(EDGES, undefined, { undirected: true })).map(String), ["1,2", "2,1", "2,3", "3,2"]);
});

test("names that objects inherit are names like any other", async () => {
  const rows = JSON.parse('[{"__proto__": 1, "constructor": 2}, {"__proto__": 3}]');
  const rule = "Q(__proto__, toString) :- constructor(__proto__: __proto__, constructor: toString).";
  const result = await new Database().add("constructor", rows).run(parseQuery(rule));
  assert.equal(result.columns, ["__proto__", "toString"]);
  assert.equal([...result].map(String).sort(), ["1,2", "3,"]);
});

test("a value gets one id, whatever its column's type, and distinct values never share one", async () => {
  const numbers = [0, 0.5, -3, 2 ** 24, 2 ** 40, 2 ** 53, Number.NaN];
  const database = new Database()
    .add("A", { plain: Float64Array.from(numbers.slice(0, 5), (number) => number || -0) })
    .add("B", { odd: Float64Array.from(numbers) })
    .add("C", [...numbers.slice(0, 5).map(String), 2n ** 53n, 2n ** 53n + 1n, null]);
  const count = async (rule) => Number((await database.count(parseQuery(rule))).count);
  assert.equal([await count("Q(x) :- A(x), C(x)."), await count("Q(x) :- B(x), C(x).")], [5, 6]);

  // So many texts have equal 32-bit hashes among them.
  const texts = Array.from({ length: 400_000 }, (_, at) => `v${(at * 7919).toString(36)}-${at}`);
  database.add("T", [...texts, ...texts]);
  assert.is(await count("Q(x) :- T(x)."), texts.length);
});

test("data of no known shape is refused, with the row", () => {
  const add = (data) => () => new Database().add("E", data);
  assert.throws(add([[1, 2], [3]]), /cannot add E: row 2 is not an array of 2 cells/);
  assert.throws(add([[1, {}]]), /row 1, column 2 of E, holds no plain value/);
  assert.throws(add({ from: 1, to: 2 }), /column from is no array/);
  assert.throws(add({ from: [1], to: [2, 3] }), /cannot add E/);
  assert.throws(add("1,2"), /cannot add E/);
});

test("a result can be read twice, and keeps its tables when they are replaced", async () => {
  const database = new Database().add("E", EDGES);
  const result = await database.run(parseQuery("Q(a, b) :- E(a, b)."));
  database.add("E", [[9, 9]]);
  assert.equal([[...result].sort(), [...result].sort()], [EDGES, EDGES]);
  const { N, actual } = await result.report();
  assert.equal([N, actual.answers], [2, "2"]);
});

test.run();
