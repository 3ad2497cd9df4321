// The innermost loops, where nearly all time goes. Each is small and sees one shape of data, so that it compiles well.
import type { Arithmetic } from "./arithmetic.js";
import type { Cursor } from "./cursor.js";

export function sumOfMarks(keys: Int32Array, start: number, end: number, marks: Float64Array): number {
  let sum = 0;
  for (let at = start; at < end; at++) sum += marks[keys[at]!]!;
  return sum;
}

/** `marks` holds two arrays or more. */
export function sumOfProducts(keys: Int32Array, start: number, end: number, marks: readonly Float64Array[]): number {
  const first = marks[0]!;
  const second = marks[1]!;
  let sum = 0;
  if (marks.length === 2) {
    for (let at = start; at < end; at++) sum += first[keys[at]!]! * second[keys[at]!]!;
    return sum;
  }
  for (let at = start; at < end; at++) {
    const key = keys[at]!;
    let product = first[key]! * second[key]!;
    if (product === 0) continue;
    for (let other = 2; other < marks.length; other++) product *= marks[other]![key]!;
    sum += product;
  }
  return sum;
}

/** Adds a weight to a vector at each of some keys. With `keeps` 0 and not 1, it replaces the earlier weight. */
export function scatter(
  added: Int32Array,
  start: number,
  end: number,
  weight: number,
  keeps: number,
  vector: Cursor,
): void {
  const { keys, marks } = vector;
  let count = vector.end;
  for (let at = start; at < end; at++) {
    const key = added[at]!;
    const before = marks[key]!;
    // Written whether or not the key is new: a branch here would be mispredicted half the time.
    keys[count] = key;
    count += +(before === 0);
    marks[key] = before * keeps + weight;
  }
  vector.end = count;
}

/**
 * Two loops as one product of a sparse vector and a matrix. `vector` leads the outer loop, `matrix` is marked and
 * gives each key its row, and the rows are summed into `target`. Gives the number of inner steps.
 */
export function multiplyInto(
  vector: Cursor,
  matrix: Cursor,
  weight: number,
  keeps: number,
  target: Cursor,
  arithmetic: Arithmetic,
): number {
  const { keys, end } = vector;
  const rowOf = matrix.marks;
  const starts = matrix.starts!;
  const columns = matrix.child!.keys;
  let steps = 0;
  for (let at = vector.start; at < end; at++) {
    const row = rowOf[keys[at]!]! | 0;
    const product = arithmetic.times(weight, vector.entryAt(at));
    if (row === 0 || product === 0) continue;
    const from = starts[row - 1]!;
    const to = starts[row]!;
    scatter(columns, from, to, product, keeps, target);
    steps += to - from;
  }
  return steps;
}
