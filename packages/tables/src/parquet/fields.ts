import type { ParquetParsers, SchemaElement } from "hyparquet";
import { DAY, type Value, type ValueType, valueOfCell } from "#hypergraph";
import {
  dateOfDays,
  decimalOf,
  type FixedPoint,
  hexadecimal,
  shortestFloat,
  textOfBytes,
  textOfInterval,
  timeOfUnits,
  timestampOfTicks,
} from "#values";

const DIGITS_OF_UNIT = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const SECONDS_PER_DAY = DAY / 1000;
/** Of the years 1 and 9999. */
const [FIRST_SECOND, LAST_SECOND] = [-62_135_596_800, 253_402_300_799];
/** Nanoseconds since 1970 are too many for a double, and are mostly whole microseconds. */
const FINEST_TIMESTAMP = 6;

/** Inside a nested value, dates and times become the text that a database writes into CSV. */
export const parsers: Partial<ParquetParsers> = {
  dateFromDays: dateOfDays,
  timestampFromMilliseconds: (ticks) => timestampOfTicks(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestampOfTicks(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestampOfTicks(ticks, 9),
};

/** A column of a Parquet file: the type that it declares, and how a cell that is not null becomes a value. */
export interface ParquetField {
  /** As the library is to see it. It has no annotation where the library would round a cell, or refuse it. */
  readonly element: SchemaElement;
  readonly type?: ValueType;
  readonly exact?: boolean;
  /** Set if its cells are integers that stand for themselves, or for fixed-point numbers. */
  readonly integers?: IntegerMeaning;
  convert(cell: unknown): Value;
}

/** An integer, times `factor` and over `divisor`, is a number of the column if it is whole and lies within the bounds. */
export interface IntegerMeaning {
  readonly fixed?: FixedPoint;
  readonly factor: number;
  readonly divisor: number;
  readonly least: number;
  readonly greatest: number;
}

const AS_THEY_ARE = { factor: 1, divisor: 1, least: -Number.MAX_SAFE_INTEGER, greatest: Number.MAX_SAFE_INTEGER };

export function fieldOf(element: SchemaElement): ParquetField {
  const { type, converted_type: converted, logical_type: logical } = element;
  const bare = { ...element, converted_type: undefined, logical_type: undefined };
  const isInteger = type === "INT32" || type === "INT64";
  const digits = logical && "unit" in logical ? DIGITS_OF_UNIT[logical.unit] : converted?.endsWith("MILLIS") ? 3 : 6;

  if (logical?.type === "DECIMAL" || converted === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    const integers = isInteger ? { ...AS_THEY_ARE, fixed: { type: "number", scale } as const } : undefined;
    return {
      element: bare,
      type: "number",
      exact: true,
      integers,
      convert: (cell) => decimalOf(integerIn(cell), scale),
    };
  }
  if (converted === "INTERVAL") return { element: bare, type: "text", convert: interval };
  if (logical?.type === "TIME" || converted?.startsWith("TIME_")) {
    const integers = { ...inSeconds("time", digits), least: 0, greatest: SECONDS_PER_DAY * 10 ** digits };
    return { element: bare, type: "time", integers, convert: (cell) => timeOfUnits(Number(cell), digits) };
  }
  if (logical?.type === "DATE" || converted === "DATE") {
    const integers = { ...inSeconds("date", 0), factor: SECONDS_PER_DAY };
    return { element: bare, type: "date", integers, convert: (cell) => dateOfDays(Number(cell)) };
  }
  if (logical?.type === "TIMESTAMP" || converted?.startsWith("TIMESTAMP")) {
    const scale = Math.min(digits, FINEST_TIMESTAMP);
    const integers = { ...inSeconds("timestamp", scale), divisor: 10 ** (digits - scale) };
    return { element: bare, type: "timestamp", integers, convert: (cell) => timestampOfTicks(integerIn(cell), digits) };
  }
  const field = (declared?: ValueType, convert = plain) => ({ element, type: declared, convert });
  if (type === "INT96") return field("timestamp");
  if (type === "FLOAT") return field("number", (cell) => plain(shortestFloat(Number(cell))));
  if (type === "BOOLEAN") return field("boolean");
  if (isInteger) return { ...field("number"), integers: AS_THEY_ARE };
  if (type === "DOUBLE" || logical?.type === "FLOAT16") return field("number");
  return field(converted === "JSON" || logical?.type === "VARIANT" ? undefined : "text");
}

function inSeconds(type: FixedPoint["type"], scale: number): IntegerMeaning {
  return {
    ...AS_THEY_ARE,
    fixed: { type, scale },
    least: Math.max(AS_THEY_ARE.least, FIRST_SECOND * 10 ** scale),
    greatest: Math.min(AS_THEY_ARE.greatest, LAST_SECOND * 10 ** scale),
  };
}

const integerIn = (cell: unknown): bigint =>
  cell instanceof Uint8Array ? BigInt.asIntN(8 * cell.length, BigInt(`0x0${hexadecimal(cell)}`)) : BigInt(String(cell));

function plain(cell: unknown): Value {
  if (typeof cell === "string") return cell;
  if (cell instanceof Uint8Array) return textOfBytes(cell);
  // Past 2^53, a double means its shortest digits, as it does when it is written as text.
  if (typeof cell === "number") return Number.isNaN(cell) ? null : cell;
  const value = valueOfCell(cell);
  return value === undefined
    ? JSON.stringify(cell, (_, part) => (typeof part === "bigint" ? bigintInJson(part) : part))
    : value;
}

const bigintInJson = (integer: bigint) => (Number.isSafeInteger(Number(integer)) ? Number(integer) : String(integer));

/** Months, days and milliseconds, in four bytes each. */
function interval(cell: unknown): Value {
  if (!(cell instanceof Uint8Array)) return plain(cell);
  const view = new DataView(cell.buffer, cell.byteOffset, cell.length);
  const [months = 0, days = 0, ms = 0] = [0, 4, 8].map((offset) => view.getUint32(offset, true));
  return textOfInterval(months, days, 1_000_000n * BigInt(ms));
}
