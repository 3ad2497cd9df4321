// The loops that make selection vectors. Each writes every candidate and then counts it or not, by arithmetic: a branch
// would be mispredicted. Stored numbers are never negative, so no difference of two overflows.

/** 1 if the number lies from `low` to `high`, and else 0. */
const within = (stored: number, low: number, high: number) => ~((stored - low) | (high - stored)) >>> 31;

/** Appends the rows from `start` up to `end` whose stored number is in a range, and gives the new size. */
export function appendWithin(
  rows: Int32Array,
  size: number,
  data: Int32Array,
  start: number,
  end: number,
  low: number,
  high: number,
): number {
  let row = start;
  for (; row + 4 < end; row += 4) {
    rows[size] = row;
    size = (size + within(data[row]!, low, high)) | 0;
    rows[size] = row + 1;
    size = (size + within(data[row + 1]!, low, high)) | 0;
    rows[size] = row + 2;
    size = (size + within(data[row + 2]!, low, high)) | 0;
    rows[size] = row + 3;
    size = (size + within(data[row + 3]!, low, high)) | 0;
  }
  for (; row < end; row++) {
    rows[size] = row;
    size = (size + within(data[row]!, low, high)) | 0;
  }
  return size;
}

/** Keeps such rows in place, among those that the list has from `start` up to `end`. Gives the new end. */
export function keepWithin(
  rows: Int32Array,
  start: number,
  end: number,
  data: Int32Array,
  low: number,
  high: number,
): number {
  let size = start;
  let at = start;
  for (; at + 4 < end; at += 4) {
    const first = rows[at]!;
    const second = rows[at + 1]!;
    const third = rows[at + 2]!;
    const fourth = rows[at + 3]!;
    rows[size] = first;
    size = (size + within(data[first]!, low, high)) | 0;
    rows[size] = second;
    size = (size + within(data[second]!, low, high)) | 0;
    rows[size] = third;
    size = (size + within(data[third]!, low, high)) | 0;
    rows[size] = fourth;
    size = (size + within(data[fourth]!, low, high)) | 0;
  }
  for (; at < end; at++) {
    const row = rows[at]!;
    rows[size] = row;
    size = (size + within(data[row]!, low, high)) | 0;
  }
  return size;
}

export function selectTrue(positions: Int32Array, truths: Float64Array, count: number): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    positions[kept] = at;
    // NaN becomes 0.
    kept = (kept + (truths[at]! | 0)) | 0;
  }
  return kept;
}

export function selectWithin(
  positions: Int32Array,
  stored: Int32Array,
  count: number,
  low: number,
  high: number,
): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    positions[kept] = at;
    kept = (kept + within(stored[at]!, low, high)) | 0;
  }
  return kept;
}

export function selectReals(
  positions: Int32Array,
  data: Float64Array,
  rows: Int32Array,
  count: number,
  low: number,
  high: number,
): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const number = data[rows[at]!]!;
    positions[kept] = at;
    kept = (kept + (+(number >= low) & +(number <= high))) | 0;
  }
  return kept;
}

/** The positions at which the difference of two stored numbers is below `gap`. */
export function selectBelow(
  positions: Int32Array,
  left: Int32Array,
  right: Int32Array,
  count: number,
  gap: number,
): number {
  let kept = 0;
  let at = 0;
  for (; at + 4 < count; at += 4) {
    positions[kept] = at;
    kept = (kept + ((left[at]! - right[at]! - gap) >>> 31)) | 0;
    positions[kept] = at + 1;
    kept = (kept + ((left[at + 1]! - right[at + 1]! - gap) >>> 31)) | 0;
    positions[kept] = at + 2;
    kept = (kept + ((left[at + 2]! - right[at + 2]! - gap) >>> 31)) | 0;
    positions[kept] = at + 3;
    kept = (kept + ((left[at + 3]! - right[at + 3]! - gap) >>> 31)) | 0;
  }
  for (; at < count; at++) {
    positions[kept] = at;
    kept = (kept + ((left[at]! - right[at]! - gap) >>> 31)) | 0;
  }
  return kept;
}

/** The positions at which it is not `gap`. */
export function selectUnequal(
  positions: Int32Array,
  left: Int32Array,
  right: Int32Array,
  count: number,
  gap: number,
): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const difference = (left[at]! - right[at]! - gap) | 0;
    positions[kept] = at;
    kept = (kept + ((difference | (0 - difference)) >>> 31)) | 0;
  }
  return kept;
}

/** The verdict on a stored number, which is 0 until it is tested. Each has the bit 2, and one that passes also 1. */
export const [PASSES, FAILS] = [3, 2];

/** Gives −1 if some number has no verdict yet. */
export function selectByVerdict(
  positions: Int32Array,
  stored: Int32Array,
  count: number,
  verdicts: Uint8Array,
): number {
  let kept = 0;
  let common = FAILS;
  for (let at = 0; at < count; at++) {
    const verdict = verdicts[stored[at]!]!;
    positions[kept] = at;
    kept = (kept + (verdict & 1)) | 0;
    common &= verdict;
  }
  return kept | ((common - 1) >> 31);
}
