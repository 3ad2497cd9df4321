import { drive } from "#memory";
import { Meter } from "#planner";
import { DelimitedReader, type Sighting, tellSightings } from "../delimited/delimited.js";
import type { Layout } from "../delimited/layout.js";
import { placeOfRow, TableBuilder } from "../reading/builder.js";
import type { Reading } from "../reading/reading.js";
import { CHUNK_BYTES, type ChunkJob, ChunkReader, type OpenFile, type RowsPart } from "./chunk-reader.js";
import { READ_ROWS } from "./tasks.js";

const LEAST_CHUNKS = 3;

/**
 * Reads a large file of UTF-8 in chunks, on as many threads as pay. It gives undefined for any other file, and for one
 * with a fault in it, which the reader that goes from the top then explains.
 */
export async function readOnAllCores(
  file: OpenFile,
  layout: Layout,
  reading: Reading,
): Promise<TableBuilder | undefined> {
  const {
    name,
    relation,
    quoting,
    trim,
    emptyRows,
    usualEmptyRows,
    memory,
    encoding = "utf-8",
    signal,
    threads,
  } = reading.options;
  const meter = new Meter({ signal, timeout: reading.deadline.secondsLeft, threads });
  const chunks = Math.ceil(file.size / CHUNK_BYTES);
  if (chunks < LEAST_CHUNKS || !/^utf-?8$/i.test(encoding)) return undefined;

  const { syntax, ...rest } = layout;
  const input = (): ChunkJob => ({
    file,
    layout: rest,
    syntax: [syntax.separator, syntax.quoting, syntax.trim],
    options: { name, relation, quoting, trim, emptyRows, usualEmptyRows, memory },
  });
  const reader = new ChunkReader(file, new DelimitedReader(layout, reading));
  const own = {
    run: (chunk: number) => reading.progress(chunk / chunks).then(() => reader.run(chunk)),
    finish: () => reader.finish(),
  };
  // One fault is enough.
  const { parts } = await drive(meter, { task: READ_ROWS, morsels: chunks, input, own }, 1);
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (parts.length > 1) return merged(parts, reader.rows.table, reading);
  tellSightings(reader.rows.sightings.values(), reading);
  return reader.rows.table;
}

/** The threads' rows in the order of the file, with their lines counted from its top. */
async function merged(parts: readonly RowsPart[], own: TableBuilder, reading: Reading): Promise<TableBuilder> {
  const table = new TableBuilder(reading, own.columns.length);
  [table.header, table.rules] = [own.header, own.rules];
  const places = parts.flatMap((part) => part.places.map((place) => ({ ...place, part })));
  const total = places.reduce((sum, { rows }) => sum + rows, 0);
  for (const [at, column] of own.columns.entries()) table.columns[at]?.adoptTexts(column, parts[0]?.columns[at]);

  const sightings = new Map<string, Sighting>();
  let linesAbove = 0;
  for (const { part, row, rows, line, lines } of places.sort((left, right) => left.chunk - right.chunk)) {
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
  }
  table.checkSize();
  tellSightings(sightings.values(), reading);
  return table;
}
