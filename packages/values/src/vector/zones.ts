// A zone map: the least and greatest stored number in each block of a column. Tables tend to be in the order of their
// dates and keys, so that most blocks pass a range whole, or not at all.
import { BLOCK_ROWS } from "./thresholds.js";

const known = new WeakMap<Int32Array, Int32Array>();

/** Two entries for each block. They are found when first asked for. */
export function zonesOf(data: Int32Array): Int32Array {
  let zones = known.get(data);
  if (zones) return zones;
  zones = new Int32Array(2 * Math.ceil(data.length / BLOCK_ROWS));
  for (let block = 0; 2 * block < zones.length; block++) measure(data, block, zones);
  known.set(data, zones);
  return zones;
}

function measure(data: Int32Array, block: number, zones: Int32Array): void {
  let least = data[block * BLOCK_ROWS]!;
  let greatest = least;
  for (let row = block * BLOCK_ROWS, end = Math.min(data.length, row + BLOCK_ROWS); row < end; row++) {
    const stored = data[row]!;
    if (stored < least) least = stored;
    if (stored > greatest) greatest = stored;
  }
  zones[2 * block] = least;
  zones[2 * block + 1] = greatest;
}
