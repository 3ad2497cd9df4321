import type { Value } from "#hypergraph";
import { type ColumnFacts, commonType, type TableShape } from "#planner";
import { type ColumnNotes, NUMBER_CODE, scaledOf, type TypedColumn, type TypedColumns } from "#values";
import { sharedArray } from "../threads/shared-memory.js";
import { type Dictionary, NULL } from "./dictionary.js";

/** A loaded table. Rows may repeat. */
export interface EncodedTable extends TableShape {
  readonly size: number;
  /** Past the table's width come the cells as written, of those columns whose notes say so. */
  readonly columns: readonly EncodedColumn[];
}

export interface EncodedColumn {
  readonly ids: Int32Array;
  readonly hasNull: boolean;
  /** No value repeats, so neither does any tuple that includes this column. */
  readonly isKey: boolean;
}

export function encodeTable(
  { columns, names }: TypedColumns,
  dictionary: Dictionary,
  undirected: boolean,
): EncodedTable {
  if (columns.length === 0) return { size: 0, columns: [] };
  // In an undirected table, what is true of one end is true of both.
  const sources = columns.map((column, at) => (undirected && at < 2 ? columns.slice(0, 2) : [column]));
  const spelled = [...columns.keys()].filter((at) => sources[at]!.some(({ spellings }) => spellings));
  const own = [
    ...columns.map((column) => encodeColumn(column, column.values, dictionary)),
    ...spelled.map((at) => encodeColumn(columns[at]!, columns[at]!.spellings ?? columns[at]!.values, dictionary)),
  ];
  const mirrorOf = (at: number) => {
    const ends = at < columns.length || !spelled.includes(0) ? 0 : columns.length;
    return own[at - ends < 2 ? ends + 1 - (at - ends) : at]!;
  };
  const all = undirected ? own.map((ids, at) => withReversedPairs(ids, mirrorOf(at), own[0]!, own[1]!)) : own;

  const notes = sources.map((parts, at): ColumnNotes => {
    const { doubt, fault, dates, form, spellsBooleans } = parts.find((part) => part.fault ?? part.doubt) ?? parts[0]!;
    const written = spelled.includes(at) ? columns.length + spelled.indexOf(at) : undefined;
    return { doubt, fault, dates, form, spellsBooleans, written, print: printerOfText(parts) };
  });
  const table: EncodedTable = {
    names,
    width: columns.length,
    types: sources.map((parts) => commonType(parts.map(({ type }) => type))),
    facts: all.map((ids) => factsOf(ids, dictionary.values)),
    notes,
    undirected,
    size: all[0]!.length,
    columns: all.map((ids) => ({ ids, hasNull: ids.includes(NULL), isKey: isKey(ids, dictionary.size) })),
  };
  return withPrinters(table, dictionary);
}

function factsOf(ids: Int32Array, values: readonly Value[]): ColumnFacts {
  const isAll = (test: (value: Value) => boolean) => ids.every((id) => id === NULL || test(values[id]!));
  const isExact = isAll((value) => typeof value !== "string" && value !== null && scaledOf(value) !== undefined);
  return {
    isNeverNull: !ids.includes(NULL),
    numbers: isExact ? "exact" : isAll(Number.isFinite) ? "finite" : undefined,
  };
}

const printAsText = (value: Value) => (value === null ? null : String(value));

function printerOfText(parts: readonly TypedColumn[]) {
  const hasNumbers = ({ numbers, values }: TypedColumn) =>
    numbers !== undefined || values.some((value) => typeof value === "number" || typeof value === "bigint");
  return parts.some((part) => part.printsText && hasNumbers(part)) ? printAsText : undefined;
}

/** Gives each column that keeps its spellings the function that restores them. A value prints as its first cell is written. */
export function withPrinters(table: EncodedTable, dictionary: Dictionary): EncodedTable {
  const notes = table.notes?.map((note, at) => {
    if (note.written === undefined) return note;
    return { ...note, print: printerOf(table.columns[at]!.ids, table.columns[note.written]!.ids, dictionary) };
  });
  return { ...table, notes };
}

// It stands apart so that it holds on to no table, whose older printers would keep their dictionaries alive.
function printerOf(ids: Int32Array, written: Int32Array, dictionary: Dictionary): (value: Value) => Value {
  let spellingOf: Int32Array | undefined;
  return (value) => {
    if (!spellingOf) {
      spellingOf = new Int32Array(dictionary.size);
      for (let row = 0; row < ids.length; row++) spellingOf[ids[row]!] ||= written[row]!;
    }
    return dictionary.values[spellingOf[dictionary.find(value) ?? NULL] ?? NULL] ?? value;
  };
}

/** Values get their ids in the order of the rows, so that the ids do not depend on how a file was read. */
function encodeColumn(
  { length, numbers, codes, type, rules }: TypedColumn,
  values: readonly Value[],
  dictionary: Dictionary,
) {
  const ids = sharedArray(Int32Array, length);
  if (numbers) encodeNumbers(numbers, codes, dictionary, ids);
  if (!codes) return ids;
  // A file lists each of its texts once.
  if (type === "text" && rules.origin !== "program") dictionary.expectTexts(values.length);
  const idOfCode = new Int32Array(values.length);
  dictionary.encodeAll(values, inOrderOfUse(codes, values.length), idOfCode);
  translate(codes, idOfCode, ids);
  return ids;
}

function encodeNumbers(
  numbers: ArrayLike<number>,
  codes: Int32Array | undefined,
  dictionary: Dictionary,
  ids: Int32Array,
) {
  for (let row = 0; row < ids.length; row++) {
    if (codes === undefined || codes[row] === NUMBER_CODE) ids[row] = dictionary.encodeNumber(numbers[row]!);
  }
}

function inOrderOfUse(codes: Int32Array, count: number): Int32Array {
  const [order, seen] = [new Int32Array(count + 1), new Uint8Array(count)];
  let size = 0;
  for (let row = 0; row < codes.length; row++) {
    // Without a branch, which would often be guessed wrong.
    const code = codes[row]!;
    order[size] = code;
    size += 1 - seen[code]!;
    seen[code] = 1;
  }
  return order.subarray(0, size);
}

function translate(codes: Int32Array, idOfCode: Int32Array, ids: Int32Array): void {
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row]!;
    if (code !== NUMBER_CODE) ids[row] = idOfCode[code]!;
  }
}

/** Whether no id repeats. Most columns that are no key show it within a few rows. */
export function isKey(ids: Int32Array, domain: number): boolean {
  const seen = new Uint8Array(domain);
  for (let row = 0; row < ids.length; row++) if (seen[ids[row]!]!++ > 0) return false;
  return true;
}

/** A column, followed by what it holds in the reversed rows. A loop is its own reverse, and is not doubled. */
function withReversedPairs(ids: Int32Array, reversed: Int32Array, sources: Int32Array, targets: Int32Array) {
  const both = sharedArray(Int32Array, 2 * ids.length);
  both.set(ids);
  let size = ids.length;
  for (let row = 0; row < ids.length; row++) if (sources[row] !== targets[row]) both[size++] = reversed[row]!;
  return both.subarray(0, size);
}
