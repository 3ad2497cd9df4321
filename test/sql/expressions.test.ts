import { test } from "uvu";
import * as assert from "uvu/assert";
import { readQuery } from "#sql";
import { randomSource, range } from "../support/random-cases.js";
import { answersOf, databaseOf, openDuckDB, refuses, withDuckDB } from "../support/tables.js";
import { sameRow } from "./same-rows.js";

const COLUMNS = {
  "i BIGINT": ["0", "1", "-7", "12", "3", "250"],
  "p DECIMAL(12,2)": ["0.10", "0.20", "-2.50", "1234567890.12", "3.00", "0.05"],
  "q DECIMAL(6,3)": ["0.125", "-0.001", "2.500", "99.999"],
  "s VARCHAR": ["apple", "Äpfel", "a_b%", "007", "12", "😀 ß", "B"],
  "d DATE": ["2024-01-31", "2024-02-29", "2023-12-31", "1999-03-01"],
  "ts TIMESTAMP": ["2024-01-31 00:00:00", "2024-02-29 23:59:59.5", "2023-12-31 12:00:00"],
  "b BOOLEAN": ["true", "false"],
};

/** In these forms, a capital letter stands for an expression of a type: Integer, Number, Text, Date, Moment, Boolean. */
const LEAVES = {
  I: ["i", "i", "2", "-3", "0", "10"],
  N: ["p", "q", "i", "0.1", "2.50", "3.0", "-0.005"],
  T: ["s", "s", "'a'", "'12'", "'B'"],
  D: ["d", "d", "DATE '2024-02-29'"],
  M: ["ts", "ts", "d", "TIMESTAMP '2024-01-31 12:00:00'"],
  B: ["b", "TRUE", "i > 1", "s < 'b'"],
};
const choices = (type) =>
  [
    "CASE WHEN {B} THEN {X} ELSE {X} END",
    "CASE {I} WHEN 1 THEN {X} WHEN {I} THEN {X} END",
    "COALESCE({X}, {X})",
    "NULLIF({X}, {X})",
    "COALESCE(NULL, {X})",
  ].map((form) => form.replaceAll("X", type));
const tests = (type) =>
  [
    "{X} = {X}",
    "{X} <> {X}",
    "{X} < {X}",
    "{X} >= {X}",
    "{X} BETWEEN {X} AND {X}",
    "{X} IN ({X}, {X})",
    "{X} NOT IN ({X}, NULL)",
    "{X} IS NULL",
    "{X} IS DISTINCT FROM {X}",
  ].map((form) => form.replaceAll("X", type));
const FORMS = {
  I: [
    ...choices("I"),
    "{I} + {I}",
    "{I} * {I}",
    "{I} % {I}",
    "- {I}",
    "ABS({I})",
    "LENGTH({T})",
    "CAST({N} AS BIGINT)",
    "{D} - {D}",
    "EXTRACT(YEAR FROM {M})",
    "MONTH({D})",
    "DATE_PART('day', {M})",
    "CAST({B} AS INTEGER)",
    "CAST({I} / 2 AS INTEGER)",
  ],
  N: [
    ...choices("N"),
    "{N} + {N}",
    "{N} - {N}",
    "{N} * {N}",
    "{N} * (1 - {N})",
    "{N} % {N}",
    "{I} / 4",
    "ABS({N})",
    "ROUND({N})",
    "ROUND({N}, 1)",
    "ROUND({N}, -1)",
    "FLOOR({N})",
    "CEIL({N})",
    "CAST({N} AS DECIMAL(30,2))",
    "{I}",
    "p::DECIMAL(20,2) * 12345678.901",
  ],
  T: [
    ...choices("T"),
    "{T} || {T}",
    "{T} || {I}",
    "UPPER({T})",
    "LOWER({T})",
    "SUBSTRING({T}, {I})",
    "SUBSTRING({T} FROM ABS({I}) FOR ABS({I}))",
    "CAST({D} AS TEXT)",
    "CAST(ts AS TEXT)",
    "CAST({B} AS TEXT)",
    "CAST({I} / 2 AS TEXT)",
  ],
  D: [...choices("D"), "{D} + CAST({I} AS INTEGER)", "{D} - 31", "CAST({M} AS DATE)"],
  M: [
    ...choices("M"),
    "{M} + INTERVAL '1' MONTH",
    "{M} - INTERVAL '1' YEAR",
    "{M} + INTERVAL '2 days 12 hours'",
    "INTERVAL 90 MINUTE + {M}",
    "{M} - INTERVAL '13 months 00:00:01'",
  ],
  B: [
    ...[..."INTDM"].flatMap(tests),
    ...choices("B"),
    ...range(4).flatMap(() => ["{B} AND {B}", "{B} OR {B}", "NOT {B}"]),
    "{B} IS TRUE",
    "{B} IS NOT FALSE",
    "{B} = {B}",
    "{T} LIKE '%p_l%'",
    "{T} NOT LIKE {T}",
    "{T} ILIKE 'ä%'",
    "{T} LIKE 'a!_b!%' ESCAPE '!'",
    "{M} < '2024-02-01'",
    "{N} > '0.15'",
    "{I} IN (1, 12, 250)",
    "{T} IN ('12', '007', 'B')",
  ],
};

