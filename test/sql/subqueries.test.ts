import { test } from "uvu";
import * as assert from "uvu/assert";
import { formatRule, withParameters } from "#hypergraph";
import { readQuery } from "#sql";
import { randomSource, range } from "../support/random-cases.js";
import { answersOf, databaseOf, openDuckDB, refuses, withDuckDB } from "../support/tables.js";
import { assertSameRows } from "./same-rows.js";

const CONDITIONS = [
  "EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b <> r.b)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b <> r.b)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a > r.a + r.b)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.a = r.b)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b = r.a)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND r.b > 1)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b = r.b AND r.a = r.b)",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND (r.a IS NULL OR s.b < r.a))",
  "NOT EXISTS (SELECT 1 FROM s WHERE a = 3 AND b = 3 LIMIT 1)",
  "r.a IS NOT NULL AND NOT EXISTS (SELECT * FROM s WHERE s.b = 1 AND NOT EXISTS (SELECT * FROM t WHERE t.a = r.a AND t.b = s.a))",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND NOT EXISTS (SELECT * FROM t WHERE t.a = r.a AND t.b = s.b))",
  "EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b NOT IN (SELECT b FROM t WHERE t.a = r.b))",
  "NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b IN (SELECT b FROM t WHERE t.a = r.b))",
  "r.a NOT IN (SELECT b FROM s WHERE a = r.b)",
  "r.a NOT IN (SELECT b FROM s WHERE s.a = r.a)",
  "r.a NOT IN (SELECT b FROM s WHERE s.b = r.b)",
  "r.a NOT IN (SELECT b FROM s WHERE s.a > r.b)",
  "r.a >= 0 AND r.a + 1 NOT IN (SELECT b * 2 FROM s WHERE a = 1)",
  "2 NOT IN (SELECT b FROM s WHERE s.a = r.a)",
  "r.a + 1 IN (SELECT DISTINCT a + b FROM s)",
  "r.a IN (SELECT a FROM s GROUP BY a, b)",
  "r.a < ANY (SELECT a FROM s WHERE s.b = r.b)",
  "r.a IS NOT NULL AND r.a >= ALL (SELECT a FROM s WHERE s.b = r.b)",
  "NOT (r.a = 1 OR r.b <> ALL (SELECT a FROM s))",
];
const QUERIES = [
  ...CONDITIONS.map((condition) => `SELECT a, b FROM r WHERE ${condition}`),
  "SELECT COUNT(*) FROM r, t WHERE r.a = t.a AND NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.b = t.a)",
  "SELECT COUNT(*) FROM r, t WHERE r.a = t.a AND r.a NOT IN (SELECT b FROM s WHERE s.a = t.a)",
  "SELECT r.a, t.b FROM r, t WHERE NOT EXISTS (SELECT * FROM s WHERE s.a = r.a AND s.a = t.b AND s.b < t.a)",
  "WITH p AS (SELECT r.a, s.b FROM r JOIN s ON r.b = s.a) SELECT x.a, COUNT(*) FROM p x JOIN p y ON x.b = y.a GROUP BY 1",
  "WITH r(u, v) AS (SELECT b, a + 1 FROM r WHERE a > 0), q AS (SELECT * FROM r) SELECT * FROM q WHERE v IN (SELECT u FROM r)",
  "SELECT k, SUM(v) FROM (SELECT a % 2, b * 2 FROM r) AS x(k, v) GROUP BY k HAVING SUM(v) > 2",
  "SELECT COUNT(*) FROM (SELECT DISTINCT r.a, s.b FROM r JOIN s ON r.b = s.a) x",
  "SELECT x.a, COUNT(*), SUM(t.b) FROM (SELECT DISTINCT a, b FROM r) x JOIN t ON x.b = t.a GROUP BY x.a",
  "SELECT a FROM (SELECT a, b FROM r GROUP BY b, a) x",
  "SELECT r.a, x.b FROM r, LATERAL (SELECT b FROM s WHERE s.a = r.b) x",
  "SELECT * FROM r NATURAL JOIN s",
  "SELECT * FROM r JOIN (s JOIN t USING (a, b)) USING (a)",
  "SELECT * FROM r, s WHERE (r.a = s.a AND r.b = 1 AND s.b < 2) OR (s.a = r.a AND r.b > 1 AND s.b = 3)",
  "SELECT * FROM r, s WHERE r.a = s.a OR (r.a = s.a AND r.b = 2)",
  "SELECT * FROM r, s WHERE NOT (r.a = 1 AND s.b = 2) AND r.b NOT BETWEEN s.a AND s.b",
  "SELECT a + b AS total, COUNT(*) FILTER (WHERE a > 1) AS n FROM r GROUP BY total HAVING n > 0",
  "SELECT b AS a FROM r ORDER BY a NULLS FIRST LIMIT 4 OFFSET 1",
];

