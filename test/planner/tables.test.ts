import Graph from "graphology";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { parseTable } from "#tables";
import { answersOf, refuses } from "../support/tables.js";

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
  const texts = Array.from({ length: 250_000 }, (_, at) => `v${(at * 7919).toString(36)}-${at}`);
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

test("when a table is replaced in any letter case, the other tables and older results stay right", async () => {
  const ids = (round) => Array.from({ length: 500 }, (_, at) => `id-${round}-${at}`);
  const db = new Database().add("S", ids(0)).add("T", [["2024-01-31T09:30:00Z", "id-9-7"]]);
  const early = await db.run(parseQuery("Q(x) :- S(x)."));
  for (let round = 1; round < 10; round++) db.add(round % 2 ? "s" : "S", ids(round));
  assert.equal([...early].flat().sort(), ids(0).sort());
  assert.equal(await answersOf(db, "Q(t) :- T(t, x), S(x)."), ["2024-01-31T09:30:00Z"]);
});

test("cells come back as they were given, and compare by their type", async () => {
  const cells = {
    when: [new Date("2024-01-31T00:00:00Z"), new Date("2024-02-01T09:30:00Z")],
    flag: [true, false],
    fee: ["$12.50", "$7.00"],
    odd: [1, "NA"],
  };
  const db = new Database().add("t", cells);
  assert.equal(await answersOf(db, "SELECT * FROM t WHERE fee > 10"), [
    ["2024-01-31T00:00:00.000Z", "true", "$12.50", 1],
  ]);
  assert.equal(await answersOf(db, 'Q(odd) :- t(when, _, _, odd), when > "2024-01-31".'), ["NA"]);
  assert.equal(await answersOf(db, "Q(flag) :- t(_, flag, _, odd), odd > 0."), ["true"]);
  db.add("mixed", [1, cells.when[1]]);
  assert.equal(await answersOf(db, "Q(flag) :- t(when, flag, _, _), mixed(when)."), ["false"]);
});

test("declared types are believed: those of the options, of Arrow, and over those of a file", async () => {
  const cells = { v: ["3.1", "3.10"], d: ["01/03/2024", "?"] };
  const db = new Database().add("t", cells, { types: { v: "text", d: "date" }, dates: "dmy" });
  assert.equal(await answersOf(db, "SELECT v FROM t WHERE d = '2024-03-01' OR d IS NULL"), ["3.1", "3.10"]);
  assert.throws(() => db.add("t", cells, { types: { w: "text" } }), /cannot add t: a type is given for the column w/);

  const fields = [
    { name: "v", type: { typeId: -1, dictionary: { typeId: 5 } }, cell: "7" },
    { name: "d", type: { typeId: 8 }, cell: 86_400_000 },
    { name: "m", type: { typeId: 7, scale: 2 }, cell: { toString: () => "-1250" } },
    { name: "list", type: { typeId: 12 }, cell: [1n] },
  ];
  db.add("t", { numRows: 1, schema: { fields }, getChildAt: (at) => ({ get: () => fields[at].cell }) });
  assert.equal(await answersOf(db, "SELECT v, d, m FROM t WHERE d > '1970-01-01'"), [["7", "1970-01-02", -12.5]]);

  const file = await parseTable("v,d\n3.10,01/03/2024\n");
  await refuses(answersOf(db.add("t", file), "SELECT v FROM t WHERE d > '2024-02-01'"), /the option dates/);
  db.add("t", file, { types: { v: "text" }, dates: "dmy" });
  assert.equal(await answersOf(db, "SELECT v FROM t WHERE d > '2024-02-01'"), ["3.10"]);
});

test("a file's columns can be cloned, and changed before they are added", async () => {
  const file = await parseTable("a,b\n1,x\n2,y\n");
  assert.equal(structuredClone(file).columns[1], ["x", "y"]);
  file.columns[1][0] = "z";
  assert.equal(await answersOf(new Database().add("t", file), "SELECT b FROM t"), ["y", "z"]);
});

test("a constant in a query built as data means what it means in add, and a malformed query is refused", async () => {
  const keys = ["7", 8n, true, new Date(0), 2 ** 60];
  const queryOf = (value, more = {}) => {
    const atoms = [{ relation: "U", terms: [{ kind: "constant", value }] }];
    return { name: "Q", head: [], atoms, comparisons: [], degrees: [], ...more };
  };
  for (const key of keys) {
    for (const column of [keys, [key]])
      assert.is((await new Database().add("U", column).count(queryOf(key))).count, 1n);
  }
  const count = async (query) => new Database().add("U", keys).count(query);
  const one = { kind: "constant", value: 1 };
  await refuses(
    count(queryOf(1, { comparisons: [{ left: one, operator: "==", right: one }] })),
    /comparisons\[0\].operator must be one of =, !=/,
  );
  await refuses(count(queryOf({})), /terms\[0\].value must be a number, text/);
  await refuses(count(queryOf(1, { head: undefined })), /query.head is missing/);
  await refuses(count("Q(a) :- U(a)."), /parseQuery/);
  const circular = queryOf(1, { negations: [] });
  circular.negations.push({ query: circular });
  await refuses(count(circular), /holds itself/);
});

test.run();
