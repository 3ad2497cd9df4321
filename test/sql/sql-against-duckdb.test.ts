import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { parseTable, readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { shared, withShared } from "../support/shared.js";
import { openDuckDB, withDuckDB } from "../support/tables.js";

const sorted = (rows) =>
  rows.map((row) => JSON.stringify(row.map((value) => (value === null ? null : String(value))))).sort();

/** Asserts that both engines give the same rows, as often each, and returns how many. */
async function compare(db, duckdb, sql) {
  const query = await readQuery(sql, { columnsOf: (table) => db.columnsOf(table) });
  const expected = sorted((await duckdb.runAndReadAll(sql)).getRows());
  assert.equal(sorted([...(await db.run(query))]), expected, sql);
  if (query.select.columns[0].kind === "value") {
    assert.is((await db.count(query)).count, BigInt(expected.length), sql);
    const limited = sorted([
      ...(await db.run(await readQuery(`${sql} LIMIT 2`, { columnsOf: (table) => db.columnsOf(table) }))),
    ]);
    assert.is(limited.filter((row) => expected.includes(row)).length, Math.min(2, expected.length), sql);
  }
  return expected;
}

const NUMBERS = ["1", "2", "3", "-1", "2.5", "NULL"];
const TEXTS = ["'a'", "'ab'", "'B'", "'a_%'", "'é'", "'007'", "'it''s'", "NULL"];
const PATTERNS = ["'a%'", "'_'", "'%b'", "'%'", "'a!_!%' ESCAPE '!'", "'0%'", "NULL"];
const TYPES = { i: "INTEGER", j: "BIGINT", f: "DOUBLE", s: "VARCHAR" };
const TABLES = { r: ["i", "j", "s"], t: ["i", "f", "s"], u: ["j"] };

function seededChoices(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 20)), { seed, numRuns: 8000 });
  const below = (bound) => numbers.pop() % bound;
  return {
    below,
    pick: (items) => items[below(items.length)],
    some: (most, make) => Array.from({ length: 1 + below(most) }, make),
  };
}

function randomSql({ below, pick, some }) {
  const uses = some(4, (_, at) => ({ alias: `x${at}`, table: pick(Object.keys(TABLES)) }));
  const columnsOf = (among) => among.flatMap(({ alias, table }) => TABLES[table].map((name) => `${alias}.${name}`));
  const isText = (column) => column.endsWith("s");
  const literal = (column) => pick(isText(column) ? TEXTS : NUMBERS);
  const partner = (column, among) =>
    pick([...columnsOf(among).filter((other) => isText(other) === isText(column)), literal(column)]);
  const operator = () => pick(["=", "<>", "!=", "<", "<=", ">", ">="]);
  const not = () => pick(["", "", "NOT "]);

  const filter = (use, depth) => {
    const column = pick(columnsOf([use]));
    const nested = (word) => () => `${not()}(${filter(use, depth - 1)} ${word} ${filter(use, depth - 1)})`;
    return pick([
      () => `${not()}${column} ${operator()} ${partner(column, [use])}`,
      () => `${literal(column)} ${operator()} ${column}`,
      () => `${column} ${not()}IN (${some(3, () => (below(4) ? literal(column) : partner(column, [use])))})`,
      () => `${column} ${not()}BETWEEN ${literal(column)} AND ${partner(column, [use])}`,
      () => `${not()}${column} IS ${not()}NULL`,
      () => (isText(column) ? `${column} ${not()}LIKE ${pick(PATTERNS)}` : `${literal(column)} ${operator()} 2`),
      ...(depth > 0 ? [nested("OR"), nested("OR"), nested("AND")] : []),
    ])();
  };
  const link = (use, among) => {
    const column = pick(columnsOf([use]));
    return below(3)
      ? `${column} = ${partner(column, among)}`
      : `${not()}${column} ${operator()} ${partner(column, among)}`;
  };

  const where = [];
  const from = uses.map((use, at) => {
    const [table, earlier] = [`${use.table} ${pick(["", "AS "])}${use.alias}`, uses.slice(0, at)];
    if (at === 0) return table;
    const common = TABLES[use.table].filter((name) => TABLES[uses[0].table].includes(name));
    if (at === 1 && common.length > 0 && below(3) === 0)
      return `JOIN ${table} USING (${below(2) ? common : pick(common)})`;
    if (below(2)) return `${pick(["", "INNER "])}JOIN ${table} ON ${link(use, earlier)}`;
    if (below(4)) where.push(link(use, earlier));
    return `${at === uses.length - 1 ? "," : "CROSS JOIN"} ${table}`;
  });
  for (const use of uses) if (below(3) === 0) where.push(filter(use, 2));
  if (below(4) === 0) where.push(link(uses[0], uses));

  const column = () => pick(columnsOf(uses));
  const list = pick([
    () => pick(["*", "DISTINCT *", `${pick(uses).alias}.*`]),
    () => some(3, column),
    () => `DISTINCT ${some(3, column)}`,
    () => some(3, () => pick(["COUNT(*)", `MIN(${column()})`, `MAX(${column()})`])),
  ])();
  return `SELECT ${list} FROM ${from.join(" ")}${where.length > 0 ? ` WHERE ${where.join(" AND ")}` : ""}`;
}

