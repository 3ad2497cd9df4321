// Sorting deals the rows into buckets by the high bits of the first key, and then sorts each bucket inside the cache.

import { inMorsels, isLong, overRows, rowsPerMorsel, rowTask, type Steps } from "../driver/steps.js";
import type { Task } from "../driver/task.js";
import { MOST_TIES, MOST_UNDEALT_MORSELS } from "../driver/thresholds.js";
import { type Columns, spanOf } from "./columns.js";
import { RunMemory } from "./run-memory.js";
import { countDigits, isBeforePrevious, moveRows, type RadixDigit, sortRange, sortTies } from "./sort-range.js";

// Writing to more places at once than this misses the cache of addresses.
const MOST_BUCKET_BITS = 9;
const BUCKETS_PER_MORSEL = 4;

/** The columns with their rows in lexicographic order: the same arrays, if they are. `carried` columns move along. */
export function* sorted(memory: RunMemory, keys: Columns, size: number, carried: Columns = []): Steps<Columns> {
  const source = [...keys, ...carried];
  // The sort is stable, so it can leave out the last keys if they are in order already.
  let keyCount = 0;
  while (keyCount < keys.length && !(yield* isSorted(keys.slice(keyCount), size))) keyCount++;
  if (keyCount === 0) return source;

  const columns = source.map(() => memory.toBeFilled(size));
  const isLarge = size > MOST_UNDEALT_MORSELS * rowsPerMorsel();
  // A table is often in the order of its first column, with a few rows for each value. Only those need sorting then.
  const first = source[0]!;
  const hasFewTies = isLarge && size <= MOST_TIES * (first[size - 1]! - first[0]! + 1);
  const isClustered = hasFewTies && (yield* isSorted([first], size));
  let bounds: Int32Array = isClustered ? boundsBetweenTies(first, size) : Int32Array.of(0, size);
  if (isLarge && !isClustered) bounds = yield* deal(memory, source, size, columns);
  else for (const [at, column] of source.entries()) columns[at]!.set(column.subarray(0, size));
  const input = () => ({ columns, keyCount, bounds, isClustered });
  yield { task: sortBucketsTask, morsels: bounds.length - 1, input, isLong: isLong(size) };
  return columns;
}

function* isSorted(columns: Columns, size: number): Steps<boolean> {
  let isInOrder = true;
  yield* inMorsels(size, (start, end) => {
    isInOrder &&= isRangeSorted(columns, Math.max(1, start), end);
  });
  return isInOrder;
}

function isRangeSorted(columns: Columns, start: number, end: number): boolean {
  const first = columns[0]!;
  const second = columns[1] ?? first;
  for (let row = start; row < end; row++) {
    const order = first[row]! - first[row - 1]! || second[row]! - second[row - 1]!;
    if (order < 0 || (order === 0 && isBeforePrevious(columns, 2, columns.length, row))) return false;
  }
  return true;
}

/** Buckets of about a morsel each, none of which parts equal ids. */
function boundsBetweenTies(ids: Int32Array, size: number): Int32Array {
  const bounds = [0];
  for (let row = 0; row < size; bounds.push(row)) {
    row = Math.min(size, row + rowsPerMorsel());
    while (row < size && ids[row] === ids[row - 1]) row++;
  }
  return Int32Array.from(bounds);
}

interface Dealing {
  readonly source: Columns;
  readonly target: Columns;
  readonly digit: RadixDigit;
  /** For each morsel and bucket: first the number of its rows, and then where they go. */
  readonly places: Int32Array;
}

const placesOf = ({ places, digit: { mask } }: Dealing, morsel: number) =>
  places.subarray(morsel * (mask + 1), (morsel + 1) * (mask + 1));

export const countBucketsTask = rowTask<Dealing>("count buckets", (dealing, start, end, morsel) =>
  countDigits(dealing.source[0]!, start, end, dealing.digit, placesOf(dealing, morsel)),
);

export const dealTask = rowTask<Dealing>("deal", (dealing, start, end, morsel) =>
  moveRows(dealing.source, 0, start, end, dealing.digit, placesOf(dealing, morsel), dealing.target),
);

/** Gives the row at which each bucket starts, and then `size`. */
function* deal(memory: RunMemory, source: Columns, size: number, target: Columns): Steps<Int32Array> {
  const morsels = Math.ceil(size / rowsPerMorsel());
  const bits = Math.min(MOST_BUCKET_BITS, Math.ceil(Math.log2(morsels * BUCKETS_PER_MORSEL)));
  const buckets = 2 ** bits;
  const { least, span } = spanOf(source[0]!, 0, size);
  const digit = { least, shift: Math.max(0, 32 - Math.clz32(span - 1) - bits), mask: buckets - 1 };
  const places = memory.sharedIntegers(morsels * buckets);
  const dealing = { source, target, digit, places };
  yield overRows(countBucketsTask, dealing, size);

  const bounds = new Int32Array(buckets + 1);
  for (let bucket = 0, place = 0; bucket < buckets; bounds[++bucket] = place) {
    for (let at = bucket; at < places.length; at += buckets) {
      const count = places[at]!;
      places[at] = place;
      place += count;
    }
  }
  yield overRows(dealTask, dealing, size);
  memory.meter.spend(size);
  memory.discard(places);
  return bounds;
}

export const sortBucketsTask: Task<
  { columns: Columns; keyCount: number; bounds: Int32Array; isClustered: boolean },
  void
> = {
  name: "sort buckets",
  start({ columns, keyCount, bounds, isClustered }, meter) {
    const memory = new RunMemory(meter);
    let spare: Columns = [];
    return {
      run(bucket) {
        const [start, end] = [bounds[bucket]!, bounds[bucket + 1]!];
        if (end - start < 2) return 0;
        if (end - start > (spare[0]?.length ?? 0)) {
          memory.discard(...spare);
          spare = columns.map(() => memory.toBeFilled(end - start));
        }
        const sort = isClustered ? sortTies : sortRange;
        sort({ columns: columns.map((ids) => ids.subarray(start, end)), spare, keyCount }, 0, 0, end - start);
        meter.spend((end - start) * keyCount);
        return 0;
      },
      finish: () => memory.discard(...spare),
    };
  },
};
