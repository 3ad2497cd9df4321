// The figures by which this package chooses between two ways. None changes a result.

/** A block's numbers, with those of the expressions around them, stay in the processor's first caches. */
export const BLOCK_ROWS = 1024;

/** Clearing one slot of an array costs about this share of hashing one row. */
const SLOTS_PER_ROW = 16;
/** An array of so few slots costs no more than any other allocation. */
const FEW_SLOTS = 1024;
/** A longer array misses the cache on every row, as a hash table does, and takes more memory. */
const MOST_SLOTS = 2 ** 25;

/** Whether so many rows should find their keys by position in an array of so many slots, and not by hashing. */
export const isDense = (slots: number, rows: number): boolean =>
  slots <= Math.min(MOST_SLOTS, FEW_SLOTS + SLOTS_PER_ROW * rows);

/** Shared memory takes microseconds to allocate. A smaller array is copied to the workers instead. */
export const LEAST_SHARED_BYTES = 2 ** 13;