withDuckDB(test)("subqueries, WITH and OR across tables match DuckDB on tables with nulls and repeats", async () => {
  const duckdb = await openDuckDB();
  const hadRows = new Set();
  for (const seed of range(4)) {
    const { pick } = randomSource(seed);
    const cell = () => pick([0, 1, 1, 2, 2, 3, ...(seed === 0 ? [] : [null])]);
    const tables = Object.entries({ r: 14, s: 8, t: 9 }).map(([name, size]) => [
      name,
      range(size).map(() => [cell(), cell()]),
    ]);
    const db = await databaseOf({});
    for (const [name, rows] of tables) {
      db.add(name, rows, { columns: ["a", "b"] });
      await duckdb.run(
        `CREATE OR REPLACE TABLE ${name} (a INT, b INT); INSERT INTO ${name} VALUES ${rows.map((row) => `(${row.map(String)})`)}`,
      );
    }
    for (const sql of QUERIES) {
      const expected = (await duckdb.runAndReadAll(sql)).getRows();
      const query = await readQuery(sql, { columnsOf: (table) => db.columnsOf(table) });
      assertSameRows([...(await db.run(query))], expected, { message: `seed ${seed}: ${sql}` });
      if (expected.length > 0) hadRows.add(sql);
    }
  }
  assert.equal(
    QUERIES.filter((sql) => !hadRows.has(sql)),
    [],
  );
});

test("an OR across tables gives up its join, and a filter for each table", async () => {
  const query = await readQuery(
    "SELECT COUNT(*) FROM r, s WHERE (r.a = s.a AND r.b = 1 AND s.c = 2) OR (s.a = r.a AND r.b = 3 AND s.c = 4)",
  );
  assert.match(formatRule(query), ":- r(a: r_a, b: r_b), s(a: r_a, c: s_c), (((r_b = 1) and");
  assert.equal(
    query.atoms.map(({ filter }) => filter.filters.map(({ value }) => value)),
    [
      [1, 3],
      [2, 4],
    ],
  );
});

test("a parameter is a value, wherever it stands", async () => {
  const db = await databaseOf({ t: "who,n,day\nann,1,2024-01-01\nbo,2,2024-02-01\n' OR '' = ',3,2024-03-01\n" });
  const rows = async (sql, parameters) => [...(await db.run(await readQuery(sql), { parameters }))].flat();
  assert.equal(await rows("SELECT n FROM t WHERE who = $1", ["' OR '' = '"]), [3]);
  assert.equal(
    await rows("SELECT n * $k FROM t WHERE who IN ($a, 'bo') AND n > $k - 2 ORDER BY 1", { a: "ann", k: "2" }),
    [2, 4],
  );
  assert.equal(await rows("SELECT n FROM t WHERE who NOT IN ($1)", [null]), []);
  assert.equal(
    await rows("SELECT n FROM t WHERE who LIKE $1 OR day = $2 ORDER BY n", ["a%", new Date("2024-02-01")]),
    [1, 2],
  );
  assert.equal(await rows("SELECT n FROM t WHERE day > DATE '2024-01-01' + $1::interval", ["1 month"]), [3]);
  assert.equal(await rows("SELECT n FROM t ORDER BY n DESC LIMIT $1 OFFSET $2", ["1", 1]), [2]);
  assert.equal(await rows("Q(n) :- t(_, n, _), not t($who, n, _), n < $most.", { who: "ann", most: 3 }), [2]);
  await refuses(rows("SELECT n FROM t LIMIT $1", ["all"]), "take a whole number");
  await refuses(answersOf(db, "SELECT n FROM t WHERE n = $n"), "$n has no value");
  const query = await readQuery("SELECT n FROM t WHERE n = $n");
  assert.throws(() => withParameters(query, { n: 1, m: 2 }), /no parameter \$m; it has \$n/);
  assert.throws(() => withParameters(query, { n: {} }), /must be text, a number/);
});

test.run();
