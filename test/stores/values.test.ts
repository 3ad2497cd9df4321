// Names, mixed types and repeats, on every engine. The in-memory engine, which others hold against DuckDB, is the reference.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { range } from "../support/random-cases.js";
import { refuses } from "../support/tables.js";
import { clickhouse, cluster } from "./clickhouse.js";
import { duckdb, literal, onEachEngine, postgres, queryOn, quoted, rowsOf, using } from "./engines.js";

const each = onEachEngine(test, [duckdb, postgres, cluster.exists ? cluster : clickhouse]);
const linesOf = async (engine, text, options) =>
  (await rowsOf(engine, text, options))
    .map((row) => row.map((value) => (value === null ? "null" : `"${value}"`)).join())
    .sort();

/** Tables are given as name: [columns with their types, rows]. */
async function agreesWithMemory(kind, tables, queries, undirected = []) {
  const memory = new Database();
  for (const [name, [columns, rows]] of Object.entries(tables)) {
    const types = Object.fromEntries(
      Object.entries(columns).map(([column, type]) => [column, /TEXT/.test(type) ? "text" : "number"]),
    );
    memory.add(name, rows, { columns: Object.keys(columns), types, undirected: undirected.includes(name) });
  }
  const declared = (columns) =>
    Object.entries(columns)
      .map(([column, type]) => `${quoted(column)} ${type}`)
      .join(", ");
  const url = await kind.load(
    Object.fromEntries(Object.entries(tables).map(([name, [columns, rows]]) => [name, [declared(columns), rows]])),
  );
  const compare = async (engine) => {
    let answered = 0;
    for (const text of queries) {
      const expected = await linesOf(memory, text);
      assert.equal(await linesOf(engine, text), expected, text);
      answered += expected.length > 0;
    }
    assert.ok(answered > queries.length / 2, `only ${answered} queries have answers`);
  };
  await using(url, compare, { undirected });
}

each("names and values may hold quotes, semicolons and any letters", async (kind) => {
  const [table, column] = [`Bob's "tåble"; DROP TABLE t; --`, `na"me; $1 日本`];
  const texts = [
    `O'Brien`,
    `"; DROP TABLE t; --`,
    "'); SELECT 1; --",
    "żółć 🐆",
    "back\\slash",
    "$1",
    "100%!",
    "",
    "\\N",
    "a\tb\nc",
  ];
  const tables = {
    [table]: [{ id: "INTEGER", [column]: "TEXT" }, texts.map((text, id) => [id, text])],
    t: [{ text: "TEXT" }, texts.map((text) => [text])],
    jaguar_1: [
      { c1: "INTEGER", c0: "INTEGER" },
      [
        [1, 2],
        [1, 2],
        [3, 4],
      ],
    ],
  };
  const from = `FROM ${quoted(table)} a, t WHERE a.${quoted(column)} = t.text`;
  await agreesWithMemory(kind, tables, [
    `SELECT * ${from}`,
    `SELECT text FROM t WHERE ${texts
      .slice(1)
      .map((text) => `text = ${literal(text)}`)
      .join(" OR ")}`,
    `SELECT text || ${literal(texts.join())} FROM t WHERE text LIKE '%\\%' ESCAPE ''`,
    `SELECT a.id ${from} AND t.text LIKE '%#%!' ESCAPE '#'`,
    "Q(x, y) :- T(x), jaguar_1(y, _).",
  ]);
});

onEachEngine(test)("constants travel as parameters", async (kind) => {
  const statements = [];
  const onStatement = (sql, parameters) => statements.push({ sql, parameters });
  const url = await kind.load({ t: ["a TEXT, b INTEGER", [["needle", 424242]]] });
  const rows = await using(url, (engine) => rowsOf(engine, `Q(b) :- t("needle", b), b >= 424242.`), { onStatement });
  assert.equal(rows, [[424242]]);
  assert.not(statements.some(({ sql }) => /needle|424242/.test(sql)));
  assert.ok(statements.some(({ parameters }) => String(parameters) === "needle,424242"));
});

