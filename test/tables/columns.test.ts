import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { previewNames, readTable } from "#tables";
import { folderWith, jaguar } from "../support/cli.js";
import { randomSource } from "../support/random-cases.js";
import { answersOf, openDuckDB, read, refuses, rowsOf, withDuckDB } from "../support/tables.js";
import { withWorkers } from "../support/threads.js";

test("only gives the named columns in its own order, in every format", async () => {
  const files = {
    "t.csv": "a,B,c\n1,x,2.50\n2,y,3.00\n",
    "t.jsonl": '{"a":1,"B":"x","c":2.5}\n{"a":2,"B":"y","c":3}\n',
  };
  for (const [name, text] of Object.entries(files)) {
    const { names, rows } = await read(text, { name, only: ["c", "b"] });
    assert.equal([names, ...rows].map(String), ["c,B", "2.5,x", "3,y"]);
    await refuses(read(text, { name, only: ["d"] }), /names the column d, but there are only a, B, c/);
  }
  await refuses(read(files["t.csv"], { only: [] }), /only takes an array/);
  await refuses(read("a,b,c,d\n1,2,3,4\n5,6,7,8,9\n", { only: ["a"] }), /t.csv:3: .* has 5 cells/);
  assert.match((await read("shop,sum\nmill,1\nTotal,1\n", { only: ["sum"] })).note, /the last row, "Total"/);

  const parts = folderWith({ "y=1/a.csv": "p,q\n1,2\n", "y=2/a.csv": "q,r,p\n3.50,4,5\n" });
  assert.equal(await previewNames(parts, {}), ["p", "q", "r", "y"]);
  assert.equal(rowsOf(await readTable(parts, { only: ["y", "q"] })).map(String), ["1,2", "2,3.5"]);
});

test("any columns of a random text hold the cells that were written", async () => {
  const { below, pick } = randomSource(27);
  const kinds = [
    () => [`${below(2000) - 1000}`, Number],
    () => [((below(2000) - 1000) / 100).toFixed(below(30) ? 2 : 1), Number],
    () => [pick(["a", "né", "😎 x", "b,;\tc", 'q"r', "two\nlines", "end ", "\u00a0z", "{"]) + pick(["", "k"]), String],
  ];
  for (let round = 0; round < 60; round++) {
    const [separator, end, columns] = [
      pick([",", ";", "\t", "|"]),
      pick(["\n", "\r\n"]),
      [0, 1, 2, 3, 4].map(() => pick(kinds)),
    ];
    const rows = Array.from({ length: 30 }, () =>
      columns.map((kind, at) => (at > 0 && below(9) === 0 ? ["", () => null] : kind())),
    );
    const quoted = (text) => (/[,;|\t"\n]/.test(text) || below(9) === 0 ? `"${text.replaceAll('"', '""')}"` : text);
    const lines = [[..."vwxyz"], ...rows.map((row) => row.map(([text]) => quoted(text)))];
    const kept = [...new Set([below(5), below(5)])];
    const options = { separator, header: true, trim: false, decimal: "point", only: kept.map((at) => "vwxyz"[at]) };
    const found = await read(lines.map((cells) => cells.join(separator) + end).join(""), options);
    const plain = ([text, valueOfText]) => (valueOfText === Number ? Number(text) + 0 : valueOfText(text));
    assert.equal(
      found.rows,
      rows.map((row) => kept.map((at) => plain(row[at]))),
      `round ${round}`,
    );
  }
});

test("the command reads the columns of each query, and says nothing of the others", () => {
  const folder = folderWith({ "t.csv": "a,b,day\n1,2,01/03/2024\n2,3,02/04/2024\n" });
  const run = (query) => jaguar(["run", query, "--data", folder]);
  const { stdout, stderr } = run("SELECT SUM(b) AS s FROM t WHERE a NOT IN (SELECT b FROM t)");
  assert.is(stdout, "s\n2\n");
  assert.not.match(stderr, "which part is the day");
  assert.match(run("Q(d) :- t(2, _, d).").stderr, "which part is the day");
});

withDuckDB(test)(
  "Parquet's pages give DuckDB's values, with and without dictionaries, on one thread and two",
  async () => {
    const [duckdb, folder] = [await openDuckDB(), folderWith()];
    const columns = {
      small: "(i % 7 - 3)::INTEGER",
      large: "i * 4611686018427 * (1 - 2 * (i % 2))",
      unsigned: "(4294967295 - i)::UINTEGER",
      price: "(i * 0.25 - 100)::DECIMAL(18, 4)",
      wide: "(i * 1000000000000000.01)::DECIMAL(30, 2)",
      real: "i / 7",
      word: "'w' || (i % 50)",
      day: "DATE '1890-01-01' + (i * 31)::INTEGER",
      endless: "CASE WHEN i = 77 THEN 'infinity'::DATE ELSE DATE '2024-01-01' END",
      instant: "TIMESTAMP '1969-12-31' + INTERVAL (i * 3600500) MILLISECOND",
      nanos: "make_timestamp_ns(1700000000000000000 + i * 500)",
      clock: "TIME '00:00:00' + INTERVAL (i * 17) SECOND",
      flag: "i % 3 = 0",
      void: "NULL::INTEGER",
    };
    const list = Object.entries(columns).map(
      ([name, sql]) => `CASE WHEN i < 2048 OR i % 5 > 0 THEN ${sql} END AS ${name}`,
    );
    await duckdb.run(`CREATE TABLE t AS SELECT ${list} FROM range(4200) r(i)`);
    const plain = (cell) => String(cell).replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
    const texts = (rows) => rows.map((row) => row.map(plain).join()).sort();
    const expected = texts((await duckdb.runAndReadAll("SELECT COLUMNS(*)::VARCHAR FROM t")).getRows());
    for (const [at, options] of ["COMPRESSION zstd", "PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0"].entries()) {
      const path = join(folder, `${at}.parquet`);
      await duckdb.run(`COPY t TO '${path}' (ROW_GROUP_SIZE 2048, ${options})`);
      const table = await withWorkers(() => readTable(path, { threads: at + 1 }));
      assert.equal(texts(rowsOf(table)), expected, options);
      assert.equal(texts(await answersOf(new Database().add("t", table), "SELECT * FROM t")), expected, options);
    }
    const both = new Database().add("t", await readTable(folder, { only: ["price", "day"] }));
    const sql = "SELECT SUM(price), MAX(day) FROM t";
    const twice = await duckdb.runAndReadAll(sql.replace("FROM t", "FROM (FROM t UNION ALL FROM t)"));
    assert.equal(texts(await answersOf(both, sql)), texts(twice.getRows()));
  },
);

test.run();
