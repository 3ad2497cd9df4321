import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseSchema } from "#sql";
import { answersOf, databaseOf, read, refuses } from "../support/tables.js";

/** A file whose column x holds these cells, beside their positions from 1. */
const fileOf = (cells) => `id,x\n${cells.map((cell, at) => `${at + 1},"${cell}"`).join("\n")}\n`;
const ask = (cells, sql, options = {}) => answersOf(databaseOf({ t: [fileOf(cells), options] }), sql);
const where = (cells, condition, options) => ask(cells, `SELECT id FROM t WHERE ${condition}`, options);
const joined = (left, right) =>
  answersOf(databaseOf({ t: fileOf(left), u: fileOf(right) }), "SELECT t.id FROM t JOIN u ON t.x = u.x");
const valuesOf = async (cells, options) => (await read(fileOf(cells), options)).rows.map((row) => row[1]);

test("reads numbers as other programs write them", async () => {
  const numpy = "1.000000000000000056e-01";
  assert.equal(await valuesOf([".5", "-.3", "5e3", "1e+05", "+7", "7.", numpy, " 8 ", "−2", "-Inf"]), [
    0.5,
    -0.3,
    5000,
    100000,
    7,
    7,
    0.1,
    8,
    -2,
    -Infinity,
  ]);
  assert.equal(
    await valuesOf(["1,250.25", "980", "1,000,000", "12,34,567.5", "1'250.5"]),
    [1250.25, 980, 1e6, 1234567.5, 1250.5],
  );
  assert.equal(await valuesOf(["$12.50", "-$7", "$-1", "($1,200.00)", "$ 3", "4"]), [12.5, -7, -1, -1200, 3, 4]);
  assert.equal(await valuesOf(["1.234,50 €", "12,5 €", "1.234"]), [1234.5, 12.5, 1234]);
  assert.equal(await valuesOf(["1,250", "980"]), [1250, 980]);
});

test("takes a usual mark for null among numbers, dates and Booleans, and for text among text", async () => {
  const marks = ["NA", "N/A", "NaN", "null", "None", "-", ".", ".a", "?", "#N/A", "#DIV/0!", "<NA>", " "];
  for (const value of [5, "2024-01-31", "true"])
    assert.equal(await valuesOf([value, ...marks]), [value, ...marks.map(() => null)]);
  assert.equal(await valuesOf(["DE", ...marks]), ["DE", ...marks]);
  assert.equal(await valuesOf(["NA", "NA"]), ["NA", "NA"]);
  assert.equal(await valuesOf([5, -999, "-999.0", "gone"], { nulls: ["-999", "gone"] }), [5, null, null, null]);
});

test("finds the type from all cells, however late the one that decides", async () => {
  const cells = [...Array(3000).fill("3.10"), "beta"];
  assert.equal(await ask(cells, "SELECT DISTINCT x FROM t"), ["3.10", "beta"]);
});

test("prints cells as they are written, and compares them by what they mean", async () => {
  const cases = [
    [["2024-01-31T23:30:00-01:00", "2024-02-01 00:10:00.000", "2024-01-31T00:00:00Z"], "x > '2024-02-01 00:20'"],
    [["25/12/2024", "1/2/2024", "31.01.2024"], "x > '2024-02-01'"],
    [["12/25/2024 1:05 PM", "12/25/2024 12:05 AM", "1/2/24 3:00"], "x > '2024-12-25 13:00'"],
    [["31-Jan-2024", "Feb 1, 2023", "2023/3/5"], "x >= '2024'"],
    [["TRUE", "False"], "x"],
    [["t", "f"], "x = TRUE"],
    [["yes", "no"], "x = TRUE"],
    [["+4915112345678", "+33123456789"], "x = '+4915112345678'"],
    [["12E3", "45E1"], "x > 500"],
    [["10,5", "9,25"], "x > 10"],
    [["0.123456789012345678901", "0.012345678901234567890123"], "x > 0.1"],
    [["12/25/2024", "1/2/2024"], "x LIKE '12/%'"],
    [["12/25/2024", "1/2/2024"], "x <> '1/2/2024'"],
  ];
  for (const [cells, condition] of cases) {
    assert.equal(await ask(cells, "SELECT x FROM t"), cells.toSorted(), condition);
    assert.equal(await valuesOf(cells), cells, condition);
    assert.equal(await where(cells, condition), [1], condition);
  }
  assert.equal(await ask(["25/12/2023", "1/2/2024"], "SELECT MAX(x) FROM t"), ["1/2/2024"]);
  assert.equal(await where([1, 0], "x = TRUE"), [1]);
  assert.equal(await where(["$12.50", "$7.00"], "x = '$12.50'"), [1]);
});

