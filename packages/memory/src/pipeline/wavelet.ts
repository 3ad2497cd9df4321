import { gatherReals } from "#values";
import type { RunMemory } from "../relations/run-memory.js";

/**
 * A wavelet matrix over a list of ids. It tells how many ids in a range of the list are below a bound, and what their
 * rows weigh, in one step for each bit. So two inequalities need no walk. It is plain data.
 */
export interface Wavelet {
  /** From the highest bit down: how many of the first so many ids have a 0 there. Those then move to the front. */
  readonly zeros: readonly Int32Array[];
}

/** For each level of a wavelet matrix, the running sums of the weights in the order that it leaves. */
export type WaveletSums = readonly Float64Array[];

export function waveletOf(memory: RunMemory, ids: Int32Array, bound: number): Wavelet {
  const zeros: Int32Array[] = [];
  let [given, moved] = [memory.copy(ids), memory.integers(ids.length)];
  for (let bit = 31 - Math.clz32(bound); bit >= 0; bit--) {
    const counts = memory.integers(ids.length + 1);
    for (let at = 0; at < ids.length; at++) counts[at + 1] = counts[at]! + (~(given[at]! >> bit) & 1);
    moveDown(counts, given, moved);
    zeros.push(counts);
    [given, moved] = [moved, given];
    memory.meter.spend(ids.length);
  }
  memory.discard(given, moved);
  return { zeros };
}

/** The weights must be whole numbers whose sums are exact. */
export function waveletSumsOf(
  memory: RunMemory,
  { zeros }: Wavelet,
  values: Float64Array,
  rows: Int32Array,
): WaveletSums {
  let [given, moved] = [gatherReals(memory.reals(rows.length), values, rows, rows.length), memory.reals(rows.length)];
  return zeros.map((counts) => {
    moveDown(counts, given, moved);
    const sums = memory.reals(rows.length + 1);
    for (let at = 0; at < rows.length; at++) sums[at + 1] = sums[at]! + moved[at]!;
    [given, moved] = [moved, given];
    memory.meter.spend(rows.length);
    return sums;
  });
}

function moveDown<Numbers extends Int32Array | Float64Array>(zeros: Int32Array, given: Numbers, moved: Numbers): void {
  const all = zeros[given.length]!;
  for (let at = 0; at < given.length; at++)
    moved[zeros[at + 1]! > zeros[at]! ? zeros[at]! : all + at - zeros[at]!] = given[at]!;
}

/** Over the ids below `bound`, among the places from `start` up to `end`. Without `sums`, each weighs 1. */
export function totalBelow(
  { zeros }: Wavelet,
  sums: WaveletSums | undefined,
  start: number,
  end: number,
  bound: number,
): number {
  const below = Math.min(bound, 2 ** zeros.length - 1);
  let total = 0;
  for (let level = 0; level < zeros.length && start < end; level++) {
    const counts = zeros[level]!;
    const from = counts[start]!;
    const to = counts[end]!;
    const isOne = ((below >> (zeros.length - 1 - level)) & 1) === 1;
    if (isOne) total += sums ? sums[level]![to]! - sums[level]![from]! : to - from;
    start = isOne ? counts[counts.length - 1]! + start - from : from;
    end = isOne ? counts[counts.length - 1]! + end - to : to;
  }
  return total;
}
