import type { ColumnBuilder } from "../reading/column-builder.js";
import type { RecordSyntax } from "../text/record-syntax.js";
import { BLOCK_BYTES, findMarks } from "./marks.js";
import type { TextBuffer } from "./text-buffer.js";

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
  LastAscii = 127,
}
/** So many digits are exact in a double, and so is their power of ten. Their quotient is then rounded correctly. */
const MOST_DIGITS = 15;
/** A smaller number prints with an exponent. */
const SMALLEST_PLAIN = 1e-6;
/** Marks are found for so many blocks at a time. A longer line is not plain. */
const MOST_BLOCKS = 2 ** 11;

/**
 * Takes lines for as long as they are plain. Most files are nearly all such lines, and this makes no string for them.
 * Whatever is in any way unusual is left to the general reader: a comment, an empty row, padding, a quote inside a cell.
 */
export class PlainRows {
  /** Whether the blanks around a cell belong to it, and need no note. */
  keepsBlanks = false;
  private readonly isPossible: boolean;
  private readonly byBlanks: boolean;
  private readonly takesQuoted: boolean;
  /** The characters that separate cells, or -1. */
  private readonly one: number;
  private readonly other: number;
  private readonly sought: readonly [number, number, number, number];
  private readonly read: Int32Array;
  /** What a fixed-point number counts in, for each column. */
  private readonly powers: Float64Array;
  /** The cells of the row at hand, without their quotes. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  /** Where the separators, quotes and line ends are, and after them a byte that is none. */
  private marks = new Int32Array(0);
  private nextMark = 0;
  private markedEnd = 0;

  constructor(
    { separator, quoting, hasTuples }: RecordSyntax,
    private readonly columns: readonly ColumnBuilder[],
  ) {
    this.byBlanks = separator === "blanks";
    this.one = this.byBlanks ? Code.Space : separator === "none" ? -1 : separator.charCodeAt(0);
    this.other = this.byBlanks ? Code.Tab : this.one;
    const isSingle = this.byBlanks || this.one < 0 || (separator.length === 1 && this.one <= Code.LastAscii);
    this.isPossible = isSingle && !hasTuples;
    this.takesQuoted = quoting === "double" && this.one > Code.Space;
    const orLineEnd = (code: number) => (code < 0 ? Code.Lf : code);
    this.sought = [orLineEnd(this.one), orLineEnd(this.other), Code.Lf, quoting === "none" ? Code.Lf : Code.Quote];
    this.read = Int32Array.from(columns.flatMap((column, at) => (column.isSkipped ? [] : at)));
    this.powers = Float64Array.from(columns, ({ fixed }) => 10 ** (fixed?.scale ?? 0));
    [this.starts, this.ends] = [new Int32Array(columns.length), new Int32Array(columns.length)];
  }

  /** Call it when the buffer holds another text. */
  forgetMarks(): void {
    this.markedEnd = 0;
  }

  /** Takes the plain lines from an offset on, and gives where it stopped. */
  take(text: TextBuffer, start: number): number {
    if (!this.isPossible || start >= text.length) return start;
    if (start >= this.markedEnd) this.mark(text, start);
    while ((this.marks[this.nextMark] ?? start) < start) this.nextMark++;
    const before = this.nextMark;
    let [at, rows] = [start, 0];
    for (let next = this.cut(text.bytes, at); next >= 0 && this.isPlain(text.bytes); next = this.cut(text.bytes, at)) {
      this.push(text);
      at = next;
      rows++;
    }
    if (rows > 0) for (const column of this.columns) if (column.isSkipped) column.length += rows;
    // The marks of the line that was not taken may have been passed.
    while (this.nextMark > before && (this.marks[this.nextMark - 1] ?? 0) >= at) this.nextMark--;
    return at;
  }

  private mark({ words, length }: TextBuffer, start: number): void {
    const first = Math.floor(start / BLOCK_BYTES);
    const end = Math.min(first + MOST_BLOCKS, Math.ceil(length / BLOCK_BYTES));
    if (this.marks.length <= BLOCK_BYTES * (end - first)) this.marks = new Int32Array(2 * BLOCK_BYTES * (end - first));
    this.marks[findMarks(words, first, end, this.sought, this.marks)] = length;
    [this.nextMark, this.markedEnd] = [0, BLOCK_BYTES * end];
  }

  /** Finds the cells of the line that starts here. Gives where the next one starts, or -1 if they are not the table's. */
  private cut(bytes: Uint8Array, lineStart: number): number {
    const { marks, starts, ends, one, other, byBlanks } = this;
    const bare = byBlanks ? -1 : one;
    const last = starts.length - 1;
    let mark = this.nextMark;
    let at = lineStart;
    let code = one;
    for (let column = 0; column <= last; column++) {
      if (code !== one && code !== other) return -1;
      let stop = marks[mark++] ?? 0;
      code = bytes[stop] ?? 0;
      // Most cells end at a separator, and need no other test.
      for (; code === bare && column < last; code = bytes[stop] ?? 0) {
        starts[column] = at;
        ends[column++] = stop;
        at = stop + 1;
        stop = marks[mark++] ?? 0;
      }
      for (; byBlanks && stop === at && (code === one || code === other); code = bytes[stop] ?? 0) {
        at++;
        stop = marks[mark++] ?? 0;
      }
      let end = stop;
      if (code === Code.Quote) {
        if (stop !== at++ || !this.takesQuoted) return -1;
        do end = marks[mark++] ?? 0;
        while (bytes[end] === one);
        if (bytes[end] !== Code.Quote) return -1;
        stop = marks[mark++] ?? 0;
        code = bytes[stop] ?? 0;
        if (stop !== end + (code === Code.Lf && bytes[end + 1] === Code.Cr ? 2 : 1)) return -1;
      } else if (code === Code.Lf && end > at && bytes[end - 1] === Code.Cr) end--;
      starts[column] = at;
      ends[column] = end;
      at = stop + 1;
    }
    if (code === one || code === other) {
      // A separator may end the line.
      if (bytes[at] === Code.Cr) at++;
      code = marks[mark++] === at ? (bytes[at++] ?? 0) : 0;
    }
    this.nextMark = mark;
    return code === Code.Lf ? at : -1;
  }

