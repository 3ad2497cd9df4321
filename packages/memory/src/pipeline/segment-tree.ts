import type { Measure } from "#planner";
import { gatherReals } from "#values";
import type { RunMemory } from "../relations/run-memory.js";

/** Totals of aligned runs of a list, as a binary heap whose second half is the list. Null is NaN, and counts for nothing. */
export interface SegmentTree {
  readonly kind: Measure["kind"];
  readonly nodes: Float64Array;
}

/** A sum has no nulls: there, NaN is a float's own. */
export function combinedTotals(kind: Measure["kind"], one: number, other: number): number {
  if (kind === "sum") return one + other;
  return Number.isNaN(one) || (kind === "max" ? other > one : other < one) ? other : one;
}

/** Over the values at some rows. */
export function segmentTreeOf(
  memory: RunMemory,
  kind: Measure["kind"],
  values: Float64Array,
  rows: Int32Array,
): SegmentTree {
  const { length } = rows;
  const nodes = memory.reals(2 * length);
  gatherReals(nodes.subarray(length), values, rows, length);
  for (let node = length - 1; node > 0; node--)
    nodes[node] = combinedTotals(kind, nodes[2 * node]!, nodes[2 * node + 1]!);
  memory.meter.spend(length);
  return { kind, nodes };
}

export function totalBetween({ kind, nodes }: SegmentTree, start: number, end: number): number {
  const leaves = nodes.length >> 1;
  let total = kind === "sum" ? 0 : Number.NaN;
  for (let low = start + leaves, high = end + leaves; low < high; low >>= 1, high >>= 1) {
    if (low & 1) total = combinedTotals(kind, total, nodes[low++]!);
    if (high & 1) total = combinedTotals(kind, total, nodes[--high]!);
  }
  return total;
}
