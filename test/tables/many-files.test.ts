import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { findTable, readTable } from "#tables";
import { folderWith, jaguar } from "../support/cli.js";
import { answersOf, openDuckDB, refuses, rowsOf, withDuckDB } from "../support/tables.js";

async function shown(path) {
  const table = await readTable(path);
  return JSON.stringify([table.names ?? null, ...rowsOf(table)]);
}

test("reads a folder as one table, with its key=value folders as columns", async () => {
  const root = folderWith({
    "t/year=2023/land=A%2FB/0.csv": "id,x\n1,3.10\n",
    "t/year=2024/land=__HIVE_DEFAULT_PARTITION__/0.csv": "X,id\nbeta,2\n",
    "t/year=2024/land=NA/empty.csv": "",
    "t/year=2024/.0.csv.crc": "\0",
    "t/_temporary/0.csv": "id,x\n9,9\n",
    "t/_SUCCESS": "",
    "t/README.txt": "About these files",
  });
  const all = '[["id","x","year","land"],[1,"3.10",2023,"A/B"],[2,"beta",2024,null]]';
  assert.is(await shown(await findTable(root, "T")), all);
  assert.is(await shown(join(root, "t/*/*/*.csv")), all);
  assert.is(await shown(join(root, "t/**/[0-3].{csv,tsv}")), all);
  assert.is(await shown(join(root, "t/year=2023/")), '[["id","x","year","land"],[1,3.1,2023,"A/B"]]');
  await refuses(readTable(join(root, "t/*.json")), /no file matches/);
});

test("matches columns by name, or else by position, and names the file that does not fit", async () => {
  const root = folderWith({
    "a1.jsonl": '{"id":1}',
    "a2.jsonl": '{"d":"01/03/2024","id":2}',
    "b1.txt": "1 2\n",
    "b2.txt": "x y\n",
    "c1.csv": "1,2\n",
    "c2.csv": "1,2,3\n",
    "d1.csv": "a,b\n1,2\n",
    "d2.csv": "c,d\n1,2\n",
  });
  assert.is(await shown(join(root, "a?.jsonl")), '[["id","d"],[1,null],[2,"01/03/2024"]]');
  assert.is(await shown(join(root, "b*")), '[null,[1,2],["x","y"]]');
  await refuses(readTable(join(root, "c*")), /c2.csv: this file has 3 columns, but .*c1.csv has 2/);
  await refuses(readTable(join(root, "d*")), /d2.csv: this file has the columns c, d/);
  const db = new Database().add("t", await readTable(join(root, "a*")));
  await refuses(answersOf(db, "SELECT MAX(d) FROM t"), /on line 1 of .*a2.jsonl/);
});

test("the command takes a glob, and the flags that settle types", () => {
  const cwd = folderWith({ "k=1/0.csv": "d,zip,n\n01/03/2024,007,-9\n", "k=2/0.csv": "d,zip,n\n02/01/2024,8,1\n" });
  const sql = "SELECT * FROM t WHERE d > '2024-02-15'";
  const run = (...flags) => jaguar(["run", sql, "--table", "t=*/*.csv", "--quiet", ...flags], { cwd });
  const refused = run();
  assert.is(refused.status, 2);
  assert.match(refused.stderr, /"01\/03\/2024" on line 2 of k=1.0.csv.*--dates t=dmy/);
  const settled = run("--dates", "t=dmy", "--type", "t.zip=number", "--null=-9", "--null", "t=x");
  assert.is(settled.stdout, "d,zip,n,k\n01/03/2024,7,,1\n", settled.stderr);
});

withDuckDB(test)("believes the types of Parquet files, whatever they hold", async () => {
  const [root, duckdb] = [folderWith(), await openDuckDB()];
  await duckdb.run(`COPY (FROM (VALUES
      (1, '3.10', '-inf'::double, 'infinity'::date, interval '14 months 3 days 90 minutes', 3232235777::uinteger),
      (1, 'NULL', 0.9, date '2024-01-01', NULL, 4000000000::uinteger),
      (2, '7', 'inf'::double, '-infinity'::date, NULL, 1::uinteger),
      (2, '', NULL, NULL, NULL, NULL)) x(k, s, f, d, span, u))
    TO '${root}/t' (FORMAT parquet, PARTITION_BY k, PARQUET_VERSION V2)`);
  const db = new Database().add("t", await readTable(join(root, "t")));
  assert.equal(await answersOf(db, "SELECT s FROM t"), ["", "3.10", "7", "NULL"]);
  assert.equal(await answersOf(db, "SELECT f FROM t WHERE f > 0.5"), [0.9, Infinity]);
  assert.equal(await answersOf(db, "SELECT d FROM t WHERE d > '2000-01-01'"), ["2024-01-01", "infinity"]);
  assert.equal(await answersOf(db, "SELECT u FROM t WHERE k = 1"), [3232235777, 4000000000]);
  assert.equal(await answersOf(db, "SELECT MAX(span) FROM t"), ["1 year 2 months 3 days 01:30:00"]);
});

test.run();
