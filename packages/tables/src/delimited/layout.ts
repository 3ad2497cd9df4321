import type { DecimalMark } from "#values";
import { looksNumeric, withDecimalPoint } from "../reading/cells.js";
import type { Reading } from "../reading/reading.js";
import type { RecordSyntax } from "../text/record-syntax.js";
import { COMMENT, fits, isRule, type SampleRow, sampleOf } from "../text/sample.js";
import { mayBeCounts } from "./counts.js";
import {
  couldBeNames,
  guessHeader,
  hasExpectedNames,
  isNumericColumn,
  namesPeriods,
  standsOverNumbers,
} from "./guess-header.js";
import { guessSyntax } from "./guess-syntax.js";

const MOST_TITLE_LINES = 20;
const MOST_FIXED_PLACES = 12;

/** Where a table starts in its file, and how its rows are written. */
export interface Layout {
  readonly syntax: RecordSyntax;
  readonly width: number;
  /** The line of the header, or else of the first row. */
  readonly firstLine: number;
  readonly hasHeader: boolean;
  /** From the header, or from a comment such as `# FromNodeId ToNodeId`. */
  readonly names?: readonly string[];
  /** The decimal mark that the first rows show, and the one that the separator suggests. */
  readonly decimal?: DecimalMark;
  readonly usualDecimal?: DecimalMark;
  /** For each column whose numbers all have so many places, zeros included, that number. Else 0. */
  readonly places?: readonly number[];
  /** The line of the first row, if that may hold the counts of a graph. */
  readonly countsLine?: number;
  /** Whether a line such as `#fff,white` is a row. In a column of numbers it is a comment. */
  readonly keepsMarkedRows: boolean;
}

