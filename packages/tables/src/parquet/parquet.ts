import { type FileMetaData, parquetMetadataAsync, parquetSchema } from "hyparquet";
import { excerpt, JaguarError } from "#hypergraph";
import type { Runner } from "#memory";
import { TableBuilder } from "../reading/builder.js";
import type { ColumnBuilder } from "../reading/column-builder.js";
import { type Bytes, MOST_ROWS } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";
import { bufferOf, type ChunkPlan, ColumnChunkReader, countChunks, type GroupsPart } from "./chunks.js";
import { fieldOf } from "./fields.js";

/** Runs a plan's chunks on this thread's runner and perhaps on others, and gives what each has read. */
export type ChunkSharing = (plan: ChunkPlan, own: Runner<GroupsPart[]>, reading: Reading) => Promise<GroupsPart[][]>;

const onOneThread: ChunkSharing = async (plan, own) => {
  for (let chunk = 0; chunk < countChunks(plan); chunk++) await own.run(chunk);
  return [own.finish()];
};

/** Reads the columns that are asked for. One that cannot be read refuses only the queries that use it. */
export async function readParquet(bytes: Bytes, reading: Reading, share = onOneThread): Promise<TableBuilder> {
  const unreadable = (what: string, cause: string) =>
    reading.error(`${what} cannot be read (${cause}); write it again, or as CSV`);
  let [metadata, table]: [FileMetaData?, TableBuilder?] = [];
  try {
    metadata = await parquetMetadataAsync(bufferOf(bytes));
    table = emptyTable(metadata, reading);
  } catch (error) {
    throw error instanceof JaguarError || !(error instanceof Error)
      ? error
      : unreadable("this Parquet file", error.message);
  }
  const sizes = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
  const rows = sizes.reduce((sum, size) => sum + size, 0);
  if (!(Math.max(rows, Number(metadata.num_rows)) <= MOST_ROWS)) throw reading.tooLarge(`more than ${MOST_ROWS} rows`);

  const positions = table.columns.flatMap((column, at) => (column.isSkipped ? [] : at));
  const plan = { metadata, positions };
  const reader = new ColumnChunkReader(bytes, plan);
  const sofar = new TableBuilder(reading);
  sofar.columns.push(...reader.columns.map(({ builder }) => builder));
  const own = {
    async run(chunk: number) {
      await reading.progress(chunk / countChunks(plan));
      sofar.checkSize();
      return reader.run(chunk);
    },
    finish: () => reader.finish(),
  };
  const threads = positions.length > 0 ? await share(plan, own, reading) : [];

  for (const [at, column] of table.columns.entries()) {
    await reading.pause();
    const parts = threads.flatMap((part) => part[positions.indexOf(at)] ?? []);
    const failure = parts.find((part) => part.failure !== undefined)?.failure;
    const name = excerpt(table.header?.[at] ?? "");
    if (failure !== undefined) {
      column.fault = unreadable(`the column ${name} of this Parquet file`, failure).message;
      reading.note(`column ${name} cannot be read`);
      while (column.length < rows) column.pushNull();
    } else if (column.isSkipped) column.length = rows;
    else merge(column, sofar.columns[positions.indexOf(at)], parts, sizes, rows);
  }
  table.checkSize();
  return table;
}

function emptyTable(metadata: FileMetaData, reading: Reading): TableBuilder {
  const fields = parquetSchema(metadata).children.map(({ element }) => fieldOf(element));
  const table = new TableBuilder(reading, fields.length);
  table.header = fields.map(({ element }) => element.name);
  table.rules = { origin: "json" };
  table.skipUnused();
  for (const [at, column] of table.columns.entries()) {
    const { type, exact, integers } = fields[at] ?? {};
    Object.assign(column, { type, exact, fixed: integers?.fixed });
  }
  return table;
}

/** The threads' row groups in the order of the file. The first part is `own`'s. */
function merge(
  column: ColumnBuilder,
  own: ColumnBuilder | undefined,
  parts: readonly GroupsPart[],
  sizes: readonly number[],
  rows: number,
): void {
  if (own?.length === rows) {
    column.takeRowsOf(own);
    return;
  }
  if (own) column.adoptTexts(own, parts[0]?.cells);
  const pieces = parts.flatMap(({ groups, cells }) => {
    let end = 0;
    return groups.map((group) => {
      const start = end;
      end += sizes[group] ?? 0;
      return { group, cells, start, end };
    });
  });
  for (const { cells, start, end } of pieces.sort((left, right) => left.group - right.group))
    column.append(cells, start, end, rows);
}
