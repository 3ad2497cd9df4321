import { InputError } from "#hypergraph";
import type { Table } from "#values";
import type { Cores } from "./cores/all-cores.js";
import { checkCounts } from "./delimited/counts.js";
import { DelimitedReader } from "./delimited/delimited.js";
import { guessLayout } from "./delimited/layout.js";
import { isMatrixMarket, readMatrixMarket } from "./delimited/matrix-market.js";
import { isDimacs, readDimacs } from "./graphs/dimacs.js";
import { isPajek, readPajek } from "./graphs/pajek.js";
import { isJson, readJson } from "./json/json.js";
import { TableBuilder } from "./reading/builder.js";
import { finishTable } from "./reading/finish.js";
import type { Bytes, ReadRequest, TextFormat } from "./reading/options.js";
import { Reading, WrongGuess } from "./reading/reading.js";
import { startsWith, type TextPiece, textOf } from "./text/text.js";

/** Soufflé's tables. */
const FACTS: TextFormat = { separator: "\t", header: false, quoting: "none", skip: 0, trim: false };

type TextReader = (start: string, pieces: AsyncIterable<TextPiece>, reading: Reading) => Promise<TableBuilder>;

/** The formats that the start of a text gives away. Any other text is delimited, as is one whose separator is given. */
const READERS: readonly (readonly [(start: string, reading: Reading) => boolean, TextReader])[] = [
  [isMatrixMarket, readMatrixMarket],
  [isJson, readJson],
  [(start, { options }) => options.separator === undefined && !options.skip && isDimacs(start), readDimacs],
  [isPajek, readPajek],
];

const AS_EDGE_LIST = "which is not read; write its edges as an edge list, as CSV or as Pajek";
const REFUSED: readonly (readonly [start: RegExp, cause: string])[] = [
  [/^\s*(?:<[?!][^>]*>\s*)*<graphml\b/i, `this is a graph in GraphML, ${AS_EDGE_LIST}`],
  [/^\s*(?:<[?!][^>]*>\s*)*<gexf\b/i, `this is a graph in GEXF, ${AS_EDGE_LIST}`],
  [/^\s*(?:(?:#|Creator\s|Version\s).*\n\s*)*graph\s*\[/, `this is a graph in GML, ${AS_EDGE_LIST}`],
  [
    /^\s*(?:(?:#.*\n|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)\s*)*(?:strict\s+)?(?:di)?graph(?:\s+\w+|\s*"[^"]*")?\s*\{/i,
    `this is a graph in DOT, ${AS_EDGE_LIST}`,
  ],
  [/^\s*<(?:\?xml|!doctype|html)/i, "this is XML or a web page; give the table as CSV"],
  [/^version https:\/\/git-lfs/, "this is a Git LFS pointer; fetch the file with git lfs pull"],
];
/** The marks of those formats stand so near the start. */
const MARKED_CHARACTERS = 2 ** 13;

/** Reads a table in whichever format its bytes show. */
export async function readBytes(bytes: Bytes, options: ReadRequest, cores?: Cores): Promise<Table> {
  const { table, reading } = await readCells(bytes, options, cores);
  const finished = await finishTable(table, reading);
  reading.report();
  return finished;
}

/** The cells of a file, as yet without types, and the attempt that found them. */
export async function readCells(bytes: Bytes, given: ReadRequest, cores?: Cores) {
  checkFormat(given);
  const usual = /\.facts(?:\.gz)?$/i.test(given.name ?? "") ? FACTS : {};
  const options = { ...usual, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
  // Each wrong guess settles one option, so this ends.
  for (let reading = new Reading(options); ; ) {
    try {
      return { table: await readOnce(bytes, reading, cores), reading };
    } catch (error) {
      if (!(error instanceof WrongGuess)) throw error;
      reading = reading.again(error);
    }
  }
}

function checkFormat({ separator, skip, only, shortRows }: ReadRequest): void {
  if (only !== undefined && !(Array.isArray(only) && only.length > 0 && only.every((name) => typeof name === "string")))
    throw new InputError('only takes an array of one or more column names, such as ["id"]');
  if (separator !== undefined && !/^(?:blanks|none|[^"\r\n\d-]|[^"\s\p{L}\d-]{2,3})$/u.test(separator)) {
    throw new InputError(
      `${JSON.stringify(separator)} cannot be a separator; give a character, up to three signs, blanks or none`,
    );
  }
  if (shortRows !== undefined && shortRows !== "pad" && shortRows !== "refuse")
    throw new InputError('shortRows takes "pad" or "refuse"');
  if (skip !== undefined && !(Number.isSafeInteger(skip) && skip >= 0))
    throw new InputError("skip takes a whole number of lines");
}

async function readOnce(bytes: Bytes, reading: Reading, cores?: Cores): Promise<TableBuilder> {
  const mark = await bytes.slice(0, Math.min(5, bytes.size));
  const isParquet =
    startsWith(mark, "PAR1") && (mark[4] ?? 0) < 32 && !"\t\r\n".includes(String.fromCharCode(mark[4] ?? 10));
  if (isParquet || reading.extension === "parquet")
    return (await import("./parquet/parquet.js")).readParquet(bytes, reading, cores?.shareChunks);

  const { start, pieces } = await withStart(textOf(bytes, reading));
  const { isPreview } = reading.options;
  const [, readWhole] = READERS.find(([fits]) => fits(start, reading)) ?? [];
  if (readWhole) return isPreview ? new TableBuilder(reading) : readWhole(start, pieces, reading);
  const [, refusal] = REFUSED.find(([mark]) => mark.test(start.slice(0, MARKED_CHARACTERS))) ?? [];
  if (refusal) throw reading.error(refusal);

  const layout = guessLayout(start, reading);
  if (isPreview) return new DelimitedReader(layout, reading).readStart(start);
  const wanted = layout.countsLine === undefined ? reading : reading.withAllColumns();
  const table = (await cores?.readRows(layout, wanted)) ?? (await new DelimitedReader(layout, wanted).readAll(pieces));
  if (layout.countsLine !== undefined) checkCounts(table, layout.countsLine, layout.syntax.separator, reading);
  return table;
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
