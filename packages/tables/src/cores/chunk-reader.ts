import { read } from "node:fs";
import { promisify } from "node:util";
import { InputError } from "#hypergraph";
import type { Runner } from "#memory";
import { DelimitedReader, type Sighting } from "../delimited/delimited.js";
import type { Layout } from "../delimited/layout.js";
import type { Stretch } from "../reading/builder.js";
import type { ColumnPart } from "../reading/column-builder.js";
import { type Bytes, MOST_ROWS, type ReadRequest } from "../reading/options.js";
import { Reading, WrongGuess } from "../reading/reading.js";
import { RecordSyntax } from "../text/record-syntax.js";
import { PIECE_BYTES } from "../text/text.js";

export const CHUNK_BYTES = 2 ** 20;
/** A chunk is read on to the end of its last line, if that is this near. */
const LONGEST_LINE = 2 ** 16;
const SPARE_ROOM = 1.1;
const [LF, CTRL_Z] = [10, 26];

/** A file that is open. All threads of a process share its descriptor. */
export interface OpenFile {
  readonly descriptor: number;
  readonly size: number;
}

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
}

/** What one thread has read. */
export interface RowsPart {
  readonly places: readonly ChunkPlace[];
  readonly columns: readonly ColumnPart[];
  readonly stretches: readonly Stretch[];
  readonly sightings: ReadonlyMap<string, Sighting>;
}

export function bytesOfFile({ descriptor, size }: OpenFile): Bytes {
  return {
    size,
    async slice(start, end) {
      const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(end, size) - start));
      const { bytesRead } = await promisify(read)(descriptor, buffer, 0, buffer.length, start);
      return buffer.subarray(0, bytesRead);
    },
  };
}

export function readerFor({ file, layout, syntax, options }: ChunkJob): ChunkReader {
  const rows = new DelimitedReader({ ...layout, syntax: new RecordSyntax(...syntax) }, new Reading(options), false);
  return new ChunkReader(file, rows);
}

/**
 * Reads the lines that start in each chunk, trusting that the first of them starts a record. That holds if no chunk ends
 * inside quotes. One that does, or shows any other trouble, makes the reader give up.
 */
export class ChunkReader implements Runner<RowsPart | undefined> {
  private readonly places: ChunkPlace[] = [];
  private hasGivenUp = false;

  constructor(
    private readonly file: OpenFile,
    readonly rows: DelimitedReader,
  ) {}

  async run(chunk: number): Promise<number> {
    const { rows } = this;
    const [row, line] = [rows.table.rowCount, rows.line];
    const bytes = await this.linesOf(chunk);
    // A reader that has found no row yet would take the next chunk for the top of the file.
    this.hasGivenUp ||= !bytes || !this.take(bytes, chunk === 0) || (chunk === 0 && rows.table.rowCount === 0);
    if (this.places.length === 0) {
      const expected = Math.min(
        MOST_ROWS,
        Math.ceil((SPARE_ROOM * rows.table.rowCount * this.file.size) / CHUNK_BYTES),
      );
      for (const column of rows.table.columns) column.expected = expected;
    }
    this.places.push({ chunk, row, rows: rows.table.rowCount - row, line, lines: rows.line - line });
    return Number(this.hasGivenUp);
  }

  finish(): RowsPart | undefined {
    const { table, sightings } = this.rows;
    if (this.hasGivenUp) return undefined;
    const columns = table.columns.map((column) => column.toPart());
    return { places: this.places, columns, stretches: table.stretches, sightings };
  }

  private async linesOf(chunk: number): Promise<Uint8Array | undefined> {
    const [from, to] = [Math.max(0, chunk * CHUNK_BYTES - 1), (chunk + 1) * CHUNK_BYTES - 1];
    const bytes = await bytesOfFile(this.file).slice(from, to + LONGEST_LINE);
    const afterLineAt = (offset: number) =>
      bytes.indexOf(LF, offset) + 1 || (from + bytes.length === this.file.size ? bytes.length : Number.NaN);
    const [start, end] = [chunk === 0 ? 0 : afterLineAt(0), afterLineAt(to - from)];
    return start <= end && !bytes.includes(0) && bytes.at(-1) !== CTRL_Z ? bytes.subarray(start, end) : undefined;
  }

  private take(bytes: Uint8Array, isFirst: boolean): boolean {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: !isFirst });
    try {
      for (let start = 0, end = 0; start < bytes.length; start = end) {
        end = bytes.indexOf(LF, start + PIECE_BYTES) + 1 || bytes.length;
        const text = decoded(decoder, bytes.subarray(start, end));
        if (text === undefined || (isFirst && /\r(?![\r\n])/.test(text))) return false;
        this.rows.take({ text, last: end === bytes.length });
      }
      return true;
    } catch (error) {
      if (error instanceof InputError || error instanceof WrongGuess) return false;
      throw error;
    }
  }
}

function decoded(decoder: TextDecoder, bytes: Uint8Array): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}