function expressionOf(source, type, depth) {
  if (depth === 0 || source.random() < 0.15) return `(${source.pick(LEAVES[type])})`;
  return `(${source.pick(FORMS[type]).replace(/\{(.)\}/g, (_, inner) => expressionOf(source, inner, depth - 1))})`;
}

withDuckDB(test)("random expressions have DuckDB's values, and as conditions keep its rows", async () => {
  const source = randomSource(1);
  const rows = range(16).map((id) => [
    id,
    ...Object.values(COLUMNS).map((values) =>
      id > 6 && source.below(4) === 0 ? "" : values[id > 6 ? source.below(values.length) : id % values.length],
    ),
  ]);
  const db = await databaseOf({
    t: [["id", ...Object.keys(COLUMNS).map((column) => column.split(" ")[0])], ...rows].join("\n"),
  });
  const duckdb = await openDuckDB();
  const written = rows.map((row) => `(${row.map((cell) => (cell === "" ? "NULL" : `'${cell}'`))})`);
  await duckdb.run(`CREATE TABLE t (id INTEGER, ${Object.keys(COLUMNS)}); INSERT INTO t VALUES ${written}`);

  const wrong = [];
  let compared = 0;
  for (const at of range(360)) {
    const type = "INNTDMBBB"[at % 9];
    const expression = expressionOf(source, type, 1 + (at % 4 ? 1 : 2));
    const sql =
      at % 9 > 6 ? `SELECT id FROM t WHERE ${expression} ORDER BY id` : `SELECT id, ${expression} FROM t ORDER BY id`;
    // DuckDB's numbers overflow where ours grow.
    const expected = (await duckdb.runAndReadAll(sql).catch(() => undefined))?.getRows();
    if (!expected) continue;
    compared++;
    const found = await db.run(await readQuery(sql)).then(
      (answers) => [...answers],
      (error) => [[error.message]],
    );
    const differing = range(Math.max(found.length, expected.length)).find(
      (row) => !sameRow(found[row] ?? [], expected[row] ?? []),
    );
    if (differing !== undefined) wrong.push(`${sql}: ours ${found[differing]}, DuckDB ${expected[differing]}`);
  }
  assert.equal(wrong, []);
  assert.ok(compared > 320, String(compared));
});

const one = databaseOf({ t: "x,s,d\n0.1,abc,2024-01-31\n" });

test("decimals are exact beyond a double's digits", async () => {
  assert.equal(
    await answersOf(one, "SELECT x + 0.2, x * 3, 1234567890.12345 * 1000000.001 + x, 9007199254740992 + 1 FROM t"),
    [[0.3, 0.3, "1234567891358017.99012345", 9007199254740993n]],
  );
});

test("a column of nothing but nulls may have been one of dates or of numbers", async () => {
  const blank = databaseOf({ t: "x,d,none\n1,2024-01-31,\n" });
  for (const sum of ["none + 5", "5 + none", "COALESCE(none, none) - 1", "(SELECT MIN(none) FROM t) + 5"]) {
    const sql = `SELECT d < ${sum}, x < ${sum}, COALESCE(${sum}, d), COALESCE(${sum}, x) FROM t`;
    assert.equal(await answersOf(blank, sql), [[null, null, "2024-01-31", 1]], sum);
  }
});

test("a value that does not fit is refused, with its name", async () => {
  await refuses(answersOf(one, "SELECT s + 1 FROM t"), '"abc" is not a number');
  await refuses(answersOf(one, "SELECT x FROM t WHERE d < CAST('soon' AS DATE)"), '"soon" is not a date');
  await refuses(answersOf(one, "SELECT d * 2 FROM t"), "type date stands where a number is needed");
  await refuses(answersOf(one, "SELECT CAST(x * 1e12 AS INTEGER) FROM t"), "within the range of integer");
  await refuses(answersOf(one, "SELECT d + INTERVAL '1 fortnight' FROM t"), "is not an interval");
});

test.run();
