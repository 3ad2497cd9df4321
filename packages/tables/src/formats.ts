import { InputError } from "#hypergraph";
import type { Table } from "#values";
import { DelimitedReader } from "./delimited/delimited.js";
import { guessLayout, type Layout } from "./delimited/layout.js";
import { isMatrixMarket, readMatrixMarket } from "./delimited/matrix-market.js";
import { isJson, readJson } from "./json/json.js";
import type { TableBuilder } from "./reading/builder.js";
import { finishTable } from "./reading/finish.js";
import type { Bytes, ReadRequest, TextFormat } from "./reading/options.js";
import { Reading, WrongGuess } from "./reading/reading.js";
import { startsWith, type TextPiece, textOf } from "./text/text.js";

/** Soufflé's tables. */
const FACTS: TextFormat = { separator: "\t", header: false, quoting: "none", skip: 0, trim: false };

/** Another way to read the rows of delimited text. It gives undefined where it cannot. */
export type Shortcut = (layout: Layout, reading: Reading) => Promise<TableBuilder | undefined>;

/** Reads a table in whichever format its bytes show. */
export async function readBytes(bytes: Bytes, options: ReadRequest, shortcut?: Shortcut): Promise<Table> {
  const { table, reading } = await readCells(bytes, options, shortcut);
  const finished = await finishTable(table, reading);
  reading.report();
  return finished;
}

/** The cells of a file, as yet without types, and the attempt that found them. */
export async function readCells(bytes: Bytes, given: ReadRequest, shortcut?: Shortcut) {
  checkFormat(given);
  const usual = /\.facts(?:\.gz)?$/i.test(given.name ?? "") ? FACTS : {};
  const options = { ...usual, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
  // Each wrong guess settles one option, so this ends.
  for (let reading = new Reading(options); ; ) {
    try {
      return { table: await readOnce(bytes, reading, shortcut), reading };
    } catch (error) {
      if (!(error instanceof WrongGuess)) throw error;
      reading = reading.again(error);
    }
  }
}

function checkFormat({ separator, skip }: ReadRequest): void {
  if (separator !== undefined && !/^(?:blanks|none|[^"\r\n\d-]|[^"\s\p{L}\d-]{2,3})$/u.test(separator)) {
    throw new InputError(
      `${JSON.stringify(separator)} cannot be a separator; give a character, up to three signs, blanks or none`,
    );
  }
  if (skip !== undefined && !(Number.isSafeInteger(skip) && skip >= 0))
    throw new InputError("skip takes a whole number of lines");
}

async function readOnce(bytes: Bytes, reading: Reading, shortcut?: Shortcut): Promise<TableBuilder> {
  const mark = await bytes.slice(0, Math.min(5, bytes.size));
  const isParquet =
    startsWith(mark, "PAR1") && (mark[4] ?? 0) < 32 && !"\t\r\n".includes(String.fromCharCode(mark[4] ?? 10));
  if (isParquet || reading.extension === "parquet")
    return (await import("./parquet/parquet.js")).readParquet(bytes, reading);

  const { start, pieces } = await withStart(textOf(bytes, reading));
  if (isMatrixMarket(start)) return readMatrixMarket(start, pieces, reading);
  if (isJson(start, reading)) return readJson(start, pieces, reading);
  if (/^\s*<(?:\?xml|!doctype|html)/i.test(start))
    throw reading.error("this is XML or a web page; give the table as CSV");
  if (start.startsWith("version https://git-lfs"))
    throw reading.error("this is a Git LFS pointer; fetch the file with git lfs pull");

  const layout = guessLayout(start, reading);
  return (await shortcut?.(layout, reading)) ?? new DelimitedReader(layout, reading).readAll(pieces);
}

/** The whole lines at the start of a text, to guess from, and all of its pieces. */
async function withStart(rest: AsyncGenerator<TextPiece>) {
  const next = await rest.next();
  const first = next.done ? { text: "", last: true } : next.value;
  const wholeLines = first.last ? "" : first.text.slice(0, first.text.lastIndexOf("\n") + 1);
  async function* pieces() {
    try {
      yield first;
      yield* rest;
    } finally {
      await rest.return(undefined);
    }
  }
  return { start: wholeLines || `${first.text}\n`, pieces: pieces() };
}
