import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { parseSchema } from "#sql";
import { readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { answersOf, databaseOf, openDuckDB, refuses, withDuckDB } from "../support/tables.js";

const fileOf = (cells) => `id,x\n${cells.map((cell, at) => `${at + 1},"${cell}"`).join("\n")}\n`;
const ask = (cells, sql, options = {}) => answersOf(databaseOf({ t: [fileOf(cells), options] }), sql);
const where = (cells, condition, options) => ask(cells, `SELECT id FROM t WHERE ${condition}`, options);

test("orders times by the clock, past midnight too, and prints them as they are written", async () => {
  const rising = ["0:05", "12:06 AM", "9:50:00", "09:50:00.25", "10:05:00", "1:05 pm", "24:00:00", "99:59", "100:00"];
  const pairs = await ask(rising, "SELECT a.id, b.id FROM t a, t b WHERE a.x < b.x");
  assert.is(pairs.length, 36);
  assert.ok(pairs.every(([early, late]) => early < late));
  assert.equal(await ask(rising, "SELECT MIN(x), MAX(x) FROM t"), [["0:05", "100:00"]]);
  assert.equal(await ask(rising, "Q(i) :- t(i, x), x > '24:00'."), [8, 9]);
  assert.equal(await where(rising, "x BETWEEN TIME '9:50' AND '10:05'"), [3, 4, 5]);
  assert.equal(await where(rising, "x IN ('13:05:00', '00:05')"), [1, 6]);
  assert.equal(await where(rising, "x >= '09' AND x < '10'"), [3, 4]);
  assert.equal(await where(rising, "x LIKE '9:%'"), [3]);
  assert.equal(await where(rising, "x + INTERVAL '20' MINUTE > '100:00'"), [8, 9]);
  assert.equal(await where(["9:50", "NA"], "x IS NULL"), [2]);
  assert.equal(await ask(["09:50:00", ""], "SELECT COALESCE(x, 'none') FROM t"), ["09:50:00", "none"]);
  assert.equal(await where(["9:50", "10:05"], "x > '' AND (x = 'noon' OR x = '09:50' OR id + 1 = 0)"), [1]);
  assert.equal(await where(rising, "CAST(x AS interval) > INTERVAL '1' DAY"), [8, 9]);
  assert.equal(await ask(["9:50", "25:10:30"], "SELECT EXTRACT(EPOCH FROM MAX(x) - MIN(x)) FROM t"), [55_230]);
  await refuses(where(rising, "x > 'noon'"), /column x holds times, and noon is none/);
  await refuses(where(["9:50", "soon"], "x > '9:00'", { types: { x: "time" } }), /"soon" on line 3.*declared as time/);
});

test("keeps every digit of a long amount, and takes a printed double for a double", async () => {
  const close = ["432109876543210.78", "432109876543210.81", "432109876543210.80", "-0.01"];
  assert.equal(await ask(close, "SELECT COUNT(*) FROM t a JOIN t b ON a.x = b.x"), [4]);
  assert.equal(await ask(close, "SELECT SUM(x) FROM t"), ["1296329629629632.38"]);
  assert.equal(await ask(close, "SELECT MAX(x) FROM t"), ["432109876543210.81"]);
  assert.equal(await ask(close, "Q(i) :- t(i, 432109876543210.78)."), [1]);
  assert.equal(await where(close, "x > 432109876543210.79"), [2, 3]);
  assert.equal(await where(close, "x IN ('432109876543210.8', '432109876543210.780')"), [1, 3]);
  assert.equal(await where(close, "x > 0"), [1, 2, 3]);
  assert.equal(await ask(["$4,321,098,765,432,109.78", "$0.01"], "SELECT SUM(x) FROM t"), ["4321098765432109.79"]);
  assert.equal(await ask(["4.000000000000000001", "4.000000000000000002"], "SELECT SUM(x) FROM t"), [
    "8.000000000000000003",
  ]);
  assert.equal(await where(["0.10000000000000001", "2.000000000000000111e-01"], "x IN (0.1, 0.2)"), [1, 2]);
  const json = close.map((cell) => `{"x":${cell}}`).join("\n");
  const fromJson = databaseOf({ t: [json, { name: "t.jsonl" }] });
  assert.equal(await answersOf(fromJson, "SELECT SUM(x) FROM t"), ["1296329629629632.38"]);

  const [schema] = parseSchema("CREATE TABLE t (id int, x numeric(20, 2))").tables;
  const total = await ask(["83210987654321.78", "83210987654321.03"], "SELECT SUM(x) FROM t", { schema });
  assert.equal(total.map(String), ["166421975308642.81"]);
});

withDuckDB(test)("reads Parquet's times and wide decimals as DuckDB does", async () => {
  const [duckdb, path] = [await openDuckDB(), join(folderWith(), "t.parquet")];
  await duckdb.run(`CREATE TABLE t AS SELECT i AS id, TIME '23:59:58' - INTERVAL (i * 1234567) MILLISECOND AS clock,
    (43210987654321098.76 - (i % 6) * 0.01)::DECIMAL(20, 2) AS amount FROM range(40) r(i); COPY t TO '${path}'`);
  const db = new Database().add("t", await readTable(path));
  for (const sql of [
    "SELECT SUM(amount), MIN(amount), MAX(clock), COUNT(DISTINCT amount) FROM t WHERE clock < TIME '20:00:00'",
    "SELECT COUNT(*), MIN(a.clock) FROM t a JOIN t b ON a.amount = b.amount WHERE a.clock < b.clock",
    "SELECT COUNT(*), MAX(b.id) FROM t a JOIN t b ON a.amount < b.amount WHERE a.amount >= 43210987654321098.73",
  ]) {
    const expected = (await duckdb.runAndReadAll(sql)).getRows().map((row) => row.map(String));
    assert.equal(String(await answersOf(db, sql)), String(expected), sql);
  }
});

test.run();
