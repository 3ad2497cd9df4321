// Sorts rows that fit in the processor's cache, in place. Every step is stable.

import { copyInto } from "#values";
import { MOST_INSERTED } from "../driver/thresholds.js";
import { type Columns, spanOf } from "./columns.js";

const MOST_BITS_PER_PASS = 16;

/** Rows to sort by their first `keyCount` columns. `spare` has as many columns, and is at least as long. */
export interface Sorting {
  readonly columns: Columns;
  readonly spare: Columns;
  readonly keyCount: number;
}

/** Sorts a range by the keys from `position` on. */
export function sortRange(sorting: Sorting, position: number, start: number, end: number): void {
  if (end - start <= MOST_INSERTED) {
    insert(sorting, position, start, end);
    return;
  }
  const keys = sorting.columns[position]!;
  const { least, span } = spanOf(keys, start, end);
  const hasLaterKeys = position + 1 < sorting.keyCount;
  // Many ties are best broken beforehand, in passes over all rows, and few of them afterwards.
  const hasManyTies = 4 * (end - start) > span;
  if (hasLaterKeys && hasManyTies) sortRange(sorting, position + 1, start, end);
  if (span > 1) radixSort(sorting, position, start, end, least, 32 - Math.clz32(span - 1));
  if (hasLaterKeys && !hasManyTies) sortTies(sorting, position, start, end);
}

/** Sorts a range that is in the order of the key at `position` already. */
export function sortTies(sorting: Sorting, position: number, start: number, end: number): void {
  const keys = sorting.columns[position]!;
  for (let first = start, row = start + 1; row <= end; row++) {
    if (row < end && keys[row] === keys[first]) continue;
    if (row - first > 1) sortRange(sorting, position + 1, first, row);
    first = row;
  }
}

function insert({ columns, keyCount }: Sorting, position: number, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    for (let row = next; row > start && isBeforePrevious(columns, position, keyCount, row); row--) {
      for (let at = 0; at < columns.length; at++) {
        const column = columns[at]!;
        const id = column[row]!;
        column[row] = column[row - 1]!;
        column[row - 1] = id;
      }
    }
  }
}

/** Whether a row sorts before the one above it, by the columns from `position` up to `keyCount`. */
export function isBeforePrevious(columns: Columns, position: number, keyCount: number, row: number): boolean {
  for (let at = position; at < keyCount; at++) {
    const order = columns[at]![row]! - columns[at]![row - 1]!;
    if (order !== 0) return order < 0;
  }
  return false;
}

function radixSort(sorting: Sorting, position: number, start: number, end: number, least: number, bits: number): void {
  const passes = Math.ceil(bits / Math.min(MOST_BITS_PER_PASS, 32 - Math.clz32(end - start)));
  const width = Math.ceil(bits / passes);
  const places = new Int32Array(2 ** width);
  let { columns: source, spare: target } = sorting;
  for (let pass = 0; pass < passes; pass++) {
    const digit = { least, shift: pass * width, mask: 2 ** width - 1 };
    countDigits(source[position]!, start, end, digit, places.fill(0));
    countsToPlaces(places, start);
    moveRows(source, position, start, end, digit, places, target);
    [source, target] = [target, source];
  }
  if (passes % 2 === 1) for (const [at, column] of source.entries()) copyInto(target[at]!, start, column, start, end);
}

/** Some bits of an id's distance from the least one. */
export interface RadixDigit {
  readonly least: number;
  readonly shift: number;
  readonly mask: number;
}

export function countDigits(keys: Int32Array, start: number, end: number, digit: RadixDigit, counts: Int32Array): void {
  const { least, shift, mask } = digit;
  for (let row = start; row < end; row++) counts[((keys[row]! - least) >> shift) & mask]!++;
}

function countsToPlaces(counts: Int32Array, place: number): void {
  for (let at = 0; at < counts.length; at++) {
    const count = counts[at]!;
    counts[at] = place;
    place += count;
  }
}

/** Moves each row to the next place of its digit in one column. It uses `places` up. */
export function moveRows(
  source: Columns,
  position: number,
  start: number,
  end: number,
  digit: RadixDigit,
  places: Int32Array,
  target: Columns,
): void {
  // Two columns at once, since most relations have just two.
  for (let at = 0; at < source.length; at += 2) {
    const next = Math.min(at + 1, source.length - 1);
    const own = next === source.length - 1 ? places : places.slice();
    movePair(source[position]!, start, end, digit, own, source[at]!, target[at]!, source[next]!, target[next]!);
  }
}

function movePair(
  keys: Int32Array,
  start: number,
  end: number,
  { least, shift, mask }: RadixDigit,
  places: Int32Array,
  first: Int32Array,
  firstTarget: Int32Array,
  second: Int32Array,
  secondTarget: Int32Array,
): void {
  for (let row = start; row < end; row++) {
    const to = places[((keys[row]! - least) >> shift) & mask]!++;
    firstTarget[to] = first[row]!;
    secondTarget[to] = second[row]!;
  }
}
