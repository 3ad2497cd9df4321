// Simple passes over columns of ids.

import { inChunks, overRows, rowTask, type Steps } from "../threads/steps.js";
import type { RunMemory } from "./run-memory.js";

const SLICE_ROWS = 1024;

export type Columns = readonly Int32Array[];

/** Sets `target[at]` to `source[rows[at]]`. The target may be `rows` itself. */
export function gatherInto(target: Int32Array, source: Int32Array, rows: Int32Array, start: number, end: number): void {
  let at = start;
  // The compiler unrolls no loop, and a round's own checks cost as much as its body.
  for (; at + 3 < end; at += 4) {
    target[at] = source[rows[at]!]!;
    target[at + 1] = source[rows[at + 1]!]!;
    target[at + 2] = source[rows[at + 2]!]!;
    target[at + 3] = source[rows[at + 3]!]!;
  }
  for (; at < end; at++) target[at] = source[rows[at]!]!;
}

/** A typed array's own methods copy shared memory byte by byte, unless both ranges happen to be aligned. */
export function copyInto(target: Int32Array, to: number, source: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at++) target[to++] = source[at]!;
}

export const gatherTask = rowTask<{ targets: Columns; columns: Columns; rows: Int32Array }>(
  "gather",
  ({ targets, columns, rows }, start, end) => {
    for (const [at, column] of columns.entries()) gatherInto(targets[at]!, column, rows, start, end);
  },
);

/** The entries of each column at these rows. */
export function* gather(memory: RunMemory, columns: Columns, rows: Int32Array): Steps<Int32Array[]> {
  const targets = columns.map(() => memory.integers(rows.length));
  yield overRows(gatherTask, { targets, columns, rows }, rows.length);
  memory.meter.spend(rows.length);
  return targets;
}

export function weightsAt(memory: RunMemory, weights: Float64Array, rows: Int32Array): Float64Array {
  const gathered = memory.reals(rows.length);
  for (let at = 0; at < rows.length; at++) gathered[at] = weights[rows[at]!]!;
  return gathered;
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

/** Whether each id is one more than the one before it, as those of a table's own numbering often are. */
export function isConsecutive(ids: Int32Array, size: number): boolean {
  for (let row = 1; row < size; row++) if (ids[row] !== ids[row - 1]! + 1) return false;
  return true;
}

/** The first column in which a row differs from the one before it, or the number of columns. */
export function firstDifference(columns: Columns, row: number): number {
  let position = 0;
  while (position < columns.length && columns[position]![row] === columns[position]![row - 1]) position++;
  return position;
}

/** The row at which each run of equal rows starts, and then `size`. */
export function* runStarts(memory: RunMemory, sorted: Columns, size: number): Steps<Int32Array> {
  const starts = memory.integers(Math.min(size, memory.domain ** sorted.length) + 1);
  let count = Math.min(size, 1);
  yield* inChunks(size, (start, end) => {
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
