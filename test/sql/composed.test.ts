import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { certify, remarksOn, widths } from "#solver";
import { parseSchema, readBlocks, readQuery } from "#sql";
import { verify } from "../../packages/checker/src/index.js";
import { tableSql } from "../stores/engines.js";
import { range } from "../support/random-cases.js";
import { answersOf, openDuckDB, refuses, withDuckDB } from "../support/tables.js";
import { COLUMNS, NAMES, QUERIES, TABLES } from "./composed-cases.js";
import { assertSameRows } from "./same-rows.js";

const db = new Database();
const types = { id: "number", k: "number", price: "number", name: "text", at_: "timestamp" };
for (const [name, rows] of Object.entries(TABLES)) db.add(name, rows, { columns: NAMES, types });
const read = (sql, on = db) => readQuery(sql, { columnsOf: (table) => on.columnsOf(table) });

async function matchDuckDB(queries) {
  const duckdb = await openDuckDB();
  for (const [name, rows] of Object.entries(TABLES)) await duckdb.run(tableSql(name, COLUMNS, rows));
  for (const sql of queries) {
    const [query, expected] = [await read(sql), (await duckdb.runAndReadAll(sql)).getRows()];
    const isOrdered = /ORDER BY [^)]*$/.test(sql);
    assertSameRows([...(await db.run(query))], expected, { isOrdered, message: sql });
    if (!/^SELECT COUNT\(\*\) FROM/.test(sql)) assert.is((await db.count(query)).count, BigInt(expected.length), sql);
  }
}

withDuckDB(test)("unions, outer joins and subqueries give DuckDB's rows", () => matchDuckDB(QUERIES));

withDuckDB(test)("EXTRACT and DATE_TRUNC take every field as DuckDB does", () => {
  const units =
    "microseconds milliseconds second minute hour day week month quarter year decade century millennium".split(" ");
  const fields = [...units, ..."dow isodow doy isoyear yearweek epoch julian era timezone".split(" ")];
  const of = (words, write) => `SELECT ${words.map(write)} FROM a, b`;
  return matchDuckDB([
    ...["a.at_", "CAST(a.at_ AS date)", "a.at_ + INTERVAL '1 month'"].flatMap((value) => [
      of(fields.slice(0, -1), (field) => `EXTRACT(${field} FROM ${value})`),
      of(units, (unit) => `DATE_TRUNC('${unit}', ${value})`),
    ]),
    of([...units.slice(0, 6), "epoch"], (field) => `EXTRACT(${field} FROM a.at_ - b.at_)`),
    of(["hour", "minute", "second"], (field) => `EXTRACT(${field} FROM CAST(a.at_ AS time))`),
  ]);
});

test("COUNT(t.*) counts the partners, even those that hold only nulls", async () => {
  const sql =
    "SELECT a.id, COUNT(c.*), COUNT(a.*) FROM a LEFT JOIN (SELECT k, id FROM b) c ON a.id = c.id GROUP BY a.id";
  assert.equal((await answersOf(db, sql)).join(" "), "1,1,1 2,2,2 3,1,1 4,0,1 5,0,1");
});

test("a value with two rows is an error, which names its place", async () => {
  for (const where of ["", "WHERE b.k = a.k"])
    await refuses(db.run(await read(`SELECT id,\n(SELECT name FROM b ${where}) FROM a`)), /line 2.*more than one row/);
});

test("what needs one join says so", async () => {
  const query = await read("SELECT id FROM a UNION SELECT id FROM b");
  await refuses(widths(query), /readBlocks/);
  await refuses(db.run(query, { match: "injective" }), /is for one join/);
  const [table] = query.derived;
  await refuses(db.run({ ...query, derived: [{ ...table, columns: ["x", "y"] }] }), /derived\[0\] must have/);
  await refuses(
    db.run({ ...query, derived: [{ ...table, parts: [{ ...query, derived: undefined }] }] }),
    /reads itself/,
  );
});

