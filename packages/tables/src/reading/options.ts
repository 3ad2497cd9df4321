import type { StopOptions } from "#hypergraph";
import type { TableSchema } from "#sql";
import type { TypeOptions } from "#values";

/** How a text file is written. Whatever is left out is guessed. */
export interface TextFormat {
  /** Whether the first row names the columns. */
  readonly header?: boolean;
  /** One character, up to three signs such as "::", "blanks" for any run of spaces and tabs, or "none" for a single column. */
  readonly separator?: string;
  /** How a quote is written inside quotes. With "none", a quote is a character like any other. */
  readonly quoting?: "double" | "backslash" | "none";
  /** A name that TextDecoder knows, such as "windows-1250". */
  readonly encoding?: string;
  /** How many lines stand above the table. */
  readonly skip?: number;
  /** Whether to drop the blanks around text. */
  readonly trim?: boolean;
  /** The decimal mark of numbers. Given here, it also makes the other mark one of thousands. */
  readonly decimal?: "point" | "comma";
  /** Whether a row of empty cells is a row of nulls, as it is by default. */
  readonly emptyRows?: "keep" | "skip";
  /** With "pad", the cells that a row leaves out at its end are null. By default such a row is refused. */
  readonly shortRows?: "pad" | "refuse";
}

/** How to read a table. */
export interface ReadOptions extends TextFormat, TypeOptions, StopOptions {
  /** The file's name. Messages use it, and its extension settles close guesses. */
  readonly name?: string;
  /** Names the columns by position, whatever the header says. */
  readonly schema?: TableSchema;
  /** Reads only the columns of these names, and gives them in this order. */
  readonly only?: readonly string[];
  /** The most threads that may read a large file. By default, all cores. */
  readonly threads?: number;
  /** Receives one line that tells what was guessed, if anything was. */
  readonly onNote?: (note: string) => void;
}

/** What the command knows besides. */
export interface ReadRequest extends ReadOptions {
  /** The relation's name, for the flags that messages suggest. */
  readonly relation?: string;
  /** How many columns the query reads by position. */
  readonly arity?: number;
  /** The columns that the query reads by name. An empty list says that it needs names, without saying which. */
  readonly wanted?: readonly string[];
  /** The columns to read, by name or by position. The others keep their places, but have no cells. */
  readonly used?: readonly (string | number)[];
  /** In place of that, for a later file of a table: the folded names of the columns that the first one left unread. */
  readonly unused?: readonly string[];
  /** Only the header is sought, so the reading may stop after the first rows. */
  readonly isPreview?: boolean;
  /** What becomes of empty rows, with a note, unless `emptyRows` settles it. */
  readonly usualEmptyRows?: TextFormat["emptyRows"];
  /** The most bytes that the table may take. */
  readonly memory?: number;
  /** Called after each piece of the file. It may throw to stop the reading. */
  readonly onProgress?: (fraction: number) => void;
  /** Called before the table's texts take about so many bytes of the heap. It may throw too. */
  readonly onTexts?: (bytes: number) => void;
}

/** Bytes that can be read in pieces, and more than once. */
export interface Bytes {
  readonly size: number;
  slice(start: number, end: number): Promise<Uint8Array>;
}

export const bytesInMemory = (bytes: Uint8Array): Bytes => ({
  size: bytes.length,
  slice: async (start, end) => bytes.subarray(start, end),
});

export const MOST_COLUMNS = 10_000;
export const MOST_ROWS = 100_000_000;
export const MOST_RECORD_CHARACTERS = 2 ** 25;
