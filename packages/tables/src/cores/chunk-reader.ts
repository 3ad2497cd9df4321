import { isUtf8 } from "node:buffer";
import { InputError } from "#hypergraph";
import type { Runner } from "#memory";
import { DelimitedReader, type Sighting } from "../delimited/delimited.js";
import type { Layout } from "../delimited/layout.js";
import type { Stretch } from "../reading/builder.js";
import type { ColumnPart } from "../reading/column-builder.js";
import { MOST_ROWS, type ReadRequest } from "../reading/options.js";
import { Reading, WrongGuess } from "../reading/reading.js";
import { RecordSyntax } from "../text/record-syntax.js";
import { PIECE_BYTES, startsWith } from "../text/text.js";
import { type OpenFile, readInto } from "./open-file.js";

export const CHUNK_BYTES = 2 ** 20;
/** A chunk is read on to the end of its last line, if that is this near. */
const LONGEST_LINE = 2 ** 16;
const SPARE_ROOM = 1.1;
const BYTE_ORDER_MARK = "\xef\xbb\xbf";
const [LF, CTRL_Z] = [10, 26];

/** All that a thread needs in order to read chunks, as plain data. */
export interface ChunkJob {
  readonly file: OpenFile;
  readonly layout: Omit<Layout, "syntax">;
  readonly syntax: ConstructorParameters<typeof RecordSyntax>;
  readonly options: ReadRequest;
}

/** Where a chunk's rows and lines are among those of the thread that read it. */
export interface ChunkPlace {
  readonly chunk: number;
  readonly row: number;
  readonly rows: number;
  readonly line: number;
  readonly lines: number;
  readonly lastLabel?: string;
}

/** What one thread has read. */
export interface RowsPart {
  readonly places: readonly ChunkPlace[];
  readonly columns: readonly ColumnPart[];
  readonly stretches: readonly Stretch[];
  readonly sightings: ReadonlyMap<string, Sighting>;
}

export function readerFor({ file, layout, syntax, options }: ChunkJob): ChunkReader {
  const rows = new DelimitedReader({ ...layout, syntax: new RecordSyntax(...syntax) }, new Reading(options), false);
  for (const column of rows.table.columns) column.isShared = true;
  return new ChunkReader(file, rows);
}

/**
 * Reads the lines that start in each chunk, trusting that the first of them starts a record. That holds if no chunk ends
 * inside quotes. One that does, or shows any other trouble, makes the reader give up.
 */
export class ChunkReader implements Runner<RowsPart | undefined> {
  private readonly places: ChunkPlace[] = [];
  private readonly buffer = Buffer.allocUnsafe(CHUNK_BYTES + LONGEST_LINE);
  private hasGivenUp = false;

  constructor(
    private readonly file: OpenFile,
    readonly rows: DelimitedReader,
  ) {}

  run(chunk: number): number {
    const { rows } = this;
    const [row, line] = [rows.table.rowCount, rows.line];
    const bytes = this.linesOf(chunk);
    // A reader that has found no row yet would take the next chunk for the top of the file.
    this.hasGivenUp ||= !bytes || !this.take(bytes, chunk === 0) || (chunk === 0 && rows.table.rowCount === 0);
    if (this.places.length === 0) {
      const expected = Math.min(
        MOST_ROWS,
        Math.ceil((SPARE_ROOM * rows.table.rowCount * this.file.size) / CHUNK_BYTES),
      );
      for (const column of rows.table.columns) column.expected = expected;
    }
    const { rowCount, lastLabel } = rows.table;
    this.places.push({ chunk, row, rows: rowCount - row, line, lines: rows.line - line, lastLabel });
    return Number(this.hasGivenUp);
  }

  finish(): RowsPart | undefined {
    const { table, sightings } = this.rows;
    if (this.hasGivenUp) return undefined;
    const columns = table.columns.map((column) => column.toPart());
    return { places: this.places, columns, stretches: table.stretches, sightings };
  }

  private linesOf(chunk: number): Buffer | undefined {
    const [from, to] = [Math.max(0, chunk * CHUNK_BYTES - 1), (chunk + 1) * CHUNK_BYTES - 1];
    const room = this.buffer.subarray(0, to - from + LONGEST_LINE);
    const bytes = room.subarray(0, readInto(room, this.file, from));
    const afterLineAt = (offset: number) =>
      bytes.indexOf(LF, offset) + 1 || (from + bytes.length === this.file.size ? bytes.length : Number.NaN);
    const [start, end] = [chunk === 0 ? 0 : afterLineAt(0), afterLineAt(to - from)];
    return start <= end && !bytes.includes(0) && bytes.at(-1) !== CTRL_Z ? bytes.subarray(start, end) : undefined;
  }

  private take(chunk: Buffer, isFirst: boolean): boolean {
    const bytes = isFirst && startsWith(chunk, BYTE_ORDER_MARK) ? chunk.subarray(BYTE_ORDER_MARK.length) : chunk;
    // Lines that end in CR alone are for the reader that goes from the top.
    if (!isUtf8(bytes) || (isFirst && /\r(?![\r\n])/.test(bytes.toString("latin1")))) return false;
    try {
      for (let start = 0, end = 0; start < bytes.length; start = end) {
        end = bytes.indexOf(LF, start + PIECE_BYTES) + 1 || bytes.length;
        this.rows.takeBytes(bytes.subarray(start, end), end === bytes.length);
      }
      return true;
    } catch (error) {
      if (error instanceof InputError || error instanceof WrongGuess) return false;
      throw error;
    }
  }
}