/** Every vertex has an edge to and from the hub, so paths of two edges are many. */
function star(spokes) {
  const rows = range(spokes).flatMap((at) => [
    [0, at + 1, at],
    [at + 1, 0, at],
  ]);
  return new Database().add("e", rows, { columns: ["a", "b", "t"] });
}

test("work grows with the tables, and not with the joins that a query only counts or tests", async () => {
  for (const sql of [
    "SELECT x.a, COUNT(y.b) FROM e x LEFT JOIN e y ON x.b = y.a GROUP BY x.a",
    "SELECT COUNT(*) FROM e x LEFT JOIN e y ON x.b = y.a LEFT JOIN e z ON y.b = z.a",
    "SELECT x.a, SUM(y.t) FROM e x LEFT JOIN e y ON x.b = y.a AND x.t < y.t GROUP BY x.a",
    "SELECT COUNT(*) FROM e x LEFT JOIN (e y JOIN e z ON y.b = z.a) ON x.b = y.a",
    "SELECT x.a FROM e x LEFT JOIN e y ON x.b = y.a WHERE y.a IS NULL",
    "SELECT a, (SELECT COUNT(*) FROM e y JOIN e z ON y.b = z.a WHERE y.a = x.b) FROM e x",
    "SELECT a, (SELECT COUNT(*) FROM e y WHERE y.t < x.t) FROM e x",
    "SELECT a, a IN (SELECT z.b FROM e y JOIN e z ON y.b = z.a) FROM e x",
    "SELECT COUNT(*) FROM (SELECT x.a FROM e x JOIN e y ON x.b = y.a UNION ALL SELECT b FROM e) u",
    "SELECT x.a FROM e x JOIN e y ON x.b = y.a UNION SELECT b FROM e",
  ]) {
    const works = [];
    for (const on of [star(400), star(4000)]) {
      const answers = await on.run(await read(sql, on));
      works.push((await answers.report({ timeout: 0 })).actual.work);
    }
    assert.ok(works[1] < 20 * works[0], `${works} for ${sql}`);
  }
});

test("the report has each block, predicted beside actual, and a forecast holds the result", async () => {
  const on = star(50);
  const query = await read(
    "SELECT a, (SELECT COUNT(*) FROM e y, e z WHERE y.a = x.b AND y.b = z.a AND z.b = x.a) FROM e x",
    on,
  );
  const answers = await on.run(query);
  const rows = [...answers].length;
  const { blocks, actual, predicted } = await answers.report();
  assert.ok(blocks.length > 2 && blocks.at(-1).table === null && rows === 100);
  assert.is(
    blocks.reduce((sum, block) => sum + block.actual.work, 0),
    actual.work,
  );
  for (const block of [...blocks, { actual, predicted }]) {
    assert.ok(Number(block.actual.answers) <= block.predicted.answers.atMost, block.query);
    assert.ok(block.actual.largestRelation <= block.predicted.largestRelation.atMost, block.query);
  }
  assert.is((await on.predict(query)).answers.estimate, rows);
});

test("a query from a log keeps its meaning", async () => {
  const cases = [
    ["SELECT id FROM a WHERE k = ? AND id IN (?, ?) LIMIT ?", [7, 1, 9, 5], [1]],
    ["SELECT id FROM a WHERE k=%s AND id %2 = %s", [7, 1], [1]],
    ["SELECT id FROM a WHERE name = %(name)s AND k > :least AND id <> @id", { name: "x", least: 7, id: 0 }, [5]],
    ["SELECT id FROM a WHERE at_ + INTERVAL ? DAY > '2024-02-01'", [1], [1]],
    ["SELECT k %s FROM (SELECT k, 5 AS s FROM b WHERE id = 1) c", undefined, [2]],
    ["SELECT DISTINCT TOP (@n) id FROM a WITH (NOLOCK, INDEX(one)) ORDER BY id OPTION (RECOMPILE)", { n: 2 }, [1, 2]],
    ["SELECT TOP 1 k FROM a WHERE id = 2 UNION ALL SELECT TOP 1 k FROM b WHERE id < 3 ORDER BY 1", undefined, [7, 7]],
    ["SELECT id FROM a WHERE id = (SELECT TOP 1 id FROM b ORDER BY id)", undefined, [1]],
    [
      "SELECT STRAIGHT_JOIN b.id FROM a FORCE INDEX (i) STRAIGHT_JOIN b USE KEY FOR JOIN (j) ON a.k <=> b.k WHERE a.id = 3",
      undefined,
      [3],
    ],
    [
      "SELECT a.id FROM a INDEXED BY i INNER HASH JOIN b NOT INDEXED ON a.id = b.id ORDER BY 1 LIMIT 2, 5",
      undefined,
      [2, 3],
    ],
  ];
  for (const [sql, parameters, expected] of cases)
    assert.equal([...(await db.run(await read(sql), { parameters }))].flat(), expected, sql);
});

