import type { ParquetParsers, SchemaElement } from "hyparquet";
import { type Value, type ValueType, valueOfCell } from "#hypergraph";
import { timeOfUnits } from "#values";

const MS_IN_A_DAY = 86_400_000;
/** Databases write infinity as the largest integer. */
const [INFINITE_DAYS, INFINITE_TICKS] = [2 ** 31 - 1, 2n ** 63n - 1n];

/** Dates and times become the text that a database writes into CSV. */
export const parsers: Partial<ParquetParsers> = {
  dateFromDays: (days) =>
    Math.abs(days) >= INFINITE_DAYS ? infinity(days) : new Date(days * MS_IN_A_DAY).toISOString().split("T")[0],
  timestampFromMilliseconds: (ticks) => timestamp(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestamp(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestamp(ticks, 9),
};

/** A column of a Parquet file: the type that it declares, and how a cell that is not null becomes a value. */
export interface ParquetField {
  readonly name: string;
  readonly type?: ValueType;
  readonly exact?: boolean;
  convert(cell: unknown): Value;
}

/** It changes the element where the library must hand over raw cells: it would round a decimal, and refuse an interval. */
export function fieldOf(element: SchemaElement): ParquetField {
  const { name, type, converted_type: converted, logical_type: logical, scale = 0 } = element;
  const field = (declared?: ValueType, convert = plain) => ({ name, type: declared, convert });
  if (converted === "DECIMAL" || converted === "INTERVAL") element.converted_type = undefined;

  if (logical?.type === "DECIMAL") return { ...field("number", (cell) => decimal(cell, logical.scale)), exact: true };
  if (converted === "DECIMAL") return { ...field("number", (cell) => decimal(cell, scale)), exact: true };
  if (converted === "INTERVAL") return field("text", interval);
  if (logical?.type === "TIME")
    return field("time", (cell) => timeOfDay(cell, { MILLIS: 3, MICROS: 6, NANOS: 9 }[logical.unit]));
  if (converted?.startsWith("TIME_"))
    return field("time", (cell) => timeOfDay(cell, converted === "TIME_MILLIS" ? 3 : 6));
  if (converted === "DATE") return field("date");
  if (logical?.type === "DATE") return field("date", (cell) => parsers.dateFromDays?.(Number(cell)));
  if (converted?.startsWith("TIMESTAMP") || logical?.type === "TIMESTAMP" || type === "INT96")
    return field("timestamp");
  if (type === "FLOAT") return field("number", (cell) => plain(shortestFloat(Number(cell))));
  if (type === "BOOLEAN") return field("boolean");
  if (type === "INT32" || type === "INT64" || type === "DOUBLE" || logical?.type === "FLOAT16") return field("number");
  return field(converted === "JSON" || logical?.type === "VARIANT" ? undefined : "text");
}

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

const utf8 = new TextDecoder("utf-8", { fatal: true });

function textOfBytes(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return `\\x${hexadecimal(bytes)}`;
  }
}

const hexadecimal = (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

function decimal(cell: unknown, scale: number): Value {
  const digits =
    cell instanceof Uint8Array
      ? BigInt.asIntN(8 * cell.length, BigInt(`0x0${hexadecimal(cell)}`))
      : BigInt(String(cell));
  if (Math.abs(Number(digits)) < 1e15 && scale <= 22) return Number(digits) / 10 ** scale;
  const padded = String(digits < 0 ? -digits : digits).padStart(scale + 1, "0");
  const point = padded.length - scale;
  return `${digits < 0 ? "-" : ""}${padded.slice(0, point)}.${padded.slice(point)}`.replace(
    /\.0*$|(?<=\.\d*[1-9])0+$/,
    "",
  );
}

/** The 32-bit 0.1 is 0.100000001… as a double, and would not join the 0.1 of another file. */
function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Math.fround(rounded) === float) return rounded;
  }
  return Number(float.toPrecision(9));
}

const infinity = (sign: number | bigint) => (sign < 0 ? "-infinity" : "infinity");

function timestamp(ticks: bigint, digits: number): string {
  if (ticks >= INFINITE_TICKS || ticks <= -INFINITE_TICKS) return infinity(ticks);
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const seconds = new Date(Number((ticks - fraction) / perSecond) * 1000).toISOString().slice(0, -5).replace("T", " ");
  return fraction === 0n ? seconds : `${seconds}.${String(fraction).padStart(digits, "0").replace(/0+$/, "")}`;
}

const timeOfDay = (ticks: unknown, digits: number) => timeOfUnits(Number(ticks), digits);

/** Months, days and milliseconds, in four bytes each. */
function interval(cell: unknown): Value {
  if (!(cell instanceof Uint8Array)) return plain(cell);
  const view = new DataView(cell.buffer, cell.byteOffset, cell.length);
  const [months = 0, days = 0, ms = 0] = [0, 4, 8].map((offset) => view.getUint32(offset, true));
  const counts = { year: Math.floor(months / 12), month: months % 12, day: days };
  const parts = Object.entries(counts).flatMap(([unit, count]) =>
    count ? `${count} ${unit}${count > 1 ? "s" : ""}` : [],
  );
  return [...parts, ...(ms > 0 || parts.length === 0 ? [timeOfDay(ms, 3)] : [])].join(" ");
}
