// The innermost loops, where nearly all time goes. Each is small and sees one shape of data, so that it compiles well.
import type { Cursor } from "./cursor.js";
import type { Semiring } from "./semiring.js";

/** The sum of a list's weights from `start` up to `end`. */
export function sumOf(list: Cursor, start: number, end: number): number {
  if (list.isPlain) return end - start;
  let sum = 0;
  for (let at = start; at < end; at++) sum += list.entryAt(at);
  return sum;
}

/** The same, with each weight times that of its key in `other`, which is marked. */
export function dot(list: Cursor, start: number, end: number, other: Cursor, semiring: Semiring): number {
  if (list.isPlain && other.isPlain) return countFlagged(list.keys, start, end, other.flags);
  if (list.isPlain) return sumOfMarks(list.keys, start, end, other.marks);
  return sumOfProducts(list, start, end, other, semiring);
}

function countFlagged(keys: Int32Array, start: number, end: number, flags: Uint8Array): number {
  let count = 0;
  let at = start;
  for (; at + 4 < end; at += 4) {
    count = (count + flags[keys[at]!]! + flags[keys[at + 1]!]! + flags[keys[at + 2]!]! + flags[keys[at + 3]!]!) | 0;
  }
  for (; at < end; at++) count = (count + flags[keys[at]!]!) | 0;
  return count;
}

function sumOfMarks(keys: Int32Array, start: number, end: number, marks: Float64Array): number {
  let sum = 0;
  let at = start;
  // Four terms are added among themselves first, so that the sum waits for fewer additions.
  for (; at + 4 < end; at += 4) {
    sum += marks[keys[at]!]! + marks[keys[at + 1]!]! + (marks[keys[at + 2]!]! + marks[keys[at + 3]!]!);
  }
  for (; at < end; at++) sum += marks[keys[at]!]!;
  return sum;
}

function sumOfProducts(list: Cursor, start: number, end: number, other: Cursor, semiring: Semiring): number {
  const { keys } = list;
  let sum = 0;
  for (let at = start; at < end; at++) {
    sum += semiring.times(list.entryAt(at), other.markOf(keys[at]!));
  }
  return sum;
}

/** As `dot`, against all of several marked lists but the list itself. */
export function dotAll(list: Cursor, start: number, end: number, lists: readonly Cursor[], semiring: Semiring) {
  const { keys } = list;
  let sum = 0;
  for (let at = start; at < end; at++) {
    let product = list.entryAt(at);
    for (let other = 0; other < lists.length && product !== 0; other++) {
      if (lists[other] !== list) product = semiring.times(product, lists[other]!.markOf(keys[at]!));
    }
    sum += product;
  }
  return sum;
}

/** Adds a range of a list, times a weight above 0, to a vector. A plain vector only notes the keys. */
export function addTo(vector: Cursor, list: Cursor, start: number, end: number, weight: number, semiring: Semiring) {
  if (vector.isPlain) include(vector, list.keys, start, end);
  else if (list.isPlain) scatter(vector, list.keys, start, end, weight);
  else scatterProducts(vector, list, start, end, weight, semiring);
}

/** The same, with each weight times that of its key in `other`, which is marked. */
export function addProductsTo(
  vector: Cursor,
  list: Cursor,
  start: number,
  end: number,
  other: Cursor,
  weight: number,
  semiring: Semiring,
) {
  const { keys, flags, marks, isPlain } = vector;
  let count = vector.end;
  for (let at = start; at < end; at++) {
    const key = list.keys[at]!;
    const before = vector.markOf(key);
    const product = semiring.times(semiring.times(weight, list.entryAt(at)), other.markOf(key));
    keys[count] = key;
    count += +(before === 0) & +(product !== 0);
    if (isPlain) flags[key] = before | product;
    else marks[key] = before + product;
  }
  vector.end = count;
}

function include(vector: Cursor, added: Int32Array, start: number, end: number): void {
  const { keys, flags } = vector;
  let count = vector.end;
  for (let at = start; at < end; at++) {
    const key = added[at]!;
    // Written whether or not the key is new: a branch here would be mispredicted half the time.
    keys[count] = key;
    count += flags[key]! ^ 1;
    flags[key] = 1;
  }
  vector.end = count;
}

function scatter(vector: Cursor, added: Int32Array, start: number, end: number, weight: number): void {
  const { keys, marks } = vector;
  let count = vector.end;
  for (let at = start; at < end; at++) {
    const key = added[at]!;
    const before = marks[key]!;
    keys[count] = key;
    count += +(before === 0);
    marks[key] = before + weight;
  }
  vector.end = count;
}

function scatterProducts(vector: Cursor, list: Cursor, start: number, end: number, weight: number, semiring: Semiring) {
  const { keys, marks } = vector;
  let count = vector.end;
  for (let at = start; at < end; at++) {
    const key = list.keys[at]!;
    const before = marks[key]!;
    const product = semiring.times(weight, list.entryAt(at));
    keys[count] = key;
    count += +(before === 0) & +(product !== 0);
    marks[key] = before + product;
  }
  vector.end = count;
}

/**
 * Reads both ends of the row of each of a list's keys in a matrix that is marked. In so plain a loop, the processor
 * waits for all those misses of the cache at once. The result means nothing, but must be kept, or the reads are dropped.
 */
export function prefetchRows({ keys, start, end }: Cursor, matrix: Cursor): number {
  const { rows } = matrix;
  const starts = matrix.starts!;
  const columns = matrix.child!.keys;
  let touched = 0;
  for (let at = start; at < end; at++) {
    const row = rows[keys[at]!]!;
    if (row !== 0) touched ^= columns[starts[row - 1]!]! ^ columns[starts[row]! - 1]!;
  }
  return touched;
}