const MIXED = {
  i: [{ v: "BIGINT" }, [[1], [2], [10], [-3], [9007199254740993n], [null]]],
  d: [{ v: "DECIMAL(12, 3)" }, [[1], [2.5], [0.1], [10], [null]]],
  f: [{ v: "REAL" }, [[0.1], [2], [2.5], [-3], [null]]],
  s: [{ v: "TEXT" }, [["1"], ["10"], ["2.5"], ["007"], ["a"], ["B"], ["é"], ["🐆"], [null]]],
};

each("in a rule, numbers and text compare with each other as in memory", (kind) => {
  const names = Object.keys(MIXED);
  const pairs = names.flatMap((left, at) => names.slice(at + 1).map((right) => [left, right]));
  return agreesWithMemory(kind, MIXED, [
    ...pairs.map(([left, right]) => `Q(x) :- ${left}(x), ${right}(x).`),
    ...pairs.map(([left, right], at) => `Q(x, y) :- ${left}(x), ${right}(y), x ${["<", ">=", "!="][at % 3]} y.`),
  ]);
});

each("in a rule, a constant finds its like in any column", (kind) => {
  const tests = ["v = 2.5", "v != 9007199254740992", "v > 2", 'v <= "B"', 'v != "a"'];
  const queries = Object.keys(MIXED).flatMap((name) => tests.map((test) => `Q(v) :- ${name}(v), ${test}.`));
  // Memory refuses to order text against a number.
  return agreesWithMemory(kind, MIXED, [
    ...queries.filter((text) => !text.includes("s(v), v > 2")),
    "Q(v) :- f(v), v = 0.1.",
    "Q(min(v), max(v), count(*)) :- s(v).",
  ]);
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
  "SELECT x.a, count(*), sum(y.b), count(DISTINCT x.b) FROM e x, e y WHERE x.b = y.a GROUP BY x.a",
  "SELECT count(*), sum(n), max(name) FROM named, nearly WHERE named.id = nearly.id AND n > 5",
  "Q(a, count(*)) :- e(a, b), not e(b, a).",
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

const product = (atoms, head = (names) => `h, ${names}`) => {
  const names = range(atoms).map((at) => `x${at}`);
  return `Q(${head(names)}) :- ${names.map((name) => `star(h, ${name})`)}.`;
};

each(
  "counts and sums are exact past 2^64, or refused, and a limit lists the first of far more answers",
  async (kind) => {
    const url = await kind.load({ star: ["hub INTEGER, i INTEGER", range(999).map((at) => [0, at + 1])] });
    await using(url, async (engine) => {
      assert.is((await engine.count(await queryOn(engine, product(11)))).count, 999n ** 11n);
      assert.equal(
        await rowsOf(
          engine,
          product(9, () => "h, sum(x0)"),
        ),
        [[0, 999n ** 9n * 500n]],
      );
      assert.is(new Set(await linesOf(engine, product(14), { limit: 5 })).size, 5);
      const huge = engine.count(await queryOn(engine, product(13)));
      if (kind === postgres) assert.is((await huge).count, 999n ** 13n);
      else await refuses(huge, /passes (2\^127|36 digits)/, "LimitError");
    });
  },
);

postgres.only(test)("PostgreSQL: a table of 900 columns is read whole", async () => {
  const columns = Object.fromEntries(range(900).map((at) => [`c${at}`, "INTEGER"]));
  await agreesWithMemory(postgres, { wide: [columns, [range(900), range(900)]] }, ["SELECT * FROM wide"]);
});

each("a missing table, a wrong arity and a broken statistic are named", async (kind) => {
  await using(await kind.load({ t: ["a INTEGER, b TEXT", [[1, "x"]]] }), async (engine) => {
    await refuses(rowsOf(engine, "Q(x) :- missing(x)."), /there is no relation missing/);
    await refuses(rowsOf(engine, "Q(x) :- t(x)."), /t has 2 columns/);
    await refuses(rowsOf(engine, "Q(v) :- t(v, _). size(t) <= 0."), /the data breaks|must/);
  });
});

test.run();