/** Guesses the layout from the start of a file, which ends with a line end. */
export function guessLayout(text: string, reading: Reading): Layout {
  const declared = /^"?sep=(.)"?\r*\n/i.exec(text)?.[1];
  const skip = reading.options.skip ?? (declared ? 1 : 0);
  const { syntax, width: usualWidth } = guessSyntax(text, skip, declared, reading);
  const sample = sampleOf(text, skip, syntax).filter((row) => !isRule(row.text));
  const unmarked = sample.filter((row) => !row.marked);
  const width = withoutTrailingSeparator(unmarked, usualWidth);

  const hasTags = sample.some(
    ({ cells }) => cells.length === width && cells.slice(1).some((cell) => /^#\p{L}/u.test(cell)),
  );
  const keepsMarkedRows = (syntax.separator !== "blanks" || hasTags) && !isNumericColumn(cellsOf(unmarked.slice(1)), 0);
  const candidates = sample.filter((row) => !row.marked || (keepsMarkedRows && isTight(row) && fits(row.cells, width)));
  const titles = reading.options.skip === undefined ? countTitles(candidates, width, reading) : 0;
  const [first, ...below] = candidates.slice(titles);
  const comment = sample.findLast((row) => row.marked && row.line < (first?.line ?? Number.POSITIVE_INFINITY));
  const names = comment && reading.options.header !== false ? namesIn(comment, syntax, width) : undefined;

  if (width === 1) noteOneColumn(candidates, reading);

  const usual = syntax.separator !== "blanks" && !(names && reading.extension !== "csv");
  const hasHeader = first
    ? guessHeader(first.cells.slice(0, width), cellsOf(below), first.line, usual, reading)
    : false;
  // In a single column a blank line is a row, even the first.
  const firstLine = (hasHeader || titles > 0 || comment ? first?.line : undefined) ?? (comment?.line ?? skip) + 1;
  const marks = guessDecimalMark(cellsOf(candidates.slice(titles)), syntax, reading);
  const places = Array.from({ length: width }, (_, at) =>
    marks.usualDecimal === "point" ? fixedPlaces(cellsOf(below), at) : 0,
  );
  const countsLine =
    !hasHeader && width > 1 && mayBeCounts(candidates.slice(titles), reading) ? first?.line : undefined;
  const header = first?.cells
    .slice(0, width)
    .map((cell, at) => (at === 0 ? cell.replace(/^# ?(?=\w)/, "") : cell).trim());
  // No row may be longer than the header.
  const columns = reading.options.shortRows === "pad" && hasHeader && header ? header.length : width;
  return {
    syntax,
    width: columns,
    firstLine,
    hasHeader,
    names: hasHeader ? header : names,
    ...marks,
    places,
    countsLine,
    keepsMarkedRows,
  };
}

const cellsOf = (rows: readonly SampleRow[]) => rows.map((row) => row.cells);
const filled = (row: SampleRow) => row.cells.filter((cell) => cell.trim() !== "");

function fixedPlaces(rows: readonly (readonly string[])[], at: number): number {
  const numerals = rows.map((row) => row[at] ?? "").filter((cell) => /\d/.test(cell));
  const [places = 0, ...others] = numerals.map((cell) => /^-?\d+\.(\d+)$/.exec(cell)?.[1]?.length ?? 0);
  return others.every((other) => other === places) &&
    numerals.some((cell) => cell.endsWith("0")) &&
    places <= MOST_FIXED_PLACES
    ? places
    : 0;
}

/** `#tag` may be data, where `# words` and `#----` are not. */
const isTight = (row: SampleRow) => /^[#%][\p{L}\p{N},;|\t]|^\/\/\w/u.test(row.text);

/** Some programs end each row, but not the header, with a separator. */
function withoutTrailingSeparator([first, ...rest]: readonly SampleRow[], width: number): number {
  const shorter = first?.cells.length === width - 1 && width > 2;
  return shorter && rest.every(({ cells }) => fits(cells, width - 1)) ? width - 1 : width;
}

/** How many rows above the table are a title. In doubt there is none, and a row of the wrong width is refused later. */
function countTitles(rows: readonly SampleRow[], width: number, reading: Reading): number {
  const isClearHeader = (at: number) => {
    const [cells, below] = [rows[at]?.cells ?? [], cellsOf(rows.slice(at + 1))];
    return (
      hasExpectedNames(cells, reading) ||
      (couldBeNames(cells) && standsOverNumbers(cells, below)) ||
      namesPeriods(cells, below)
    );
  };
  // A heading over several columns leaves empty cells after it.
  const isHeading = (row: SampleRow) => row.followedBy !== "row" || row.cells.slice(1, width).includes("");
  const startsTable = (row: SampleRow, at: number) =>
    fits(row.cells, width) &&
    filled(row).length >= Math.min(2, width) &&
    !(isHeading(row) && isClearHeader(at + 1) && !hasExpectedNames(row.cells, reading));
  const count = rows.slice(0, MOST_TITLE_LINES + 1).findIndex(startsTable);
  const [titles, start] = [rows.slice(0, count), rows[count]];
  if (count <= 0 || !start) return 0;

  const isProse = (row: SampleRow) => !filled(row).every(looksNumeric);
  const standsApart = (row: SampleRow) =>
    row.followedBy !== "row" || row.cells.length === 1 || (filled(row).length === 1 && /\S \S/.test(row.text));
  const aboveHeader = couldBeNames(start.cells) && count + 1 < rows.length;
  const overNumbers = isNumericColumn(cellsOf(rows.slice(count)), 0);
  const isNoRow = (row: SampleRow) => !fits(row.cells, width) || (overNumbers && row.followedBy !== "row");
  const aboveData = !couldBeNames(start.cells) && titles.every(isNoRow);
  const evident = titles.every((row) => isProse(row) && standsApart(row)) && reading.expectedWidth !== 1;
  const clear = isClearHeader(count) && !titles.some((row) => row.cells.length > 1 && !isProse(row));
  if (!clear && !(evident && (aboveHeader || aboveData))) return 0;

  const lines = count === 1 ? `line ${titles[0]?.line}` : `lines ${titles[0]?.line} to ${titles.at(-1)?.line}`;
  reading.note(`${lines} skipped as a title (else ${reading.flag("skip", "LINES")})`);
  return count;
}

function namesIn(comment: SampleRow, syntax: RecordSyntax, width: number): string[] | undefined {
  const text = comment.text.replace(COMMENT, "").trimStart();
  const readings = [syntax.cells(text), text.trim().split(/\s+/), comment.cells].map((cells) =>
    cells?.map((cell) => cell.trim()),
  );
  const spaced = syntax.separator === "blanks" || syntax.separator === "\t";
  const isName = (cell: string) =>
    cell === "#" ? syntax.separator !== "blanks" : /^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(cell);
  // A separator may end each line, the comment too.
  const areNames = (cells: string[]) =>
    cells.every((cell, at) => isName(cell) || (at > 1 && at === width - 1 && !cell));
  return readings.find((cells, at) => (at !== 1 || spaced) && cells?.length === width && areNames(cells));
}

/** Lines that stay whole, although most have a sign or numbers in them, may have a separator that is not tried. */
function noteOneColumn(rows: readonly SampleRow[], reading: Reading): void {
  if (reading.options.separator !== undefined || reading.expectedWidth === 1) return;
  const divided = rows.filter(({ text }) => /\d \d|\S(?:[:^~\p{Cc}]| -[->] )[\p{L}\d]/u.test(text));
  if (divided.length > rows.length / 2) {
    reading.note(`each line read as one cell (else ${reading.flag("separator", "CHARACTER")})`);
  }
}

/** Spreadsheets separate with semicolons where the comma is the decimal mark. */
function guessDecimalMark(
  rows: readonly (readonly string[])[],
  { separator }: RecordSyntax,
  reading: Reading,
): Pick<Layout, "decimal" | "usualDecimal"> {
  if (reading.options.decimal) return {};
  const cells = rows.flat();
  const hasPoints = () => cells.some((cell) => /^-?\d+\.\d+$/.test(cell) && withDecimalPoint(cell) === cell);
  if (separator === "," || hasPoints()) return { usualDecimal: "point" };
  if (separator !== ";") return {};
  const withComma = cells.find((cell) => cell.includes(",") && withDecimalPoint(cell) !== cell);
  if (!withComma) return { usualDecimal: "comma" };
  reading.note(`"${withComma}" read as ${withDecimalPoint(withComma)} (else ${reading.flag("decimal", "point")})`);
  return { decimal: "comma" };
}