test("schemas with partitions and batches are read", () => {
  const { tables } = parseSchema(`SET ANSI_NULLS ON
    GO
    CREATE TABLE [dbo].[t] ([id] [int] NOT NULL,
      go
      int, CONSTRAINT [pk] PRIMARY KEY CLUSTERED ([id] ASC)) ON [PRIMARY]
    GO
    ALTER TABLE t ADD DEFAULT ((0)) FOR [go]
    GO
    CREATE TABLE low PARTITION OF t FOR VALUES FROM (0) TO (9);
    CREATE TABLE logs (line string) PARTITIONED BY (day date);
    ALTER TABLE logs ADD PARTITION (day = '2024-01-01')`);
  const described = tables.map(({ name, columns, keys }) => `${name}(${columns.map((column) => column.name)}) ${keys}`);
  assert.equal(described, ["t(id,go) id", "low(id,go) id", "logs(line,day) "]);
});

const blocksOf = async (sql, schema) => (await readBlocks(sql, { schema })).blocks.map(({ query }) => query);

test("the bounds on SQL's rows count their repeats, unless a key rules those out", async () => {
  const keyed = "CREATE TABLE r (a int, b int); CREATE TABLE s (b int PRIMARY KEY, c int)";
  for (const [select, schema, bound] of [
    ["r.b", undefined, "2"],
    ["COUNT(*)", undefined, "2"],
    ["sqrt(r.b)", undefined, "2"],
    ["DISTINCT r.b", undefined, "1"],
    ["r.b", keyed, "1"],
  ]) {
    const [query] = await blocksOf(`SELECT ${select} FROM r, s WHERE r.b = s.b`, schema);
    const { agm, polymatroid, subw } = await widths(query);
    assert.equal([agm.exact, polymatroid.exact, subw.exact], [bound, bound, "1"], select);
    for (const only of [["agm"], ["agm", "subw"]]) {
      const verdict = await verify((await certify(query, { only })).certificate, { query });
      assert.ok(verdict.valid && (verdict.widths.agm?.exact ?? bound) === bound, select);
    }
  }
});

test("a correlated count is grouped by its outer columns", async () => {
  const [inner] = await blocksOf(
    "SELECT (SELECT COUNT(*) FROM s, t WHERE s.b = r.b AND s.c = t.c AND t.a = r.a) FROM r",
  );
  assert.is((await widths(inner, { only: ["subw"] })).subw.exact, "2");
});

test("hardness is claimed of a query only if its result tells whether the join has an answer", async () => {
  const join = "FROM r, s, t WHERE r.b = s.b AND s.c = t.c AND t.a = r.a";
  for (const [sql, isClaimed] of [
    [`SELECT COUNT(*) ${join}`, true],
    [`SELECT 1 ${join} LIMIT 0`, false],
    [`SELECT 0 * COUNT(*) ${join}`, false],
    [`SELECT r.a ${join} GROUP BY r.a HAVING 1 = 0`, false],
  ]) {
    const [query] = await blocksOf(sql);
    const [remark] = remarksOn(query, await widths(query, { only: ["emb", "subw"] }));
    assert.is(remark.includes("on this query"), isClaimed, sql);
  }
});

test.run();
