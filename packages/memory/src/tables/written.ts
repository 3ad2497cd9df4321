// How a column's cells are written, where that is not how their values print.

import { type Value, withTimeOfDay } from "#hypergraph";
import { Dictionary, type TypedColumn, type Vector, valueAt, vectorOf, vectorOfEntries } from "#values";

/** A row's cell as it is written, if that may differ from how its value prints. */
export type Speller = (row: number) => Value | undefined;

const isFixedTimestamp = ({ fixed }: TypedColumn) => fixed?.type === "timestamp";
export const printsOtherwise = (column: TypedColumn) => column.spellings !== undefined || isFixedTimestamp(column);
const printAsTimestamp = (value: Value) => (value === null ? null : withTimeOfDay(String(value)));

/** A column's cells as they are written. Those of fixed-point numbers are spelled out only if a query asks for them. */
export function writtenOf(column: TypedColumn, vector: Vector): Vector {
  if (!column.fixed) return vectorOf({ ...column, type: undefined, values: column.spellings ?? column.values });
  const print = isFixedTimestamp(column) ? printAsTimestamp : (value: Value) => value;
  let made: Vector | undefined;
  const spelledOut = () => {
    made ??= vectorOfEntries(
      undefined,
      Array.from(vector.data, (_, row) => print(valueAt(vector, row))),
    );
    return made;
  };
  return {
    least: 1,
    greatest: vector.data.length,
    hasNull: vector.hasNull,
    base: 0,
    get entries() {
      return spelledOut().entries;
    },
    get data() {
      return spelledOut().data;
    },
  };
}

/** For a column that is not text, if some cells may be written otherwise than their values print. */
export function spellerOf(column: TypedColumn, vector: Vector): Speller | undefined {
  const { type, fixed, codes, cells, values, spellings } = column;
  if (isFixedTimestamp(column)) return (row) => printAsTimestamp(valueAt(vector, row));
  if (type !== "number") return type && codes && spellings ? (row) => spellings[codes[row]!] : undefined;
  if (fixed) {
    const { scale, isPadded } = fixed;
    return isPadded ? (row) => (valueAt(vector, row) as number | null)?.toFixed(scale) : undefined;
  }
  const isSpelled = (cell: Value, code: number) => typeof cell === "string" && values[code] !== null;
  return codes && cells.some(isSpelled) ? (row) => cells[codes[row]!] : undefined;
}

/** Gives a value the spelling of the first row that has it. `isNew` may rule out rows that repeat an earlier one. */
export function firstSpellings(
  vector: Vector,
  ofRow: Speller,
  isNew = (_row: number) => true,
): (value: Value) => Value {
  const [known, spellings] = [new Dictionary(), [null] as Value[]];
  return (value) => {
    for (let row = known.size > 1 ? vector.data.length : 0; row < vector.data.length; row++) {
      if (!isNew(row)) continue;
      const own = valueAt(vector, row);
      spellings[known.idOf(own)] ??= ofRow(row) ?? own;
    }
    return (value === null ? null : spellings[known.find(value)]) ?? value;
  };
}

const printAsText = (value: Value) => (value === null ? null : String(value));

function printerOfText(parts: readonly TypedColumn[]) {
  const hasNumbers = ({ numbers, values }: TypedColumn) =>
    numbers !== undefined || values.some((value) => typeof value === "number" || typeof value === "bigint");
  return parts.some((part) => part.printsText && hasNumbers(part)) ? printAsText : undefined;
}

/** A value prints as its first cell is written. */
function printerOfSpellings(values: Vector, written: Vector): (value: Value) => Value {
  let isSeen: Uint8Array | undefined;
  const isNew = (row: number) => {
    isSeen ??= new Uint8Array(written.entries!.length);
    return isSeen[written.data[row]!] === 0 && ++isSeen[written.data[row]!]! > 0;
  };
  return firstSpellings(values, (row) => valueAt(written, row), isNew);
}

/** What gives a value the form that it has in these columns, which are one, or the two ends of an undirected table. */
export function printerOf(parts: readonly TypedColumn[], values: Vector, written: Vector | undefined) {
  if (parts.every(isFixedTimestamp)) return printAsTimestamp;
  return written ? printerOfSpellings(values, written) : printerOfText(parts);
}
