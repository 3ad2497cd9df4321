import type { ColumnBuilder } from "../reading/column-builder.js";
import { MOST_COLUMNS } from "../reading/options.js";
import type { RecordSyntax } from "../text/record-syntax.js";

/** An enum, because the bundler puts its numbers in place. Constants would be fetched for each character. */
enum Code {
  Tab = 9,
  Lf = 10,
  Cr = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Percent = 37,
  Minus = 45,
  Point = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Brace = 123,
}
/** So many digits are exact in a double, and so is their power of ten. Their quotient is then rounded correctly. */
const MOST_DIGITS = 15;
/** A smaller number prints with an exponent. */
const SMALLEST_PLAIN = 1e-6;
/** In place of where a cell starts: it is a number. */
const IS_NUMBER = -1;

const numbers = new Float64Array(MOST_COLUMNS);
/** An end is negated for a numeral. */
const [starts, ends] = [new Int32Array(MOST_COLUMNS), new Int32Array(MOST_COLUMNS)];

/**
 * Takes lines for as long as they are plain, and returns where it stopped. Most files are nearly all such lines, and
 * this makes no string for them. Whatever is in any way unusual is left to the general reader: a comment, an empty row,
 * padding, a quote inside a cell. `text` holds the units of `source`, and has a line end just before `end`.
 */
export function takePlainRows(
  source: string,
  text: Uint16Array,
  start: number,
  end: number,
  { separator, quoting }: RecordSyntax,
  columns: readonly ColumnBuilder[],
): number {
  const blanks = separator === "blanks";
  const single = separator === "none" ? -1 : separator.charCodeAt(0);
  if (!blanks && single >= 0 && (separator.length > 1 || single === Code.Point)) return start;
  const width = columns.length;
  const one: number = blanks ? Code.Space : single;
  const other: number = blanks ? Code.Tab : single;
  const takesQuoted = quoting === "double" && one > Code.Space;

  let lineStart = start;
  while (lineStart < end) {
    let at = lineStart;
    let code = text[at] ?? 0;
    let isEmpty = true;
    for (let column = 0; column < width; column++) {
      if (column > 0) {
        if (code !== one && code !== other) return lineStart;
        code = text[++at] ?? 0;
      }
      if (blanks) while (code === Code.Space || code === Code.Tab) code = text[++at] ?? 0;
      const isQuoted = code === Code.Quote && takesQuoted;
      if (isQuoted) code = text[++at] ?? 0;
      const cellStart = at;
      const opening = code;

      if (code === Code.Minus) code = text[++at] ?? 0;
      const first = at;
      let isNumber = code > Code.Zero || opening === Code.Zero;
      let number = 0;
      for (; code >= Code.Zero && code <= Code.Nine; code = text[++at] ?? 0) number = number * 10 + (code - Code.Zero);
      if (at === first || (at - first > 1 && text[first] === Code.Zero)) isNumber = false;
      else if (code === Code.Point) {
        let scale = 1;
        for (code = text[++at] ?? 0; code >= Code.Zero && code <= Code.Nine; code = text[++at] ?? 0) {
          number = number * 10 + (code - Code.Zero);
          scale *= 10;
        }
        number /= scale;
        isNumber = (text[at - 1] ?? 0) > Code.Zero && number >= SMALLEST_PLAIN;
      }

      const digitsEnd = at;
      if (isQuoted) while (code !== Code.Quote && code !== Code.Lf) code = text[++at] ?? 0;
      else
        while (code !== one && code !== other && (code >= Code.Space || code === Code.Tab) && code !== Code.Quote)
          code = text[++at] ?? 0;
      if (isNumber && at === digitsEnd) {
        // A longer one is kept as it is written, unless the builder finds that it prints so.
        starts[column] = at - first <= MOST_DIGITS ? IS_NUMBER : cellStart;
        ends[column] = -at;
        numbers[column] = opening === Code.Minus ? -number : number;
      } else {
        if (at === cellStart ? blanks : isUnusual(text, cellStart, at, column === 0 || blanks)) return lineStart;
        starts[column] = cellStart;
        ends[column] = at;
      }
      if (at > cellStart) isEmpty = false;
      if (isQuoted) {
        if (code !== Code.Quote) return lineStart;
        code = text[++at] ?? 0;
      }
    }
    if (code === Code.Cr) code = text[++at] ?? 0;
    if (code !== Code.Lf || isEmpty) return lineStart;
    pushRow(source, text, columns);
    lineStart = at + 1;
  }
  return lineStart;
}

function pushRow(source: string, text: Uint16Array, columns: readonly ColumnBuilder[]): void {
  for (let at = 0; at < columns.length; at++) {
    const column = columns[at];
    const start = starts[at] ?? 0;
    const end = ends[at] ?? 0;
    if (start === IS_NUMBER) column?.pushNumber(numbers[at] ?? 0);
    else if (end < 0) column?.pushCell(source.slice(start, -end));
    else column?.pushUnits(text, start, end);
  }
}

function isUnusual(text: Uint16Array, start: number, end: number, mayStartComment: boolean): boolean {
  const first = text[start] ?? 0;
  if (mayBeBlank(first) || mayBeBlank(text[end - 1] ?? 0) || first === Code.Brace) return true;
  if (!mayStartComment || first > Code.Slash) return false;
  return (
    first === Code.Hash ||
    first === Code.Percent ||
    first === Code.Slash ||
    (first === Code.Minus && text[start + 1] === Code.Minus)
  );
}

const mayBeBlank = (code: number) =>
  code <= Code.Space || (code >= 0xa0 && (code === 0xa0 || code === 0xfeff || (code >= 0x1680 && code <= 0x3000)));
