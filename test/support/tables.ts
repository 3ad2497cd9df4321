import * as assert from "uvu/assert";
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
  const instance = await duckdb.DuckDBInstance.create(":memory:", { threads: "1" });
  return instance.connect();
}
