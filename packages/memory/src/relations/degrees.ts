import { inChunks, type Steps } from "../threads/steps.js";
import type { RunMemory } from "./run-memory.js";

/** How often each id stands in a column. It is all that planning needs, and costs a third of a grouping. */
export interface ColumnDegrees {
  readonly ofId: Int32Array;
  readonly distinct: number;
}

const knownPairs = new WeakMap<ColumnDegrees, WeakMap<ColumnDegrees, number>>();

export function* degreesOfColumn(memory: RunMemory, ids: Int32Array, size: number): Steps<ColumnDegrees> {
  const ofId = memory.integers(memory.domain);
  let distinct = 0;
  yield* inChunks(size, (start, end) => {
    distinct += countIds(ids, start, end, ofId);
  });
  memory.meter.spend(size);
  return { ofId, distinct };
}

function countIds(ids: Int32Array, start: number, end: number, ofId: Int32Array): number {
  let added = 0;
  for (let row = start; row < end; row++) added += +(ofId[ids[row]!]!++ === 0);
  return added;
}

/** The size of the join of two columns. */
export function pairsBetween(left: ColumnDegrees, right: ColumnDegrees): number {
  const known = knownPairs.get(left) ?? new WeakMap<ColumnDegrees, number>();
  const pairs = known.get(right) ?? knownPairs.get(right)?.get(left) ?? sumOfProducts(left.ofId, right.ofId);
  knownPairs.set(left, known.set(right, pairs));
  return pairs;
}

function sumOfProducts(left: Int32Array, right: Int32Array): number {
  const length = Math.min(left.length, right.length);
  let sum = 0;
  for (let id = 0; id < length; id++) sum += left[id]! * right[id]!;
  return sum;
}
