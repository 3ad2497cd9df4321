// Names, types and SQL's semantics. The in-memory engine, which other tests hold against DuckDB, is the reference.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#planner";
import { readQuery } from "#sql";
import { refuses } from "../support/tables.js";
import { duckdb, literal, onEachEngine, postgres, quoted, tableSql, using } from "./engines.js";

const each = onEachEngine(test);
const queryOn = (engine, text) => readQuery(text, { columnsOf: (table) => engine.columnsOf(table) });
const show = (value) => `${typeof value} ${value}`;

async function rowsOf(engine, text, options) {
  const rows = [];
  for await (const row of await engine.run(await queryOn(engine, text), options)) rows.push(row);
  return rows.sort((a, b) => (String(a.map(show)) < String(b.map(show)) ? -1 : 1));
}

/** Tables are given as name: [columns with their types, rows]. */
async function agreesWithMemory(kind, tables, queries, undirected = []) {
  const memory = new Database();
  for (const [name, [columns, rows]] of Object.entries(tables)) {
    memory.add(name, rows, { columns: Object.keys(columns), undirected: undirected.includes(name) });
  }
  const sql = Object.entries(tables).map(([name, [columns, rows]]) =>
    tableSql(name, String(Object.entries(columns).map(([column, type]) => `${quoted(column)} ${type}`)), rows),
  );
  const compare = async (engine) => {
    let answered = 0;
    for (const text of queries) {
      const expected = await rowsOf(memory, text);
      assert.equal(await rowsOf(engine, text), expected, text);
      const query = await queryOn(memory, text);
      assert.is((await engine.count(query)).count, (await memory.count(query)).count, text);
      answered += expected.length > 0;
    }
    assert.ok(answered > queries.length / 2, `only ${answered} queries have answers`);
  };
  await using(await kind.create(sql.join("")), compare, { undirected });
}

each("names and values may hold quotes, semicolons and any letters", async (kind) => {
  const [table, column] = [`Bob's "tåble"; DROP TABLE t; --`, `na"me; $1 日本`];
  const texts = [`O'Brien`, `"; DROP TABLE t; --`, "'); SELECT 1; --", "żółć 🐆", "back\\slash", "$1", "100%!", ""];
  const tables = {
    [table]: [{ id: "INTEGER", [column]: "TEXT" }, texts.map((text, id) => [id, text])],
    t: [{ text: "TEXT" }, texts.map((text) => [text])],
    jaguar_1: [{ c0: "INTEGER" }, [[1], [1], [3]]],
  };
  const from = `FROM ${quoted(table)} a, t WHERE a.${quoted(column)} = t.text`;
  await agreesWithMemory(kind, tables, [
    `SELECT * ${from}`,
    ...texts.map((text) => `SELECT a.id ${from} AND t.text = ${literal(text)}`),
    `SELECT a.id ${from} AND t.text LIKE '%\\%'`,
    `SELECT a.id ${from} AND t.text LIKE '%#%!' ESCAPE '#'`,
    "Q(x, y) :- T(x), jaguar_1(y).",
  ]);
});

each("constants travel as parameters", async (kind) => {
  const statements = [];
  const onStatement = (sql, parameters) => statements.push({ sql, parameters });
  const url = await kind.create(tableSql("t", "a TEXT, b INTEGER", [["needle", 424242]]));
  const rows = await using(url, (engine) => rowsOf(engine, `Q(b) :- t("needle", b), b >= 424242.`), { onStatement });
  assert.equal(rows, [[424242]]);
  assert.not(statements.some(({ sql }) => /needle|424242/.test(sql)));
  assert.ok(statements.some(({ parameters }) => String(parameters) === "needle,424242"));
});

const MIXED = {
  i: [{ v: "BIGINT" }, [[1], [2], [10], [-3], [9007199254740993n], [null]]],
  d: [{ v: "DECIMAL(12, 3)" }, [[1], [2.5], [0.1], [10], [null]]],
  f: [{ v: "REAL" }, [[0.1], [2], [2.5], [-3], [null]]],
  s: [{ v: "TEXT" }, [["1"], ["10"], ["2.5"], ["007"], ["a"], ["B"], ["é"], ["🐆"], ["\uFFFD"], [null]]],
};

each("numbers and text compare with each other as in memory", (kind) => {
  const names = Object.keys(MIXED);
  const pairs = names.flatMap((left, at) => names.slice(at).map((right) => [left, right]));
  return agreesWithMemory(kind, MIXED, [
    ...pairs.map(([left, right]) => `Q(x) :- ${left}(x), ${right}(x).`),
    ...pairs.map(([left, right], at) => `Q(x, y) :- ${left}(x), ${right}(y), x ${["<", ">=", "!="][at % 3]} y.`),
  ]);
});

each("MIN and MAX are found in the engine, in the order of values", async (kind) => {
  const queries = Object.keys(MIXED).flatMap((name) => [
    `SELECT min(v), max(v) FROM ${name}`,
    `SELECT min(v), max(v) FROM ${name} WHERE v > 2 AND v < 'a'`,
    `SELECT min(v) FROM ${name} WHERE v IS NULL`,
  ]);
  await agreesWithMemory(kind, MIXED, queries);

  const statements = [];
  const url = await kind.create(tableSql("t", "a INTEGER", [[3], [1], [2]]));
  const onStatement = (sql) => statements.push(sql);
  assert.equal(await using(url, (engine) => rowsOf(engine, "SELECT max(a) FROM t"), { onStatement }), [[3]]);
  assert.ok(statements.some((sql) => sql.endsWith("DESC LIMIT 1")));
});

