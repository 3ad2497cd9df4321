import { sharedArray } from "../threads/shared-memory.js";
import { Dictionary } from "./dictionary.js";
import { type EncodedTable, withPrinters } from "./encode.js";

/** A dictionary is rebuilt once less than this share of it is in use. */
const LEAST_IN_USE = 2 / 3;

/**
 * The same tables under a dictionary of their values alone, or undefined if that would free little.
 * Nothing is changed in place, so runs under way keep the ids that they know.
 */
export function compacted(tables: ReadonlyMap<string, EncodedTable>, old: Dictionary) {
  const newIds = new Int32Array(old.size);
  for (const { columns } of tables.values()) {
    for (const { ids } of columns) for (let row = 0; row < ids.length; row++) newIds[ids[row]!] = 1;
  }
  if (newIds.reduce((sum, isUsed) => sum + isUsed, 1) > LEAST_IN_USE * old.size) return undefined;

  const dictionary = new Dictionary();
  for (let id = 0; id < newIds.length; id++) if (newIds[id] === 1) newIds[id] = dictionary.encode(old.values[id]!);
  const renumbered = (table: EncodedTable): EncodedTable => {
    const columns = table.columns.map((column) => ({ ...column, ids: translated(column.ids, newIds) }));
    return withPrinters({ ...table, columns }, dictionary);
  };
  return { dictionary, tables: new Map([...tables].map(([name, table]) => [name, renumbered(table)])) };
}

function translated(ids: Int32Array, newIds: Int32Array): Int32Array {
  const result = sharedArray(Int32Array, ids.length);
  for (let row = 0; row < ids.length; row++) result[row] = newIds[ids[row]!]!;
  return result;
}
