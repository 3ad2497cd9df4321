import { inMorsels, type Steps } from "../driver/steps.js";
import type { RunMemory } from "./run-memory.js";

/** How often each id stands in a column. It is all that planning needs, and costs a third of a grouping. */
export interface ColumnDegrees {
  readonly ids: Int32Array;
  readonly ofId: Int32Array;
  readonly distinct: number;
}

const knownPairs = new WeakMap<ColumnDegrees, WeakMap<ColumnDegrees, number>>();

export function* degreesOfColumn(memory: RunMemory, ids: Int32Array, bound: number): Steps<ColumnDegrees> {
  const ofId = memory.integers(bound);
  let distinct = 0;
  yield* inMorsels(ids.length, (start, end) => {
    distinct += countIds(ids, start, end, ofId);
  });
  memory.meter.spend(ids.length);
  return { ids, ofId, distinct };
}

function countIds(ids: Int32Array, start: number, end: number, ofId: Int32Array): number {
  let added = 0;
  for (let row = start; row < end; row++) added += +(ofId[ids[row]!]!++ === 0);
  return added;
}

/** The size of the join of two columns. */
export function pairsBetween(left: ColumnDegrees, right: ColumnDegrees): number {
  const known = knownPairs.get(left) ?? new WeakMap<ColumnDegrees, number>();
  const pairs = known.get(right) ?? knownPairs.get(right)?.get(left) ?? countPairs(left, right);
  knownPairs.set(left, known.set(right, pairs));
  return pairs;
}

/** Goes through the ids, or through the rows of the shorter column if those are fewer. */
function countPairs(left: ColumnDegrees, right: ColumnDegrees): number {
  const [{ ids, ofId: own }, { ofId }] = left.ids.length < right.ids.length ? [left, right] : [right, left];
  const bound = Math.min(own.length, ofId.length);
  let sum = 0;
  if (bound < ids.length) for (let id = 0; id < bound; id++) sum += own[id]! * ofId[id]!;
  else for (let row = 0; row < ids.length; row++) if (ids[row]! < bound) sum += ofId[ids[row]!]!;
  return sum;
}
