import * as assert from "uvu/assert";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { parseTable } from "#tables";
import { when } from "./shared.js";

export const rowsOf = (table) =>
  Array.from({ length: table.rowCount }, (_, row) => table.columns.map((column) => column[row]));

/** A file's names, its rows, and what was guessed about it. */
export async function read(content, options = {}) {
  let note = "";
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const table = await parseTable(bytes, { name: "t.csv", onNote: (text) => (note = text), ...options });
  return { names: table.names, rows: rowsOf(table), note };
}

/** Asserts that a promise fails with an error of this name and message. */
export async function refuses(promise, message, name = "InputError") {
  const error = await promise.then(
    () => assert.unreachable(`expected a refusal like ${message}`),
    (thrown) => thrown,
  );
  assert.is(error.name, name, error.stack);
  assert.match(error.message, message);
}

const duckdb = await import("@duckdb/node-api").catch(() => undefined);

export const withDuckDB = (test) => when(duckdb !== undefined, "no DuckDB", test);

export async function openDuckDB() {
  // In DuckDB 1.5.6 that optimizer gives wrong rows for some self-joins, so it cannot be part of a reference.
  const settings = { threads: "1", disabled_optimizers: "common_subplan" };
  const instance = await duckdb.DuckDBInstance.create(":memory:", settings);
  return instance.connect();
}

/** A database of files, each given as its content, or as that and its options. */
export async function databaseOf(files) {
  const db = new Database();
  for (const [name, file] of Object.entries(files)) {
    const [content, options] = Array.isArray(file) ? file : [file];
    db.add(name, await parseTable(content, { name: `${name}.csv`, ...options }));
  }
  return db;
}

/** The answers to SQL or a rule, sorted. Where there is one column, its values. */
export async function answersOf(database, text) {
  const db = await database;
  const rows = [...(await db.run(await readQuery(text, { columnsOf: (table) => db.columnsOf(table) })))];
  return rows.sort().map((row) => (row.length === 1 ? row[0] : row));
}
