import { DAY, instantAt, type ValueType, withTimeOfDay } from "#hypergraph";
import { timeOfUnits } from "../scalar/clock.js";
import { dateOfDays, decimalOf, shortestFloat, textOfBytes, textOfInterval, timestampOfTicks } from "./binary.js";

/** As much of an Apache Arrow table as is read. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type?: unknown }[] };
  getChildAt(position: number): { get(row: number): unknown } | null;
}

interface ArrowType {
  readonly typeId?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly precision?: number;
  readonly dictionary?: ArrowType;
  readonly children?: readonly { readonly name: string; readonly type: ArrowType }[] | null;
}

interface ArrowVector {
  readonly length?: number;
  /** The buffers of each record batch. */
  readonly data?: readonly ArrowChunk[];
  get(row: number): unknown;
  getChildAt?(position: number): ArrowVector | null;
}

interface ArrowChunk {
  readonly length: number;
  readonly values: ArrayLike<number | bigint>;
  readonly dictionary?: ArrowVector;
  getValid(index: number): boolean;
}

/** By the numbers that Arrow's format gives its types and units. */
const [FLOAT, DECIMAL, DATE, TIME, TIMESTAMP, INTERVAL, STRUCT] = [3, 7, 8, 9, 10, 11, 13];
const [LISTS, BINARIES] = [
  [12, 16, 21],
  [4, 15, 19, 23],
];
const [SINGLE_PRECISION, YEAR_MONTH, DAY_TIME] = [1, 0, 1];
const DIGITS_PER_UNIT = 3;
const TYPE_OF_ID: Readonly<Record<number, ValueType>> = {
  2: "number",
  [FLOAT]: "number",
  5: "text",
  6: "boolean",
  [DECIMAL]: "number",
  [DATE]: "date",
  [TIME]: "time",
  [TIMESTAMP]: "timestamp",
  [INTERVAL]: "text",
  20: "text",
  24: "text",
  ...Object.fromEntries(BINARIES.map((id) => [id, "text"])),
};

/** The cells of each field, and the type that it declares. */
export function arrowColumns(table: ArrowTable): { cells: unknown[]; type?: ValueType; exact: boolean }[] {
  return table.schema.fields.map((field, position) => {
    const type = (field.type ?? {}) as ArrowType;
    const { typeId = 0 } = type.dictionary ?? type;
    const cells = cellsOf(table.getChildAt(position), type, table.numRows).map(withoutNesting);
    return { cells, type: TYPE_OF_ID[typeId], exact: typeId === DECIMAL };
  });
}

function cellsOf(vector: ArrowVector | null | undefined, type: ArrowType, length = vector?.length ?? 0): unknown[] {
  const { typeId, dictionary, unit = 0, children } = type;
  // `get` gives a timestamp as milliseconds in a double, which merges finer ones.
  if (vector?.data?.[0]?.getValid && (typeId === TIMESTAMP || dictionary)) {
    const entriesOf = new Map<ArrowVector | undefined, unknown[]>();
    return vector.data.flatMap((chunk) => {
      const entries = dictionary && (entriesOf.get(chunk.dictionary) ?? cellsOf(chunk.dictionary, dictionary));
      entriesOf.set(chunk.dictionary, entries ?? []);
      const cellAt = (at: number) =>
        entries ? entries[Number(chunk.values[at])] : timestampOfTicks(integerAt(chunk, at), DIGITS_PER_UNIT * unit);
      return Array.from({ length: chunk.length }, (_, at) => (chunk.getValid(at) ? cellAt(at) : null));
    });
  }
  const fields = typeId === STRUCT && vector?.getChildAt ? children : undefined;
  const columns = fields?.map((field, at) => cellsOf(vector?.getChildAt?.(at), field.type, length));
  return Array.from({ length }, (_, row) => {
    const cell = vector?.get(row) ?? null;
    if (cell === null || !fields) return cell === null ? null : plainCell(cell, dictionary ?? type);
    return Object.fromEntries(fields.map(({ name }, at) => [name, columns?.[at]?.[row]]));
  });
}

/** Older versions of the library hold a 64-bit integer as two halves. */
function integerAt({ values }: ArrowChunk, at: number): bigint {
  return values instanceof Int32Array ? integerOfWords(values.subarray(2 * at, 2 * at + 2)) : BigInt(values[at] ?? 0);
}

/** In two's complement, with the least word first. */
function integerOfWords(words: ArrayLike<number>): bigint {
  const unsigned = Array.from(words).reduceRight((sum, word) => (sum << 32n) | BigInt(word >>> 0), 0n);
  return BigInt.asIntN(32 * words.length, unsigned);
}

function plainCell(cell: unknown, { typeId = 0, scale = 0, unit = 0, precision, children }: ArrowType): unknown {
  if (typeof cell === "number" && typeId === DATE) return dateOfDays(Math.floor(cell / DAY));
  if (typeof cell === "number" && typeId === TIMESTAMP) return withTimeOfDay(instantAt(cell));
  if (typeof cell === "number" && typeId === FLOAT && precision === SINGLE_PRECISION) return shortestFloat(cell);
  if (typeof cell !== "string" && typeId === TIME) return timeOfUnits(Number(cell), DIGITS_PER_UNIT * unit);
  if (typeof cell !== "number" && typeId === DECIMAL)
    return decimalOf(cell instanceof Uint32Array ? integerOfWords(cell) : BigInt(String(cell)), scale);
  if (cell instanceof Int32Array && typeId === INTERVAL) {
    const [first = 0, second = 0] = cell;
    if (unit === YEAR_MONTH) return textOfInterval(12 * first + second, 0, 0n);
    if (unit === DAY_TIME) return textOfInterval(0, first, 1_000_000n * BigInt(second));
    return textOfInterval(first, second, integerOfWords(cell.subarray(2)));
  }
  if (cell instanceof Uint8Array && BINARIES.includes(typeId)) return textOfBytes(cell);
  const [item] = children ?? [];
  return item && LISTS.includes(typeId) && isVector(cell) ? cellsOf(cell, item.type) : cell;
}

const isVector = (cell: unknown): cell is ArrowVector => typeof Object(cell).get === "function";

/** A nested value is its JSON text. */
function withoutNesting(cell: unknown): unknown {
  if (typeof cell !== "object" || cell === null || cell instanceof Date) return cell;
  return JSON.stringify(cell, (_, part) => (typeof part === "bigint" ? String(part) : part));
}
