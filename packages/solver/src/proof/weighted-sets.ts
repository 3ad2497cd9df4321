import type { Mask } from "../problem/masks.js";

/** A set with a weight. */
export interface Weighted {
  readonly set: Mask;
  readonly weight: number;
}

const BYTE = 256;
/** For each byte of a mask, the items that it meets; for each byte of items, their weight. */
const MET = new Int32Array(4 * BYTE);
const SUMS = new Float64Array(4 * BYTE);

/**
 * For each of many sets, the total weight of the items that it meets. That is both the value of a sum of steps on bags,
 * and the cost of steps under prices. Tables by the byte make it eight look-ups for each 32 items.
 */
export function weightsMet(items: readonly Weighted[], sets: Int32Array, totals: Float64Array): void {
  totals.fill(0);
  for (let first = 0; first < items.length; first += 32) {
    fillTables(items.slice(first, first + 32));
    for (let at = 0; at < sets.length; at++) {
      const set = sets[at]!;
      const met =
        MET[set & 255]! | MET[256 + ((set >> 8) & 255)]! | MET[512 + ((set >> 16) & 255)]! | MET[768 + (set >> 24)]!;
      totals[at]! +=
        SUMS[met & 255]! +
        SUMS[256 + ((met >> 8) & 255)]! +
        SUMS[512 + ((met >> 16) & 255)]! +
        SUMS[768 + (met >>> 24)]!;
    }
  }
}

function fillTables(items: readonly Weighted[]): void {
  for (let bit = 0; bit < 32; bit++) {
    let met = 0;
    for (let item = 0; item < items.length; item++) met |= ((items[item]!.set >> bit) & 1) << item;
    const [start, half, weight] = [(bit >> 3) * BYTE, 1 << (bit & 7), items[bit]?.weight ?? 0];
    for (let at = start; at < start + half; at++) {
      MET[at + half] = MET[at]! | met;
      SUMS[at + half] = SUMS[at]! + weight;
    }
  }
}

export function weightMet(items: readonly Weighted[], set: Mask): number {
  let sum = 0;
  for (const item of items) if (item.set & set) sum += item.weight;
  return sum;
}
