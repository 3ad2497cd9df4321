import { excerpt } from "#hypergraph";
import type { Reading } from "../reading/reading.js";
import type { JsonRecord } from "./json-records.js";

type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A file of one object may hold a whole table in it. */
export function unwrapped(records: JsonRecord[], reading: Reading): JsonRecord[] {
  const [only, second] = records;
  if (!only || second || !isObject(only.value)) return records;
  const { value: object, line } = only;
  const rows =
    rowsUnderKey(object, line, reading) ?? rowsOfArrays(object, line, reading) ?? rowsOfObjects(object, reading);
  return rows?.map((value) => ({ ...only, value })) ?? records;
}

/** `{"rows": […]}`, perhaps beside `"columns"` that name their cells, or a graph as `{"nodes": […], "links": […]}`. */
function rowsUnderKey(object: JsonObject, line: number, reading: Reading): unknown[] | undefined {
  const holdsRows = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.some((item) => typeof item === "object" && item !== null);
  const isGraph = holdsRows(object.links ?? object.edges);
  const [table, another] = Object.entries(object).flatMap(([key, rows]) =>
    holdsRows(rows) && !(isGraph && key === "nodes") ? [{ key, rows }] : [],
  );
  if (!table) return undefined;
  if (another) {
    const cause = `both "${excerpt(table.key)}" and "${excerpt(another.key)}" hold rows`;
    throw reading.error(`${cause}; put each table in a file of its own`, line);
  }
  reading.note(`the rows are those under "${excerpt(table.key)}"`);
  const { columns } = object;
  if (!Array.isArray(columns) || holdsRows(columns)) return table.rows;
  return table.rows.map((row) =>
    Array.isArray(row) && row.length === columns.length
      ? Object.fromEntries(columns.map((name, at) => [name, row[at]]))
      : row,
  );
}

/** `{"a": [1, 3], "b": [2, 4]}`. */
function rowsOfArrays(object: JsonObject, line: number, reading: Reading): unknown[] | undefined {
  const columns = Object.entries(object).flatMap(([key, cells]) => (Array.isArray(cells) ? [{ key, cells }] : []));
  const [first] = columns;
  if (!first || columns.length < Object.keys(object).length) return undefined;
  if (columns.some(({ cells }) => cells.length !== first.cells.length)) {
    throw reading.error("these columns differ in length", line);
  }
  reading.note("each array taken as a column");
  return first.cells.map((_, row) => Object.fromEntries(columns.map(({ key, cells }) => [key, cells[row]])));
}

/** pandas numbers its rows: `{"a": {"0": 1, "1": 3}}` by default, and `{"0": {"a": 1}, "1": {"a": 3}}` on request. */
function rowsOfObjects(object: JsonObject, reading: Reading): unknown[] | undefined {
  const inner = Object.entries(object).flatMap(([key, cells]) => (isObject(cells) ? [{ key, cells }] : []));
  if (inner.length === 0 || inner.length < Object.keys(object).length) return undefined;
  const labels = [...new Set(inner.flatMap(({ cells }) => Object.keys(cells)))];
  if (!labels.every((label) => /^\d+$/.test(label))) {
    reading.note("each inner object taken as a row, without its key");
    return inner.map(({ cells }) => cells);
  }
  if (inner.some(({ cells }) => Object.keys(cells).length < labels.length)) {
    throw reading.error("these columns differ in their rows; write one object for each row");
  }
  reading.note("each inner object taken as a column");
  return labels.map((label) => Object.fromEntries(inner.map(({ key, cells }) => [key, cells[label]])));
}
