import { InputError, type Value, type ValueType, valueOfCell } from "#hypergraph";
import type { TableShape } from "../../contract/store.js";
import type { Table } from "../../contract/table.js";
import { type Dictionary, NULL } from "./dictionary.js";

/** A loaded table. Rows may repeat. */
export interface EncodedTable extends TableShape {
  readonly size: number;
  readonly columns: readonly EncodedColumn[];
}

export interface EncodedColumn {
  readonly ids: Int32Array;
  readonly hasNull: boolean;
  /** No value repeats, so neither does any tuple that includes this column. */
  readonly isKey: boolean;
}

export function encodeTable(name: string, table: Table, dictionary: Dictionary, undirected: boolean): EncodedTable {
  if (table.columns.length === 0) return { size: 0, columns: [] };
  let columns: Int32Array[] = table.columns.map((cells, position) =>
    encodeColumn(cells, dictionary, `column ${table.names?.[position] ?? position + 1} of ${name}`),
  );
  if (undirected) columns = withReversedPairs(name, columns);
  return {
    names: table.names,
    width: columns.length,
    types: columns.map((ids) => typeOf(ids, dictionary.values)),
    undirected,
    size: columns[0]!.length,
    columns: columns.map((ids) => ({ ids, hasNull: ids.includes(NULL), isKey: isKey(ids, dictionary.size) })),
  };
}

function typeOf(ids: Int32Array, values: readonly Value[]): ValueType | undefined {
  let [hasText, hasNumber] = [false, false];
  for (let row = 0; row < ids.length; row++) {
    if (typeof values[ids[row]!] === "string") hasText = true;
    else hasNumber ||= ids[row] !== NULL;
  }
  return hasText === hasNumber ? undefined : hasText ? "text" : "number";
}

function encodeColumn(cells: ArrayLike<unknown>, dictionary: Dictionary, label: string): Int32Array {
  const ids = new Int32Array(cells.length);
  if (cells instanceof Int32Array) {
    for (let row = 0; row < ids.length; row++) ids[row] = dictionary.encodeNumber(cells[row]!);
    return ids;
  }
  if (cells instanceof Float64Array && isPlain(cells)) {
    for (let row = 0; row < ids.length; row++) ids[row] = dictionary.encodeNumber(cells[row]! + 0);
    return ids;
  }
  for (let row = 0; row < ids.length; row++) {
    const value = valueOfCell(cells[row]);
    if (value === undefined) {
      throw new InputError(
        `row ${row + 1}, ${label}, holds no plain value; use a number, text, a Boolean, a date or null`,
      );
    }
    ids[row] = dictionary.encode(value);
  }
  return ids;
}

/** Whether every cell is a value as it stands: no NaN, and none so large that it becomes a bigint. */
function isPlain(cells: Float64Array): boolean {
  for (let row = 0; row < cells.length; row++) if (!(Math.abs(cells[row]!) <= Number.MAX_SAFE_INTEGER)) return false;
  return true;
}

/** Whether no id repeats. Most columns that are no key show it within a few rows. */
export function isKey(ids: Int32Array, domain: number): boolean {
  const seen = new Uint8Array(domain);
  for (let row = 0; row < ids.length; row++) if (seen[ids[row]!]!++ > 0) return false;
  return true;
}

/** A loop is its own reverse, and is not doubled. */
function withReversedPairs(name: string, columns: Int32Array[]): Int32Array[] {
  const [sources, targets, ...others] = columns;
  if (!sources || !targets) throw new InputError(`${name} has one column, but needs two to be undirected`);
  return [targets, sources, ...others].map((reversed, position) => {
    const both = new Int32Array(2 * sources.length);
    both.set(columns[position]!);
    let size = sources.length;
    for (let row = 0; row < sources.length; row++) if (sources[row] !== targets[row]) both[size++] = reversed[row]!;
    return both.subarray(0, size);
  });
}
