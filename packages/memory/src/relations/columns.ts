// Simple passes over columns of ids.

import { gatherInto } from "#values";
import { inMorsels, overRows, rowTask, type Steps } from "../driver/steps.js";
import type { RunMemory } from "./run-memory.js";

const SLICE_ROWS = 1024;

export type Columns = readonly Int32Array[];

export const gatherTask = rowTask<{ targets: Columns; columns: Columns; rows: Int32Array }>(
  "gather",
  ({ targets, columns, rows }, start, end) => {
    for (const [at, column] of columns.entries()) gatherInto(targets[at]!, column, rows, start, end);
  },
);

/** The entries of each column at these rows. */
export function* gather(memory: RunMemory, columns: Columns, rows: Int32Array): Steps<Int32Array[]> {
  const targets = columns.map(() => memory.toBeFilled(rows.length));
  if (columns.length > 0) yield overRows(gatherTask, { targets, columns, rows }, rows.length);
  memory.meter.spend(rows.length);
  return targets;
}

/** The least id in a range that is not empty, and how many ids reach from it to the greatest. */
export function spanOf(ids: Int32Array, start: number, end: number): { least: number; span: number } {
  const ends = [ids[start]!, ids[start]!];
  // In slices, since a loop that is compiled in the middle of its first long run stays slow.
  for (let at = start; at < end; at += SLICE_ROWS) widen(ends, ids, at, Math.min(end, at + SLICE_ROWS));
  return { least: ends[0]!, span: ends[1]! - ends[0]! + 1 };
}

function widen(ends: number[], ids: Int32Array, start: number, end: number): void {
  let least = ends[0]!;
  let greatest = ends[1]!;
  for (let row = start; row < end; row++) {
    const id = ids[row]!;
    if (id < least) least = id;
    if (id > greatest) greatest = id;
  }
  ends[0] = least;
  ends[1] = greatest;
}

/** The first position in a sorted range that holds at least `key`, or the range's end. */
export function firstFrom(keys: Int32Array, start: number, end: number, key: number): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle]! < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first column in which a row differs from the one before it, or the number of columns. */
export function firstDifference(columns: Columns, row: number): number {
  let position = 0;
  while (position < columns.length && columns[position]![row] === columns[position]![row - 1]) position++;
  return position;
}

/** The row at which each run of equal rows starts, and then `size`. */
export function* runStarts(memory: RunMemory, sorted: Columns, size: number): Steps<Int32Array> {
  const span = sorted.length === 1 && size > 0 ? sorted[0]![size - 1]! - sorted[0]![0]! + 1 : size;
  const starts = memory.integers(Math.min(size, span) + 1);
  let count = Math.min(size, 1);
  yield* inMorsels(size, (start, end) => {
    count = addRunStarts(sorted, Math.max(1, start), end, starts, count);
  });
  starts[count] = size;
  return starts.subarray(0, count + 1);
}

function addRunStarts(sorted: Columns, start: number, end: number, starts: Int32Array, count: number): number {
  if (sorted.length === 0 || sorted.length > 2) {
    for (let row = start; row < end; row++) if (firstDifference(sorted, row) < sorted.length) starts[count++] = row;
    return count;
  }
  const first = sorted[0]!;
  const second = sorted[1] ?? first;
  for (let row = start; row < end; row++) {
    // Written whether or not a run starts here: a branch would often be mispredicted.
    starts[count] = row;
    count += +(((first[row]! ^ first[row - 1]!) | (second[row]! ^ second[row - 1]!)) !== 0);
  }
  return count;
}

/** Sorted rows, each once. These are the same arrays if no row repeats. */
export function* withoutRepeats(memory: RunMemory, sorted: Columns, size: number): Steps<[Columns, number]> {
  const starts = yield* runStarts(memory, sorted, size);
  const count = starts.length - 1;
  const columns = count === size ? sorted : yield* gather(memory, sorted, starts.subarray(0, count));
  memory.discard(starts);
  return [columns, count];
}