test("joins equal instants in any spelling, and text by its spelling", async () => {
  assert.equal(await joined(["2024-01-31", "2024-02-01"], ["31/01/2024 00:00", "2024-02-01T00:00:00+01:00"]), [1]);
  assert.equal(await joined(["2024-01-31T09:30:00Z", "2024-02-01"], ["2024-01-31T09:30:00Z", "soon"]), [1]);
  assert.equal(await joined(["True", "False"], ["True", "Maybe"]), [1]);
  assert.equal(await joined([7, 8, 9], ["7", "010", "9.0", "x"]), [1]);
});

test("orders text as text, and lets none pass a comparison with a number", async () => {
  const codes = [1010, 20500, "WA1 1AA", 9];
  assert.equal(await where(codes, "x < '2'"), [1]);
  assert.equal(await ask(codes, "SELECT MIN(x), MAX(x) FROM t"), [["1010", "WA1 1AA"]]);
  assert.equal(await ask(codes, "Q(i) :- t(i, a), t(4, b), a < b."), [1, 2]);
  assert.equal(await where(["12.50", "7.00", "Total"], "x > 10"), [1]);
  assert.equal(await where(["12.50", "7.00", "Total"], "NOT (x > 10)"), [2]);
  assert.equal(await where(["007", "7"], "x = 7"), [2]);
});

test("keeps one order among variables whose columns differ in type", async () => {
  // Only the first column holds text. Each triangle must be found once.
  const pairs = [
    [2, 10],
    [10, 9],
    [9, 2],
  ].flatMap(([a, b]) => [`${a},${b}`, `${b},${a}`]);
  const db = databaseOf({ E: `a,b\n${pairs.join("\n")}\nroot,2\n` });
  assert.is((await answersOf(db, "Q(a, b, c) :- E(a, b), E(a, c), E(b, c), a < b, b < c.")).length, 1);
});

test("refuses where the answer depends on a doubt, with the cell and the flag, and nowhere else", async () => {
  const dates = ["01/03/2024", "02/04/2024"];
  const unclear = /column x holds "01\/03\/2024" on line 2 of t.csv.*--dates dmy/;
  for (const sql of [
    "id FROM t WHERE x > '2024-02-15'",
    "id FROM t WHERE x = '2024-03-01'",
    "MAX(x) FROM t",
    "id FROM t ORDER BY x",
    "a.id FROM t a, t b WHERE a.x < b.x",
  ]) {
    await refuses(ask(dates, `SELECT ${sql}`), unclear);
  }
  for (const other of ["2024-03-01", "1/3/2024", "25.03.2024"]) await refuses(joined(dates, [other]), unclear);
  const both = databaseOf({ t: fileOf(["01/03/2024", "25/03/2024"]), u: fileOf(dates) });
  await refuses(answersOf(both, "SELECT id FROM t WHERE x NOT IN (SELECT x FROM u)"), /of u.csv.*--dates/);
  assert.equal(await where(dates, "x > '2023-06-01'"), [1, 2]);
  assert.equal(await where(dates, "x = '01/03/2024'"), [1]);
  assert.equal(await ask(dates, "SELECT x FROM t"), dates);
  assert.equal(await joined(dates, ["01/03/2024", "25/03/2024"]), [1]);
  assert.equal(await where(dates, "x > '2024-02-15'", { dates: "dmy" }), [1, 2]);
  assert.equal(await where(dates, "x > '2024-01-15'", { dates: "mdy" }), [2]);

  await refuses(where(["1,250", "2,500"], "x > 100"), /"1,250" on line 2.*--decimal point/);
  await refuses(ask(["1,250", "2,500"], "SELECT SUM(x) FROM t"), /--decimal point/);
  await refuses(where(["01", "07", "12"], "x < 6"), /"01" on line 2.*leading zero.*--type TABLE.x=number/);
  await refuses(where(["$5", "€7"], "x > 6"), /not all plain numbers of one kind/);
  await refuses(where(["5%", "70%"], "x > 6"), /"5%"/);
  await refuses(where(["2024-01-31", "2024-03-01", "unknown"], "x > '2024-02-01'"), /"unknown" on line 4.*--null/);
  await refuses(ask(["12.50", "7.00", "Total"], "SELECT MAX(x) FROM t"), /"Total" on line 4/);
  await refuses(
    answersOf(databaseOf({ t: "id;x\n1;1.234\n2;980\n" }), "SELECT id FROM t WHERE x > 1000"),
    /--decimal comma/,
  );
  await refuses(where([45322], "x > '2024-01-01'"), /holds numbers, so it cannot be compared with the date/);
  await refuses(where(["2024-01-31"], "x > '01/02/2024'"), /write a date as/);
});