each("filters follow three-valued logic, whatever the types", (kind) => {
  const filters = [
    "v = 2.5 OR v = 9007199254740993 OR v = 0.1",
    "v <> 'a' AND v <> 9007199254740992",
    "NOT (v > 2)",
    "v <= 'B'",
    "v IN (1, 'a', 2.5, NULL)",
    "v NOT IN (1, NULL) OR v IS NULL",
    "v LIKE '1%' OR v LIKE '2._'",
  ];
  const queries = Object.keys(MIXED).flatMap((name) =>
    filters.map((filter) => `SELECT v FROM ${name} WHERE ${filter}`),
  );
  return agreesWithMemory(kind, MIXED, queries);
});

const EDGES = "1 2, 1 2, 2 3, 3 1, 3 1, 3 1, 2 2, 3 4, 4 1, 4 -, - -, 2 4"
  .split(", ")
  .map((edge) => edge.split(" ").map((end) => (end === "-" ? null : Number(end))));
const GRAPH = {
  e: [{ a: "INTEGER", b: "BIGINT" }, EDGES],
  named: [{ id: "INTEGER PRIMARY KEY", name: "TEXT UNIQUE" }, [1, 2, 3, 4].map((id) => [id, id > 2 ? null : `n${id}`])],
  nearly: [{ id: "INTEGER", n: "INTEGER" }, [1, 2, 2, 4].map((id, at) => [id, at % 2])],
  none: [{ id: "INTEGER" }, []],
};
const GRAPH_QUERIES = [
  "SELECT count(*) FROM e",
  "SELECT x.a, y.b FROM e x, e y WHERE x.b = y.a",
  "SELECT DISTINCT x.a, y.b FROM e x, e y WHERE x.b = y.a",
  "SELECT x.a FROM e x, e y, e z WHERE x.b = y.a AND y.b = z.a AND z.b = x.a",
  "SELECT count(*), min(name), max(b) FROM e, named WHERE a = id",
  "SELECT x.a FROM e x, e y WHERE x.b = y.a AND x.a < y.b",
  "SELECT n FROM e, nearly WHERE a = id",
  "SELECT count(*) FROM e, named, none",
  "Q(name) :- named(_, name).",
  "Q(id) :- nearly(id, _).",
  "Q() :- e(_, _), e(x, x).",
];

each("SQL keeps repeated rows, and keys with nulls are no keys", (kind) =>
  agreesWithMemory(kind, GRAPH, GRAPH_QUERIES),
);

each("an undirected table also holds its pairs reversed", (kind) =>
  agreesWithMemory(kind, GRAPH, GRAPH_QUERIES.slice(0, 4), ["e"]),
);

each("other types are read as their text, and text keeps its spelling", async (kind) => {
  const url = await kind.create(`
    CREATE SCHEMA other; CREATE TABLE other.t (a INTEGER); INSERT INTO other.t VALUES (5);
    CREATE TABLE t (day DATE, at_ TIMESTAMPTZ, flag BOOLEAN, id UUID, nan FLOAT8, version TEXT);
    INSERT INTO t VALUES ('2024-02-29', '2024-02-29 12:00:00+02', true, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'NaN', '1.10');
    CREATE VIEW recent AS SELECT version FROM t WHERE day > '2020-01-01'`);
  await using(url, async (engine) => {
    assert.equal(await rowsOf(engine, "SELECT * FROM t WHERE day >= '2024-01-01' AND version = '1.10'"), [
      ["2024-02-29", "2024-02-29 10:00:00+00", "true", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", null, "1.10"],
    ]);
    assert.equal(await rowsOf(engine, "Q(v) :- recent(v)."), [["1.10"]]);
    assert.equal(await rowsOf(engine, `SELECT a FROM "other.t"`), [[5]]);
    await refuses(rowsOf(engine, "Q(x) :- missing(x)."), /there is no relation missing/);
    await refuses(rowsOf(engine, "Q(x) :- t(x)."), /t has 6 columns/);
    await refuses(rowsOf(engine, "Q(v) :- recent(v). size(recent) <= 0."), /the data breaks|must/);
  });
});

const product = (atoms) => {
  const names = Array.from({ length: atoms }, (_, at) => `x${at}`);
  return `Q(h, ${names}) :- ${names.map((name) => `star(h, ${name})`)}.`;
};
const STAR = "CREATE TABLE star AS SELECT 0 AS hub, i FROM generate_series(1, 999) AS numbers(i)";

each("counts are exact past 2^64, and a limit lists the first of far more answers", async (kind) => {
  await using(await kind.create(STAR), async (engine) => {
    assert.is((await engine.count(await queryOn(engine, product(12)))).count, 999n ** 12n);
    const rows = await rowsOf(engine, product(40), { limit: 5 });
    assert.is(new Set(rows.map(String)).size, 5);
    const huge = engine.count(await queryOn(engine, product(13)));
    if (kind === duckdb) await refuses(huge, /passes 2\^127/, "LimitError");
    else assert.is((await huge).count, 999n ** 13n);
  });
});

postgres.only(test)("PostgreSQL: domains, collations and inheritance do not change the answers", async () => {
  const url = await postgres.create(`
    CREATE DOMAIN positive AS INTEGER CHECK (VALUE > 0);
    CREATE TABLE parent (id positive PRIMARY KEY, name TEXT COLLATE "POSIX"); CREATE TABLE child () INHERITS (parent);
    CREATE TABLE other (name CHAR(5) COLLATE "C");
    INSERT INTO parent VALUES (1, 'a'); INSERT INTO child VALUES (1, 'a'), (2, 'b'); INSERT INTO other VALUES ('a')`);
  assert.equal(await using(url, (engine) => rowsOf(engine, "Q(i, n) :- parent(i, n), other(n).")), [[1, "a"]]);
});

test.run();
