import type { Value } from "#hypergraph";
import { type ColumnFacts, positionsOfName, type TableShape } from "#planner";
import {
  type ColumnNotes,
  concatenated,
  Dictionary,
  isFloat,
  magnitudeOf,
  numberAt,
  scaledOf,
  type TypedColumn,
  type TypedColumns,
  taken,
  type Vector,
  valueAt,
  vectorOf,
} from "#values";

/** A loaded table. Rows may repeat. */
export interface StoredTable extends TableShape {
  /** No two tables have the same, even under one name. */
  readonly serial: number;
  readonly size: number;
  /** Past the table's width come the cells as written, of those columns whose notes say so. */
  readonly columns: readonly Vector[];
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
  const spelled = [...columns.keys()].filter((at) => sources[at]!.some(({ spellings }) => spellings));
  const asWritten = (column: TypedColumn) =>
    vectorOf({ ...column, type: undefined, values: column.spellings ?? column.values });
  const own = [...columns.map(vectorOf), ...spelled.map((at) => asWritten(columns[at]!))];
  const mirrorOf = (at: number) => {
    const ends = at < columns.length || !spelled.includes(0) ? 0 : columns.length;
    return own[at - ends < 2 ? ends + 1 - (at - ends) : at]!;
  };
  const reversed = undirected ? withoutLoops(own[0]!, own[1]!) : undefined;
  const all = reversed ? own.map((vector, at) => concatenated([vector, taken(mirrorOf(at), reversed)])) : own;

  const notes = sources.map((parts, at): ColumnNotes => {
    const { doubt, fault, dates, form, spellsBooleans } = parts.find((part) => part.fault ?? part.doubt) ?? parts[0]!;
    const written = spelled.includes(at) ? columns.length + spelled.indexOf(at) : undefined;
    const print = written === undefined ? printerOfText(parts) : printerOfSpellings(all[at]!, all[written]!);
    return { doubt, fault, dates, form, spellsBooleans, written, print };
  });
  return tableOfVectors(all, { names, width: columns.length, notes, undirected });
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

const printAsText = (value: Value) => (value === null ? null : String(value));

function printerOfText(parts: readonly TypedColumn[]) {
  const hasNumbers = ({ numbers, values }: TypedColumn) =>
    numbers !== undefined || values.some((value) => typeof value === "number" || typeof value === "bigint");
  return parts.some((part) => part.printsText && hasNumbers(part)) ? printAsText : undefined;
}

/** A value prints as its first cell is written. */
function printerOfSpellings(values: Vector, written: Vector): (value: Value) => Value {
  const [known, spellings] = [new Dictionary(), [null] as Value[]];
  return (value) => {
    if (spellings.length === 1) {
      const isSeen = new Uint8Array(written.entries!.length);
      for (let row = 0; row < written.data.length; row++) {
        if (isSeen[written.data[row]!] === 0) spellings[known.idOf(valueAt(values, row))] ??= valueAt(written, row);
        isSeen[written.data[row]!] = 1;
      }
    }
    return (value === null ? null : spellings[known.find(value)]) ?? value;
  };
}

/** Names match in any letter case, but an exact match wins. */
export function tableNamed(tables: ReadonlyMap<string, StoredTable>, name: string): StoredTable | undefined {
  return tables.get(name) ?? [...tables.values()][positionsOfName([...tables.keys()], name)[0] ?? -1];
}
