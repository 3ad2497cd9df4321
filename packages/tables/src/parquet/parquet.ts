import {
  type AsyncBuffer,
  type ColumnChunk,
  type ColumnData,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type RowGroup,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { excerpt, JaguarError } from "#hypergraph";
import { TableBuilder } from "../reading/builder.js";
import { type Bytes, MOST_ROWS } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";
import { fieldOf, parsers } from "./fields.js";

/** Reads one column of one row group at a time. A column that cannot be read refuses only the queries that use it. */
export async function readParquet(bytes: Bytes, reading: Reading): Promise<TableBuilder> {
  const file: AsyncBuffer = {
    byteLength: bytes.size,
    slice: async (start, end = bytes.size) => new Uint8Array(await bytes.slice(start, end)).buffer,
  };
  const explain = (error: unknown, what: string) => {
    if (error instanceof JaguarError || !(error instanceof Error)) throw error;
    return reading.error(`${what} cannot be read (${error.message}); write it again, or as CSV`);
  };
  try {
    const metadata = await parquetMetadataAsync(file);
    if (metadata.num_rows > MOST_ROWS) throw reading.tooLarge(`more than ${MOST_ROWS} rows`);
    const fields = parquetSchema(metadata).children.map(({ element }) => fieldOf(element));
    const table = new TableBuilder(reading, fields.length);
    table.header = fields.map(({ name }) => name);
    table.rules = { origin: "json" };

    for (const group of metadata.row_groups) {
      const end = table.rowCount + Number(group.num_rows);
      await reading.progress(table.rowCount / Number(metadata.num_rows));
      for (const [at, column] of table.columns.entries()) {
        const { name = "", convert = () => null } = fields[at] ?? {};
        try {
          const chunks = column.fault ? [] : await readColumn(file, metadata, group, name);
          const rows = chunks.reduce((sum, cells) => sum + cells.length, 0);
          if (!column.fault && rows !== Number(group.num_rows)) throw new Error("it has the wrong number of rows");
          for (const cells of chunks)
            for (const cell of cells) column.push((cell ?? null) === null ? null : convert(cell));
        } catch (error) {
          column.fault = explain(error, `the column ${excerpt(name)} of this Parquet file`).message;
          reading.note(`column ${excerpt(name)} cannot be read`);
        }
        while (column.length < end) column.pushNull();
      }
      table.checkSize();
    }
    for (const [at, column] of table.columns.entries())
      [column.type, column.exact] = [fields[at]?.type, fields[at]?.exact];
    return table;
  } catch (error) {
    throw explain(error, "this Parquet file");
  }
}

async function readColumn(file: AsyncBuffer, whole: FileMetaData, group: RowGroup, name: string) {
  let metadata: FileMetaData = { ...whole, num_rows: group.num_rows, row_groups: [group] };
  const isMisread = (chunk: ColumnChunk) =>
    chunk.meta_data?.path_in_schema.join(".") === name && hasWideDeltas(chunk, whole);
  const widened = group.columns.some(isMisread);
  if (widened) {
    const columns = group.columns.map((chunk) =>
      chunk.meta_data && isMisread(chunk)
        ? { ...chunk, meta_data: { ...chunk.meta_data, type: "INT64" as const } }
        : chunk,
    );
    const schema = whole.schema.map((element) =>
      element.name === name && element.type === "INT32"
        ? { name, type: "INT64" as const, repetition_type: element.repetition_type }
        : element,
    );
    metadata = { ...metadata, schema, row_groups: [{ ...group, columns }] };
  }
  // The library would not pass on an error from this callback, so it only gathers.
  const chunks: ColumnData[] = [];
  const onChunk = (chunk: ColumnData) => chunks.push(chunk);
  await parquetRead({ file, metadata, columns: [name], compressors, parsers, utf8: false, onChunk });
  const narrowed = (cell: unknown) => (typeof cell === "bigint" ? BigInt.asUintN(32, cell) : cell);
  return chunks.map(({ columnData }) => (widened ? Array.from(columnData, narrowed) : columnData));
}

/** DuckDB starts unsigned 32-bit deltas with a number of 33 bits, which the library cuts short. As 64 bits it reads them. */
function hasWideDeltas({ meta_data: chunk }: ColumnChunk, { schema }: FileMetaData): boolean {
  const element = schema.find(({ name }) => name === chunk?.path_in_schema[0]);
  const { converted_type, logical_type } = element ?? {};
  const isUnsigned = converted_type === "UINT_32" || (logical_type?.type === "INTEGER" && !logical_type.isSigned);
  const encodings = chunk?.encodings.filter((encoding) => encoding !== "RLE" && encoding !== "BIT_PACKED");
  return isUnsigned && chunk?.type === "INT32" && String(encodings) === "DELTA_BINARY_PACKED";
}