withDuckDB(test)("random SQL over files with nulls, duplicates and mixed types matches DuckDB", async () => {
  const [duckdb, folder] = [await openDuckDB(), folderWith()];
  const seen = { rows: 0, duplicates: 0, nulls: 0 };
  for (let seed = 0; seed < 10; seed++) {
    const choices = seededChoices(seed);
    const db = new Database();
    for (const [table, columns] of Object.entries(TABLES)) {
      const cell = (name) =>
        choices.pick(name === "s" ? TEXTS : NUMBERS.filter((text) => name === "f" || text !== "2.5"));
      const rows = choices.some(9, () => `(${columns.map(cell)})`);
      const file = join(folder, `${table}.${choices.pick(["csv", "csv", "parquet", "jsonl"])}`);
      await duckdb.run(`CREATE OR REPLACE TABLE ${table} (${columns.map((name) => `${name} ${TYPES[name]}`)});
        INSERT INTO ${table} VALUES ${[...rows, rows[0]]}; COPY ${table} TO '${file}'`);
      db.add(table, await readTable(file));
    }
    for (let count = 0; count < 40; count++) {
      const rows = await compare(db, duckdb, randomSql(choices));
      seen.rows += Number(rows.length > 1);
      seen.duplicates += Number(new Set(rows).size < rows.length);
      seen.nulls += Number(rows.some((row) => row.includes("null")));
    }
  }
  assert.ok(Math.min(...Object.values(seen)) > 40, JSON.stringify(seen));
});

withDuckDB(test)("Booleans in any spelling, and digits in quotes against text, match DuckDB", async () => {
  const duckdb = await openDuckDB();
  await duckdb.run(`CREATE TABLE t (id int, ok boolean, day text);
    INSERT INTO t VALUES (1, true, '2020-06-01'), (2, false, '2021-06-01'), (3, NULL, '2022-06-01'), (0, true, NULL)`);
  const conditions = [
    ...["ok", "id", "ok = TRUE", "FALSE <> ok", "ok IN (FALSE)", "ok IS TRUE", "ok IS NOT TRUE", "ok IS NOT FALSE"],
    ...["day < '2021'", "'2021' <= day", "day BETWEEN '2021' AND '2022'", "id > '1'"],
  ].flatMap((condition) => [condition, `NOT (${condition})`]);
  for (const spelling of ["true false", "True False", "TRUE FALSE", "t f", "1 0", "Y N"]) {
    const [yes, no] = spelling.split(" ");
    const text = `id,ok,day\n1,${yes},2020-06-01\n2,${no},2021-06-01\n3,,2022-06-01\n0,${yes},\n`;
    const db = new Database().add("t", await parseTable(text));
    for (const condition of conditions) await compare(db, duckdb, `SELECT id FROM t WHERE ${condition}`);
  }
});

const CHINOOK = [
  "SELECT ar.Name, al.Title FROM Artist ar JOIN Album al USING (ArtistId) WHERE ar.Name LIKE 'A%'",
  "SELECT t.Name, Title FROM Track t JOIN Album USING (AlbumId) WHERE t.Name LIKE '\"%'",
  "SELECT DISTINCT g.Name, c.Country FROM Genre g JOIN Track USING (GenreId) JOIN InvoiceLine USING (TrackId) JOIN Invoice USING (InvoiceId) JOIN Customer c USING (CustomerId)",
  "SELECT e.LastName, boss.LastName, e.ReportsTo FROM Employee e, Employee boss WHERE e.ReportsTo = boss.EmployeeId",
  "SELECT c.Company, c.State, e.Email FROM customer c JOIN employee e ON c.supportrepid = e.employeeid AND c.country <> e.country",
  "SELECT COUNT(*) FROM PlaylistTrack a JOIN PlaylistTrack b ON a.TrackId = b.TrackId AND a.PlaylistId < b.PlaylistId",
  "SELECT MIN(t.Composer), MAX(t.Milliseconds), COUNT(*) FROM Track t JOIN MediaType m USING (MediaTypeId) WHERE m.Name NOT LIKE '%video%' AND UnitPrice BETWEEN 0.5 AND 1",
  "SELECT a.CustomerId, b.CustomerId FROM Customer a JOIN Customer b USING (State) WHERE a.Fax IS NULL OR a.Country IN ('Brazil', 'USA')",
  "SELECT COUNT(*) FROM InvoiceLine x JOIN InvoiceLine y USING (InvoiceId) JOIN Track s ON s.TrackId = x.TrackId JOIN Track t ON t.TrackId = y.TrackId AND t.AlbumId = s.AlbumId",
  "SELECT * FROM Invoice JOIN Customer USING (CustomerId) WHERE InvoiceDate >= '2013-06-01' AND NOT Total < 5 AND BillingCity = City",
];

withShared(Object.assign(withDuckDB(test), { skip: test.skip }))("ten joins over Chinook match DuckDB", async () => {
  const [duckdb, db] = [await openDuckDB(), new Database()];
  for (const file of readdirSync(shared("data/chinook"))) {
    const [name, path] = [file.replace(".csv", ""), shared(`data/chinook/${file}`)];
    db.add(name, await readTable(path));
    await duckdb.run(`CREATE TABLE ${name} AS FROM read_csv('${path}', delim = '\t', quote = '', header = true)`);
  }
  for (const sql of CHINOOK) assert.ok((await compare(db, duckdb, sql)).length > 0, sql);
});

test.run();
