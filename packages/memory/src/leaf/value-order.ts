import { compareValues, millisecondsOf, type Value, type ValueType } from "#hypergraph";
import type { RunMemory } from "../relations/run-memory.js";
import { sorted } from "../relations/sort.js";
import { onAllThreads } from "../threads/steps.js";

// Few values share one of this many times as many places.
const PLACES_PER_VALUE = 128;
const MOST_PLACES = 2 ** 30;
const MERGED_BETWEEN_PAUSES = 2 ** 17;

/**
 * The ids in the order of their values, null first. A radix sort by a rough measure does most of the work for numbers
 * and instants. A merge sort, which passes quickly over what is in order, then makes it right for any values.
 */
export async function sortedByValue(memory: RunMemory, given: Int32Array, type?: ValueType): Promise<Int32Array> {
  const { values, meter } = memory;
  const { length } = given;
  if (length < 2) return given;
  const places = type === "text" ? undefined : placesOf(memory, given);
  const ids = places ? (await onAllThreads(meter, sorted(memory, [places], length, [given])))[1]! : given;
  const isBefore = (left: number, right: number) => {
    const one = values[left] ?? null;
    const other = values[right] ?? null;
    meter.spend(1);
    return one === null || (other !== null && compareValues(one, other, type) < 0);
  };
  const spare = memory.integers(length);
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; await meter.deadline.pause())
      start = mergeRuns(ids, spare, start, width, isBefore);
  }
  memory.discard(spare, places);
  return ids;
}

/** Where each value lies between the least and the greatest, as a whole number. */
function placesOf(memory: RunMemory, ids: Int32Array): Int32Array {
  const [measures, places] = [memory.reals(ids.length), memory.integers(ids.length)];
  let least = Number.MAX_VALUE;
  let greatest = -Number.MAX_VALUE;
  for (let at = 0; at < ids.length; at++) {
    const measure = measureOf(memory.values[ids[at]!] ?? null);
    measures[at] = measure;
    if (!Number.isFinite(measure)) continue;
    if (measure < least) least = measure;
    if (measure > greatest) greatest = measure;
  }
  const count = Math.min(MOST_PLACES, PLACES_PER_VALUE * ids.length);
  const scale = count / (greatest - least);
  for (let at = 0; at < ids.length; at++) places[at] = Math.max(0, Math.min(count, (measures[at]! - least) * scale));
  memory.discard(measures);
  return places;
}

function measureOf(value: Value): number {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value[4] === "-" ? millisecondsOf(value) : Number.NaN;
  return value === null ? Number.NaN : Number(value);
}

/** Merges some pairs of sorted runs, from `first` on, and gives where the next pair begins. */
function mergeRuns(
  ids: Int32Array,
  spare: Int32Array,
  first: number,
  width: number,
  isBefore: (left: number, right: number) => boolean,
) {
  let start = first;
  for (; start < Math.min(ids.length, first + MERGED_BETWEEN_PAUSES); start += 2 * width) {
    const middle = start + width;
    if (middle >= ids.length || isBefore(ids[middle - 1]!, ids[middle]!)) continue;
    const end = Math.min(ids.length, middle + width);
    for (let at = start; at < middle; at++) spare[at] = ids[at]!;
    for (let left = start, right = middle, to = start; left < middle; to++) {
      ids[to] = right < end && isBefore(ids[right]!, spare[left]!) ? ids[right++]! : spare[left++]!;
    }
  }
  return start;
}