  private isPlain(bytes: Uint8Array): boolean {
    const { starts, ends, read, byBlanks, keepsBlanks } = this;
    const last = starts.length - 1;
    const lastStart = starts[last] ?? 0;
    const lastEnd = ends[last] ?? 0;
    if (lastEnd > lastStart ? bytes[lastStart] === Code.Brace || bytes[lastEnd - 1] === Code.Cr : byBlanks)
      return false;
    for (let column = byBlanks ? last : 0; column >= 0; column--) {
      const start = starts[column] ?? 0;
      if (start < (ends[column] ?? 0) && mayStartComment(bytes, start)) return false;
    }
    let filled = 0;
    while (filled <= last && (starts[filled] === ends[filled] || isBlankAt(bytes, starts[filled] ?? 0))) filled++;
    if (filled > last) return false;
    for (let next = 0; next < read.length && !keepsBlanks; next++) {
      const start = starts[read[next] ?? 0] ?? 0;
      const end = ends[read[next] ?? 0] ?? 0;
      const isPadded = start < end && (isBlankAt(bytes, start) || isBlankAt(bytes, end - 1));
      if (isPadded && !(this.takesQuoted && bytes[end] === Code.Quote)) return false;
    }
    return true;
  }

  private push(text: TextBuffer): void {
    const { starts, ends, read, columns, powers } = this;
    const { bytes } = text;
    for (let next = 0; next < read.length; next++) {
      const at = read[next] ?? 0;
      const start = starts[at] ?? 0;
      const end = ends[at] ?? 0;
      const number = numberIn(bytes, start, end, powers[at] ?? 1);
      if (Number.isNaN(number)) columns[at]?.pushBytes(bytes, start, end);
      else if (Number.isFinite(number)) columns[at]?.pushNumber(number);
      else columns[at]?.pushCell(text.slice(start, end));
    }
  }
}

/**
 * The number that some bytes spell just as it prints, or with a `power` above 1, its units if they spell that many
 * places. NaN for any other text, and infinity for a numeral that is too long to tell.
 */
function numberIn(bytes: Uint8Array, start: number, end: number, power: number): number {
  const first = bytes[start] === Code.Minus ? start + 1 : start;
  let number = 0;
  let point = -1;
  let scale = 1;
  for (let at = first; at < end; at++) {
    const code = bytes[at] ?? 0;
    if (code >= Code.Zero && code <= Code.Nine) {
      number = number * 10 + (code - Code.Zero);
      if (point >= 0) scale *= 10;
    } else if (code === Code.Point && point < 0) point = at;
    else return Number.NaN;
  }
  const digits = (point < 0 ? end : point) - first;
  if (digits <= 0 || (digits > 1 && bytes[first] === Code.Zero) || (number === 0 && first > start)) return Number.NaN;
  if (end - first > MOST_DIGITS) return Number.POSITIVE_INFINITY;
  if (power > 1) {
    if (scale !== power) return Number.NaN;
  } else if (point >= 0) {
    number /= scale;
    if ((bytes[end - 1] ?? 0) <= Code.Zero || number < SMALLEST_PLAIN) return Number.NaN;
  }
  return first > start ? -number : number;
}

function mayStartComment(bytes: Uint8Array, start: number): boolean {
  const first = bytes[start] ?? 0;
  if (first > Code.Slash) return isBlankAt(bytes, start);
  return (
    first <= Code.Space ||
    first === Code.Hash ||
    first === Code.Percent ||
    first === Code.Slash ||
    (first === Code.Minus && bytes[start + 1] === Code.Minus)
  );
}

/** Whether the character that this byte is part of may be a blank. */
function isBlankAt(bytes: Uint8Array, offset: number): boolean {
  const byte = bytes[offset] ?? 0;
  return byte <= Code.Space || (byte > Code.LastAscii && isWideBlankAt(bytes, offset));
}

function isWideBlankAt(bytes: Uint8Array, offset: number): boolean {
  let at = offset;
  while (((bytes[at] ?? 0) & 0xc0) === 0x80) at--;
  const first = bytes[at] ?? 0;
  if (first >> 4 !== 0xe) return first === 0xc2 && bytes[at + 1] === 0xa0;
  const code = ((first & 0x0f) << 12) | (((bytes[at + 1] ?? 0) & 0x3f) << 6) | ((bytes[at + 2] ?? 0) & 0x3f);
  return code === 0xfeff || (code >= 0x1680 && code <= 0x3000);
}
