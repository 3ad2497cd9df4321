import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findTable, readTable } from "#tables";
import { folderWith } from "../support/cli.js";
import { openDuckDB, read, refuses, rowsOf, withDuckDB } from "../support/tables.js";

const json = (text, name = "t.json") => read(text, { name });

test("reads the usual shapes of JSON alike", async () => {
  const shapes = [
    '[{"a": 1, "b": "x"},\n {"B": null, "a": 2}]',
    '{"a":1,"b":"x"}\r\n\r\n{"a":2}\r\n',
    '// exported\n{"a":1,"b":"x"}\n{"a":2,"b":NaN}',
    '{\n "a": 1,\n "b": "x"\n}\n{\n "a": "2",\n "b": null\n}',
    '[["a","b"],[1,"x"],[2,null]]',
    '["a","b"]\n[1,"x"]\n[2,null]\n',
    '{"count": 2, "rows": [{"a":1,"b":"x"},{"a":2}]}',
    '{"a": [1, 2], "b": ["x", null]}',
  ];
  for (const shape of shapes) {
    const { names, rows } = await json(gzipSync(shape), "t.json.gz");
    assert.equal(
      [names, rows],
      [
        ["a", "b"],
        [
          [1, "x"],
          [2, null],
        ],
      ],
      shape,
    );
  }
  assert.equal((await json("[1, 2,3]")).rows, [[1], [2], [3]]);
  assert.equal((await json("[1,2]\n", "t.jsonl")).rows, [[1, 2]]);
  assert.equal((await json('{"b":1,"2020":2}')).names, ["b", "2020"]);
  assert.equal((await json('{"a":1}\n{"a":2}', "no-extension")).rows, [[1], [2]]);
});

test("keeps JSON's numbers exact, and nested values as text", async () => {
  const { rows } = await json('[[9007199254740993, 1e3, -2.50, "1e3 \\" 9007199254740993", true, {"k":[1]}]]');
  assert.equal(rows, [[9007199254740993n, 1000, -2.5, '1e3 " 9007199254740993', "true", '{"k":[1]}']]);
});

test("reads a key that first appears late in a large file", async () => {
  const { names, rows } = await json(`[${'{"a":"}\\\\"},\n'.repeat(100_000)}{"__proto__":1}]`);
  assert.equal([names, rows.length, rows[0], rows.at(-1)], [["a", "__proto__"], 100_001, ["}\\", null], [null, 1]]);
});

test("refuses broken JSON with its line", async () => {
  await refuses(json('{"a":1}\n{"a":}\n'), /^t.json:2: .* not JSON/);
  await refuses(json('{"a":1}\n{"a":"x\n{"a":3}'), /^t.json:2: a quote/);
  await refuses(json('[{"a":1},\n{"a":2}'), /never closed/);
  await refuses(json("[[1,2],\n[3]]"), /^t.json:2: this row has 1 cells/);
  await refuses(json('{"people":[{"a":1}],"places":[{"b":1}]}'), /both "people" and "places"/);
  await refuses(json("[".repeat(100_000)), /nested more than 100/, "LimitError");
});

test("reads Matrix Market, and mirrors a symmetric matrix", async () => {
  const matrix = (kind, entries) => read(`%%MatrixMarket matrix coordinate ${kind}\n% note\n3 3 2\n${entries}`);
  assert.equal((await matrix("real general", "1 2 .5\n3 1 1e3\n")).rows, [
    [1, 2, 0.5],
    [3, 1, 1000],
  ]);
  assert.equal((await matrix("pattern symmetric", "2 1\n3 3\n")).rows, [
    [2, 1],
    [3, 3],
    [1, 2],
  ]);
  assert.equal((await matrix("integer skew-symmetric", "2 1 5\n3 1 -1\n")).rows.slice(2), [
    [1, 2, -5],
    [1, 3, 1],
  ]);
  await refuses(matrix("pattern general", "2 1\n"), /t.csv:3: the size line promises 2 entries, but there are 1/);
  await refuses(read("%%MatrixMarket matrix array real general\n1 1\n5\n"), /only sparse/);
});

test("reads Parquet in several row groups", async () => {
  const columnData = [
    { name: "id", data: [1n, 9007199254740993n, 3n], type: "INT64" },
    { name: "label", data: ["007", null, "7"], type: "STRING" },
  ];
  const bytes = new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 2 }));
  const { names, rows } = await read(bytes, { name: "no-extension" });
  assert.equal(
    [names, rows],
    [
      ["id", "label"],
      [
        [1, "007"],
        [9007199254740993n, null],
        [3, 7],
      ],
    ],
  );
  await refuses(read(bytes.subarray(0, 60)), /Parquet file cannot be read/);
});

withDuckDB(test)("gives the same values for DuckDB's CSV, JSON and Parquet of one table", async () => {
  const [folder, duckdb] = [folderWith(), await openDuckDB()];
  await duckdb.run(`CREATE TABLE t AS SELECT * FROM (VALUES
    (1, 9007199254740993, 0.1::FLOAT, 1e300, 0.99::DECIMAL(5,2), -123456789012345678901.00::DECIMAL(30,2), true,
     DATE '1969-07-20', TIMESTAMP '1969-07-20 20:17:40.25', TIME '20:17:40', 'a "b",\nc', '007'),
    (2, NULL, NULL, 2.0, -3, NULL, false, NULL, TIMESTAMP '2024-02-29 00:00:00', NULL, 'x', NULL))`);
  const tables = [];
  for (const [file, how] of [
    ["t.csv", "HEADER"],
    ["t.jsonl", "FORMAT json"],
    ...["snappy", "zstd", "gzip"].map((codec) => [`${codec}.parquet`, `COMPRESSION ${codec}`]),
  ]) {
    await duckdb.run(`COPY t TO '${join(folder, file)}' (${how})`);
    // DuckDB's JSON widens a 32-bit float, so that file really holds another number.
    tables.push(
      rowsOf(await readTable(join(folder, file))).map((row) => (file === "t.jsonl" && row[2] ? row.with(2, 0.1) : row)),
    );
  }
  assert.equal(tables[0][0].slice(0, 6), [1, 9007199254740993n, 0.1, 10n ** 300n, 0.99, -123456789012345678901n]);
  for (const table of tables) assert.equal(table, tables[0]);
});

test("finds a relation's file in any letter case, and says what is there", async () => {
  const folder = folderWith({ "Edges.CSV.gz": "", "a.csv": "", "a.json": "", "edges.sql": "" });
  assert.is(await findTable(folder, "EDGES"), join(folder, "Edges.CSV.gz"));
  await refuses(findTable(folder, "a"), /both a.csv and a.json/);
  await refuses(findTable(folder, "../b"), /no table ..\/b in .* which has Edges, a/);
  await refuses(readTable(join(folder, "gone.csv")), /gone.csv: there is no such file/);
  await refuses(readTable(folderWith({ "notes.md": "" })), /this is a folder with no table files/);
});

test.run();
