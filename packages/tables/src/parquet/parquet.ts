import {
  type AsyncBuffer,
  type ColumnData,
  type ParquetParsers,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { JaguarError, type Value, valueOfCell, valueOfNumeral } from "#hypergraph";
import type { Table } from "#planner";
import { TableBuilder } from "../reading/builder.js";
import { valueInFile } from "../reading/cells.js";
import { type Bytes, MOST_ROWS } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";

const MS_IN_A_DAY = 86_400_000;

/** Dates and times become the text that a database writes into CSV, so that the two join. */
const parsers: Partial<ParquetParsers> = {
  dateFromDays: (days) => new Date(days * MS_IN_A_DAY).toISOString().split("T")[0],
  timestampFromMilliseconds: (ticks) => timestamp(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestamp(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestamp(ticks, 9),
};

/** Reads a row group at a time. */
export async function readParquet(bytes: Bytes, reading: Reading): Promise<Table> {
  const file: AsyncBuffer = {
    byteLength: bytes.size,
    slice: async (start, end = bytes.size) => new Uint8Array(await bytes.slice(start, end)).buffer,
  };
  try {
    const metadata = await parquetMetadataAsync(file);
    if (metadata.num_rows > MOST_ROWS) throw reading.tooLarge(`more than ${MOST_ROWS} rows`);
    const fields = parquetSchema(metadata).children.map(({ element }) => element);
    const converters = fields.map(converterFor);
    // The library would round a decimal to a double. Without this mark, it hands over the exact digits.
    for (const field of fields) if (field.converted_type === "DECIMAL") field.converted_type = undefined;

    const table = new TableBuilder(reading, fields.length);
    const names = fields.map((field) => field.name);
    for (const group of metadata.row_groups) {
      const [rowStart, rowEnd] = [table.rowCount, table.rowCount + Number(group.num_rows)];
      await reading.progress(rowStart / Number(metadata.num_rows));
      // The library would not pass on an error from this callback, so it only gathers.
      const chunks: ColumnData[] = [];
      const onChunk = (chunk: ColumnData) => chunks.push(chunk);
      await parquetRead({ file, metadata, compressors, parsers, utf8: false, rowStart, rowEnd, onChunk });
      for (const { columnName, columnData } of chunks) {
        const at = names.indexOf(columnName);
        const [column, convert = plain] = [table.columns[at], converters[at]];
        for (const cell of columnData) column?.push((cell ?? null) === null ? null : convert(cell));
      }
      if (table.columns.some(({ length }) => length !== rowEnd)) throw new Error("its columns differ in length");
      table.checkSize();
    }
    return table.finish(names);
  } catch (error) {
    if (error instanceof JaguarError || !(error instanceof Error)) throw error;
    throw reading.error(`this Parquet file cannot be read (${error.message}); write it again, or as CSV`);
  }
}

function converterFor({ type, converted_type, logical_type, scale }: SchemaElement): (cell: unknown) => Value {
  if (logical_type?.type === "DECIMAL") return (cell) => decimal(cell, logical_type.scale);
  if (converted_type === "DECIMAL") return (cell) => decimal(cell, scale ?? 0);
  if (type === "FLOAT") return (cell) => plain(shortestFloat(Number(cell)));
  if (logical_type?.type === "TIME")
    return (cell) => timeOfDay(cell, { MILLIS: 3, MICROS: 6, NANOS: 9 }[logical_type.unit]);
  if (converted_type?.startsWith("TIME_")) return (cell) => timeOfDay(cell, converted_type === "TIME_MILLIS" ? 3 : 6);
  return plain;
}

function plain(cell: unknown): Value {
  if (typeof cell === "string") return valueInFile(cell);
  if (cell instanceof Uint8Array) return valueInFile(textOfBytes(cell));
  // Past 2^53, a double means its shortest digits, as it does when it is written as text.
  if (typeof cell === "number" && Math.abs(cell) > Number.MAX_SAFE_INTEGER) return valueOfNumeral(String(cell));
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
  const padded = String(digits < 0 ? -digits : digits).padStart(scale + 1, "0");
  const point = padded.length - scale;
  return valueOfNumeral(`${digits < 0 ? "-" : ""}${padded.slice(0, point)}.${padded.slice(point)}`);
}

/** The 32-bit 0.1 is 0.100000001… as a double, and would not join the 0.1 of another file. */
function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Math.fround(rounded) === float) return rounded;
  }
  return Number(float.toPrecision(9));
}

function timestamp(ticks: bigint, digits: number): string {
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const seconds = new Date(Number((ticks - fraction) / perSecond) * 1000).toISOString().slice(0, -5).replace("T", " ");
  return fraction === 0n ? seconds : `${seconds}.${String(fraction).padStart(digits, "0").replace(/0+$/, "")}`;
}

const timeOfDay = (ticks: unknown, digits: number) =>
  timestamp(BigInt(String(ticks)), digits).slice("1970-01-01 ".length);
