import type { RunMemory } from "./run-memory.js";

const MOST_BITS_PER_PASS = 16;

/** The columns with their rows in lexicographic order, by radix sort. `carried` columns move along. */
export function sortRows(
  memory: RunMemory,
  keys: readonly Int32Array[],
  size: number,
  carried: readonly Int32Array[] = [],
): readonly Int32Array[] {
  let columns: readonly Int32Array[] = [...keys, ...carried];
  // Stable passes go from the last column to the first, and can skip those that are in order already.
  let unsorted = 0;
  while (unsorted < keys.length && !isSorted(keys.slice(unsorted), size)) unsorted++;

  const bits = 32 - Math.clz32(memory.domain);
  const passes = Math.ceil(bits / Math.min(MOST_BITS_PER_PASS, Math.max(4, 33 - Math.clz32(size))));
  const width = Math.ceil(bits / passes);
  let spare: readonly Int32Array[] | undefined;
  let isOurs = false;
  for (let position = unsorted - 1; position >= 0; position--) {
    for (let shift = 0; shift < bits; shift += width) {
      const target = spare ?? columns.map(() => memory.integers(size));
      distribute(columns, position, target, size, shift, width);
      [spare, columns, isOurs] = [isOurs ? columns : undefined, target, true];
      memory.meter.spend(size);
    }
  }
  memory.discard(...(spare ?? []));
  return columns;
}

/** The first column in which a row differs from the one before it, or the number of columns. */
export function firstDifference(columns: readonly Int32Array[], row: number): number {
  let position = 0;
  while (position < columns.length && columns[position]![row] === columns[position]![row - 1]) position++;
  return position;
}

function isSorted(columns: readonly Int32Array[], size: number): boolean {
  const first = columns[0]!;
  const second = columns[1] ?? first;
  for (let row = 1; row < size; row++) {
    const order = first[row]! - first[row - 1]! || second[row]! - second[row - 1]!;
    if (order < 0) return false;
    if (order > 0 || columns.length <= 2) continue;
    const position = firstDifference(columns, row);
    if (position < columns.length && columns[position]![row]! < columns[position]![row - 1]!) return false;
  }
  return true;
}

/** One pass of counting sort, on `width` bits of one column. */
function distribute(
  columns: readonly Int32Array[],
  position: number,
  target: readonly Int32Array[],
  size: number,
  shift: number,
  width: number,
): void {
  const keys = columns[position]!;
  const mask = 2 ** width - 1;
  const starts = new Int32Array(mask + 2);
  countDigits(keys, size, shift, mask, starts);
  for (let at = 0; at < columns.length; at += 2) {
    const next = Math.min(at + 1, columns.length - 1);
    const places = next === columns.length - 1 ? starts : starts.slice();
    movePair(keys, size, shift, mask, places, columns[at]!, target[at]!, columns[next]!, target[next]!);
  }
}

function countDigits(keys: Int32Array, size: number, shift: number, mask: number, starts: Int32Array): void {
  for (let row = 0; row < size; row++) starts[((keys[row]! >>> shift) & mask) + 1]!++;
  for (let digit = 0; digit < mask; digit++) starts[digit + 1]! += starts[digit]!;
}

// Two columns at once, since most relations have just two.
function movePair(
  keys: Int32Array,
  size: number,
  shift: number,
  mask: number,
  next: Int32Array,
  first: Int32Array,
  firstTarget: Int32Array,
  second: Int32Array,
  secondTarget: Int32Array,
): void {
  for (let row = 0; row < size; row++) {
    const to = next[(keys[row]! >>> shift) & mask]!++;
    firstTarget[to] = first[row]!;
    secondTarget[to] = second[row]!;
  }
}
