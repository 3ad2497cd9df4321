import { excerpt, folded, listed } from "#hypergraph";
import { isUsualMark } from "#values";
import { isNullMarker, looksNumeric } from "../reading/cells.js";
import type { Reading } from "../reading/reading.js";
import { isTuple } from "../text/tuples.js";

type SampledCells = readonly string[];

const isWord = (cell: string) => !isNullMarker(cell.trim()) && !looksNumeric(cell) && !isTuple(cell);
const isYear = (cell: string) => /^(?:19|20)\d\d$/.test(cell.trim());
const isPeriod = (cell: string) => /^(?:(?:19|20)\d\d(?:-\d\d){0,2}|\d\d?\/\d\d?\/(?:\d\d){1,2})$/.test(cell.trim());

/** Whether a row could name columns. Spreadsheets leave the first name, or the last ones, empty. */
export function couldBeNames(row: SampledCells): boolean {
  const named = row.slice(row[0]?.trim() ? 0 : 1, row.findLastIndex((cell) => cell.trim() !== "") + 1);
  return named.length > 0 && named.every(isWord);
}

/** Whether a row is a header beyond doubt: it has no number, and a word in it stands over numbers. */
export function standsOverNumbers(row: SampledCells, below: readonly SampledCells[]): boolean {
  const overNumbers = (cell: string, at: number) => isWord(cell) && isNumericColumn(below, at);
  return row.some(overNumbers) && row.every((cell) => !looksNumeric(cell) || isYear(cell));
}

export function isNumericColumn(rows: readonly SampledCells[], at: number): boolean {
  const cells = rows.map((row) => row[at] ?? "").filter((cell) => !isUsualMark(cell));
  return cells.length > 0 && cells.filter(looksNumeric).length >= 0.9 * cells.length;
}

/** Whether a row has all the names that the schema declares, or that the query reads. */
export function hasExpectedNames(
  row: SampledCells,
  { options: { schema, only = [], wanted = only } }: Reading,
): boolean {
  const names = new Set(row.map((cell) => folded(cell.trim())));
  const expected = schema?.columns.map(({ name }) => name) ?? wanted;
  return expected.length > 0 && expected.every((name) => names.has(folded(name)));
}

/** Whether a row has words and then years, months or days, over cells that are mostly none. Separators may end it. */
export function namesPeriods(row: SampledCells, below: readonly SampledCells[], fewest = 2): boolean {
  const names = row.slice(0, row.findLastIndex((cell) => cell.trim() !== "") + 1);
  const periods = names.flatMap((cell, at) => (isPeriod(cell) ? at : []));
  const under = below.flatMap((cells) => periods.map((at) => cells[at] ?? "")).filter((cell) => !isUsualMark(cell));
  const isShaped = names.some(isWord) && names.every((cell) => isWord(cell) || isPeriod(cell));
  return (
    isShaped &&
    periods.length >= fewest &&
    below.length > 0 &&
    under.filter(isPeriod).length < Math.max(1, under.length / 2)
  );
}

/** Headers that words over numbers do not give away: an edge list's usual names, years, and pandas' `,0,1`. */
function isUsualHeader(first: SampledCells, below: readonly SampledCells[]): boolean {
  return (
    /^(?:source,target|source,destination|src,dst|src,dest|from,to)(?:,|$)/i.test(first.join(",")) ||
    namesPeriods(first, below) ||
    (first.length > 1 && below[0]?.[0] === "0" && first.every((cell, at) => cell === (at === 0 ? "" : `${at - 1}`)))
  );
}

/** Whether the first row names the columns. `usual` is the guess for a table of words alone, where nothing tells. */
export function guessHeader(
  first: SampledCells,
  below: readonly SampledCells[],
  line: number,
  usual: boolean,
  reading: Reading,
): boolean {
  const { header, schema, wanted } = reading.options;
  if (header !== undefined) return header;
  if (hasExpectedNames(first, reading)) return true;

  const overDeclaredNumbers = couldBeNames(first) && schema?.columns.some(({ numeric }) => numeric);
  if (overDeclaredNumbers || (standsOverNumbers(first, below) && !first.some(isYear))) return true;

  const repeated =
    new Set(first).size < first.length || below.some((row) => row.some((cell) => isWord(cell) && first.includes(cell)));
  const hasGap = first.some((cell, at) => at > 0 && cell === "" && below.some((row) => row[at]));
  const needsNames = wanted !== undefined && !schema;
  const guess =
    isUsualHeader(first, below) ||
    standsOverNumbers(first, below) ||
    (needsNames && namesPeriods(first, below, 1)) ||
    (couldBeNames(first) && (needsNames || (usual && !repeated && !hasGap)));
  if (!guess && !first.some(isWord)) return false;
  const row = `line ${line} (${excerpt(listed(first, 4))})`;
  reading.note(
    `${row} taken as ${guess ? "the header" : "data"} (else ${reading.flag("header", guess ? "no" : "yes")})`,
  );
  return guess;
}
