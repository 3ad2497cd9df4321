import type { ColumnBuilder } from "../reading/builder.js";
import { MOST_COLUMNS } from "../reading/options.js";
import type { Layout } from "./layout.js";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** So many digits are exact in a double, and so is their power of ten. Their quotient is then rounded correctly. */
const MOST_DIGITS = 15;

const cells = new Float64Array(MOST_COLUMNS);

/**
 * Takes lines for as long as they hold plain numbers alone, and returns where it stopped. Edge lists are nearly all
 * such lines, and this makes no string for them. Whatever is in any way unusual is left to the general reader.
 * Through Papa Parse alone, three million edges take 2.7 times as long.
 */
export function takeNumberRows(
  text: string,
  start: number,
  { syntax: { separator }, decimalComma }: Layout,
  columns: readonly ColumnBuilder[],
): number {
  const width = columns.length;
  const decimalPoints = !decimalComma && separator !== ".";
  const blanks = separator === "blanks";
  const separatorCode = separator.length === 1 ? separator.charCodeAt(0) : -1;

  let lineStart = start;
  while (lineStart < text.length) {
    let at = lineStart;
    let code = text.charCodeAt(at);
    for (let column = 0; column < width; column++) {
      if (blanks) {
        if (column > 0 && code !== SPACE && code !== TAB) return lineStart;
        while (code === SPACE || code === TAB) code = text.charCodeAt(++at);
      } else if (column > 0) {
        if (code !== separatorCode) return lineStart;
        code = text.charCodeAt(++at);
      }
      const negative = code === MINUS;
      if (negative) code = text.charCodeAt(++at);
      const first = at;
      const startsWithZero = code === ZERO;
      let number = 0;
      for (; code >= ZERO && code <= ZERO + 9; code = text.charCodeAt(++at)) number = number * 10 + (code - ZERO);
      if (at === first || (startsWithZero && at - first > 1)) return lineStart;
      if (code === POINT && decimalPoints) {
        let scale = 1;
        for (code = text.charCodeAt(++at); code >= ZERO && code <= ZERO + 9; code = text.charCodeAt(++at)) {
          number = number * 10 + (code - ZERO);
          scale *= 10;
        }
        if (scale === 1) return lineStart;
        number /= scale;
      }
      if (at - first > MOST_DIGITS) return lineStart;
      cells[column] = negative ? 0 - number : number;
    }
    if (code === CR) code = text.charCodeAt(++at);
    if (code !== LF) return lineStart;
    for (let column = 0; column < width; column++) columns[column]?.pushNumber(cells[column] ?? 0);
    lineStart = at + 1;
  }
  return lineStart;
}
