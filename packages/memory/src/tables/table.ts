import { type ColumnFacts, positionsOfName, type TableShape } from "#planner";
import {
  type ColumnNotes,
  concatenated,
  isFloat,
  magnitudeOf,
  numberAt,
  scaledOf,
  type TypedColumns,
  taken,
  type Vector,
  valueAt,
  vectorOf,
} from "#values";
import { firstSpellings, printerOf, printsOtherwise, type Speller, spellerOf, writtenOf } from "./written.js";

/** A loaded table. Rows may repeat. */
export interface StoredTable extends TableShape {
  /** No two tables have the same, even under one name. */
  readonly serial: number;
  readonly size: number;
  /** Past the table's width come the cells as written, of those columns whose notes say so. */
  readonly columns: readonly Vector[];
  /** For the columns that have them. */
  readonly spellings?: readonly (Speller | undefined)[];
}

/** A column of a table. */
export interface TableColumn {
  readonly table: StoredTable;
  readonly position: number;
}

let serials = 0;

export function tableOfVectors(columns: readonly Vector[], shape: TableShape): StoredTable {
  const own = columns.slice(0, shape.width);
  const size = columns[0]?.data.length ?? 0;
  return { types: own.map(({ type }) => type), facts: own.map(factsOf), ...shape, serial: serials++, size, columns };
}

function factsOf(vector: Vector): ColumnFacts {
  const { type, entries, hasNull } = vector;
  const isExact = entries
    ? type === "number" && entries.every((entry) => entry === null || scaledOf(entry))
    : !isFloat(vector);
  const numbers = isExact ? "exact" : !entries && Number.isFinite(magnitudeOf(vector)) ? "finite" : undefined;
  return { isNeverNull: !hasNull, numbers: type === "number" ? numbers : undefined };
}

export function tableOfCells({ columns, names }: TypedColumns, undirected: boolean): StoredTable {
  if (columns.length === 0) return tableOfVectors([], { types: undefined });
  // In an undirected table, what is true of one end is true of both.
  const sources = columns.map((column, at) => (undirected && at < 2 ? columns.slice(0, 2) : [column]));
  const nulls = vectorOfNulls(columns.find(({ isUnread }) => isUnread)?.length ?? 0);
  const own = columns.map((column) => (column.isUnread ? nulls : vectorOf(column)));
  const reversed = undirected ? withoutLoops(own[0]!, own[1]!) : undefined;
  const mirrorOf = (at: number) => (at < 2 ? 1 - at : at);
  const whole = (vectors: readonly Vector[], at: number) =>
    reversed ? concatenated([vectors[at]!, taken(vectors[mirrorOf(at)]!, reversed)]) : vectors[at]!;
  const values = own.map((_, at) => whole(own, at));

  const spelled = [...columns.keys()].filter((at) => sources[at]!.some(printsOtherwise));
  const asWritten = columns.map((column, at) => (spelled.includes(at) ? writtenOf(column, own[at]!) : nulls));
  const all = [...values, ...spelled.map((at) => whole(asWritten, at))];

  const ofOwnRow = columns.map((column, at) => spellerOf(column, own[at]!));
  const spellings = ofOwnRow.map((ofRow, at) => {
    const [ofMirror, size] = [ofOwnRow[mirrorOf(at)], own[at]!.data.length];
    if (!reversed || !(ofRow ?? ofMirror)) return ofRow;
    return (row: number) => (row < size ? ofRow?.(row) : ofMirror?.(reversed[row - size]!));
  });

  const notes = sources.map((parts, at): ColumnNotes => {
    const { doubt, fault, dates, form, spellsBooleans, letters } =
      parts.find((part) => part.fault ?? part.doubt) ?? parts[0]!;
    const written = spelled.includes(at) ? columns.length + spelled.indexOf(at) : undefined;
    const print = printerOf(parts, values[at]!, written === undefined ? undefined : all[written]);
    const spell = spellings[at] && firstSpellings(values[at]!, spellings[at]);
    return { doubt, fault, dates, form, spellsBooleans, letters, written, print, spell };
  });
  return { ...tableOfVectors(all, { names, width: columns.length, notes, undirected }), spellings };
}

/** Memory that is never touched costs nothing. */
function vectorOfNulls(length: number): Vector {
  return { entries: [null], least: 1, greatest: 0, hasNull: true, data: new Int32Array(length), base: 0 };
}

/** The rows whose two ends differ. A loop is its own reverse, and is not doubled. */
function withoutLoops(sources: Vector, targets: Vector): Int32Array {
  const rows = new Int32Array(sources.data.length);
  const areAlike =
    !sources.entries && !targets.entries && sources.type === targets.type && sources.scale === targets.scale;
  const read = areAlike ? numberAt : valueAt;
  let count = 0;
  for (let row = 0; row < rows.length; row++)
    if (!Object.is(read(sources, row), read(targets, row))) rows[count++] = row;
  return rows.subarray(0, count);
}

/** Names match in any letter case, but an exact match wins. */
export function tableNamed(tables: ReadonlyMap<string, StoredTable>, name: string): StoredTable | undefined {
  return tables.get(name) ?? [...tables.values()][positionsOfName([...tables.keys()], name)[0] ?? -1];
}