test("believes a declared type, and refuses a cell that is not of it only where its column is used", async () => {
  const as = (type) => ({ types: { X: type } });
  assert.equal(await where(["01", "07", "NA"], "x < 6", as("number")), [1]);
  assert.equal(await ask(["3.1", "3.10", "NA", "7"], "SELECT x FROM t", as("text")), ["3.1", "3.10", "7", "NA"]);
  assert.equal(await where([10, 9], "x < '5'", as("text")), [1]);
  assert.equal(await where([20240131, 20231231], "x > '2024-01-01'", as("date")), [1]);
  assert.equal(await where([1, 0, "Y"], "x = TRUE", as("boolean")), [1, 3]);
  assert.equal(await where(["2024-01-31 09:30:00", "2024-02-01"], "x = '2024-01-31'", as("date")), [1]);
  await refuses(where([10, 9], "x > 5", as("text")), /declared as text.*--type TABLE.x=number/);

  const [schema] = parseSchema("CREATE TABLE t (id int, x date)").tables;
  const cells = ["2024-01-31", "soon"];
  assert.equal(await ask(cells, "SELECT id FROM t", { schema }), [1, 2]);
  assert.equal(await ask(cells, "Q(i) :- t(i, x).", { schema }), [1, 2]);
  for (const sql of ["SELECT x FROM t", "SELECT id FROM t WHERE x IS NULL", "Q(i) :- t(i, x), t(_, x)."]) {
    await refuses(ask(cells, sql, { schema }), /"soon" on line 3 of t.csv, but is declared as date/);
  }
  assert.equal(await where(cells, "x = 'soon'", { schema, ...as("text") }), [2]);
  await refuses(
    valuesOf([1], { types: { y: "text" } }),
    /^t.csv: a type is given for the column y, but there are only id, x/,
  );
  await refuses(valuesOf([1], as("int")), /one of text, number, date, timestamp, boolean/);
});

test("keeps JSON's strings apart from its numbers, in nested values too", async () => {
  const column = async (...cells) =>
    (await read(cells.map((cell) => `{"x":${cell}}`).join("\n"), { name: "t.jsonl" })).rows.flat();
  assert.equal(await column('"3.1"', '"3.10"', '""', '"NULL"'), [3.1, "3.10", "", "NULL"]);
  assert.equal(await column(1, '"2.50"', '"NA"', "-Infinity"), [1, 2.5, null, -Infinity]);
  assert.equal(await column('{"y":1e5,"z":[9007199254740993]}'), ['{"y":100000,"z":[9007199254740993]}']);
});

test("reads networkx's edge lists and Soufflé's facts as they are", async () => {
  const edges = "a b {'weight': 3, 'kind': 'r s'}\nb c {'weight': 2, 'note': \"it's\"}\n";
  for (const text of [edges, edges.replace(/^(\w) (\w) /gm, "$1,$2,")]) {
    assert.equal((await read(text, { name: "e.txt", header: false })).rows[0], [
      "a",
      "b",
      "{'weight': 3, 'kind': 'r s'}",
    ]);
  }
  assert.equal((await read("1 2 {}\n2 3 {}\n", { name: "e.edgelist", arity: 2 })).rows, [
    [1, 2],
    [2, 3],
  ]);
  assert.equal((await read('from\tto\n"a, b\tc d\n', { name: "e.facts" })).rows, [
    ["from", "to"],
    ['"a, b', "c d"],
  ]);
});

test.run();
