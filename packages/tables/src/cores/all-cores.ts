import { callWorkers, drive } from "#memory";
import { Meter } from "#planner";
import { DelimitedReader, type Sighting, tellSightings } from "../delimited/delimited.js";
import type { Layout } from "../delimited/layout.js";
import type { ChunkSharing } from "../parquet/parquet.js";
import { placeOfRow, TableBuilder } from "../reading/builder.js";
import type { Reading } from "../reading/reading.js";
import { CHUNK_BYTES, type ChunkJob, ChunkReader, type RowsPart } from "./chunk-reader.js";
import type { OpenFile } from "./open-file.js";
import { READ_COLUMN_CHUNKS, READ_ROWS } from "./tasks.js";

const LEAST_CHUNKS = 3;
/** So many take longer than a worker does to start, and it can start while the first is read. */
const LONG_CHUNKS = 16;
/** The same in cells of a Parquet file. */
const LONG_CELLS = 8_000_000;

/** How other threads can help, where the bytes are those of a file. */
export interface Cores {
  /** Gives undefined where they cannot. */
  readRows(layout: Layout, reading: Reading): Promise<TableBuilder | undefined>;
  readonly shareChunks: ChunkSharing;
}

export function coresFor(file: OpenFile): Cores {
  return {
    readRows: (layout, reading) => readOnAllCores(file, layout, reading),
    async shareChunks(plan, own, reading) {
      const morsels = plan.metadata.row_groups.length * plan.positions.length;
      const isLong = Number(plan.metadata.num_rows) * plan.positions.length >= LONG_CELLS;
      const job = { task: READ_COLUMN_CHUNKS, morsels, input: () => ({ file, plan }), own, isLong };
      return (await drive(meterOf(reading), job)).parts.filter((part) => part !== undefined);
    },
  };
}

/** Starts the workers, if a file of this size will keep them busy. */
export function expectBytes(size: number, threads: number | undefined): void {
  if (size >= LONG_CHUNKS * CHUNK_BYTES) callWorkers(threads);
}

function meterOf({ options: { signal, threads }, deadline }: Reading): Meter {
  return new Meter({ signal, timeout: deadline.secondsLeft, threads });
}

/**
 * Reads a large file of UTF-8 in chunks, on as many threads as pay. It gives undefined for any other file, and for one
 * with a fault in it, which the reader that goes from the top then explains.
 */
async function readOnAllCores(file: OpenFile, layout: Layout, reading: Reading): Promise<TableBuilder | undefined> {
  const { encoding = "utf-8" } = reading.options;
  const chunks = Math.ceil(file.size / CHUNK_BYTES);
  if (chunks < LEAST_CHUNKS || !/^utf-?8$/i.test(encoding)) return undefined;

  const { syntax, ...rest } = layout;
  const input = (): ChunkJob => ({
    file,
    layout: rest,
    syntax: [syntax.separator, syntax.quoting, syntax.trim, syntax.hasTuples],
    options: reading.plainOptions,
  });
  const reader = new ChunkReader(file, new DelimitedReader(layout, reading));
  const own = {
    run: (chunk: number) => reading.progress(chunk / chunks).then(() => reader.run(chunk)),
    finish: () => reader.finish(),
  };
  // One fault is enough.
  const { parts } = await drive(
    meterOf(reading),
    { task: READ_ROWS, morsels: chunks, input, own, isLong: chunks >= LONG_CHUNKS },
    1,
  );
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (parts.length > 1) return merged(parts, reader.rows.table, reading);
  tellSightings(reader.rows.sightings.values(), reading);
  return reader.rows.table;
}

/** The threads' rows in the order of the file, with their lines counted from its top. */
async function merged(parts: readonly RowsPart[], own: TableBuilder, reading: Reading): Promise<TableBuilder> {
  const table = new TableBuilder(reading, own.columns.length);
  [table.header, table.rules] = [own.header, own.rules];
  table.skipUnused();
  const places = parts.flatMap((part) => part.places.map((place) => ({ ...place, part })));
  const total = places.reduce((sum, { rows }) => sum + rows, 0);
  for (const [at, column] of own.columns.entries()) table.columns[at]?.adoptTexts(column, parts[0]?.columns[at]);
  for (const [at, column] of table.columns.entries()) column.fixed = own.columns[at]?.fixed;

  const sightings = new Map<string, Sighting>();
  let linesAbove = 0;
  for (const { part, row, rows, line, lines, lastLabel } of places.sort((left, right) => left.chunk - right.chunk)) {
    await reading.pause();
    const [rowShift, lineShift] = [table.rowCount - row, linesAbove + 1 - line];
    const within = part.stretches.filter((stretch) => stretch.row > row && stretch.row < row + rows);
    for (const stretch of [{ row, line: placeOfRow(part.stretches, row).line }, ...within]) {
      table.stretches.push({ row: stretch.row + rowShift, line: (stretch.line ?? line) + lineShift });
    }
    for (const [topic, sighting] of part.sightings) {
      const isHere = sighting.line >= line && sighting.line < line + lines;
      if (isHere && !sightings.has(topic)) sightings.set(topic, { ...sighting, line: sighting.line + lineShift });
    }
    for (const [at, cells] of part.columns.entries()) table.columns[at]?.append(cells, row, row + rows, total);
    linesAbove += lines;
    table.lastLabel = rows > 0 ? lastLabel : table.lastLabel;
  }
  table.checkSize();
  tellSightings(sightings.values(), reading);
  return table;
}
