import { Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { firstDifference, sortRows } from "../relations/sort.js";
import type { Selection } from "./selections.js";

/** The distinct tuples in some columns of a table. With `numberCopies`, repeats stay, and a last column numbers them. */
export function scanTable(
  memory: RunMemory,
  { table, rows }: Selection,
  positions: readonly number[],
  numberCopies: boolean,
): Rows {
  const size = rows?.length ?? table.size;
  const whole = positions.map((position) => table.columns[position]?.ids ?? new Int32Array(0));
  const columns = rows ? memory.gather(whole, rows) : whole;
  if (size === 0 || positions.some((position) => table.columns[position]!.isKey))
    return new Rows(memory, columns, size);

  // Sorting finds the repeats, and is most of the work of the first index too.
  const sorted = sortRows(memory, columns, size);
  if (rows && sorted[0] !== columns[0]) memory.discard(...columns);
  if (nextRepeat(sorted, 1, size) === size) return new Rows(memory, sorted, size);
  if (!numberCopies) return withoutRepeats(memory, sorted, size, sorted[0] !== whole[0]);

  const copies = memory.integers(size);
  let mostCopies = 1;
  for (let row = 1; row < size; row++) {
    copies[row] = firstDifference(sorted, row) < sorted.length ? 0 : copies[row - 1]! + 1;
    mostCopies = Math.max(mostCopies, copies[row]! + 1);
  }
  memory.widenDomain(mostCopies);
  return new Rows(memory, [...sorted, copies], size);
}

/** Moves the runs between repeats up, which costs next to nothing where repeats are few. */
function withoutRepeats(memory: RunMemory, sorted: readonly Int32Array[], size: number, inPlace: boolean): Rows {
  const columns = inPlace ? sorted : sorted.map((column) => memory.copy(column));
  let count = 0;
  for (let start = 0; start < size; ) {
    const end = nextRepeat(columns, start + 1, size);
    let next = end;
    while (next < size && firstDifference(columns, next) === columns.length) next++;
    for (const column of columns) column.copyWithin(count, start, end);
    count += end - start;
    start = next;
  }
  memory.meter.spend(size);
  const distinct = columns.map((column) => column.subarray(0, count));
  return new Rows(memory, distinct, count);
}

/** The first row from `start` on that equals the one before it, or else `size`. */
function nextRepeat(sorted: readonly Int32Array[], start: number, size: number): number {
  const last = sorted.at(-1);
  if (!last) return start;
  for (let row = start; row < size; row++) {
    if (last[row] === last[row - 1] && firstDifference(sorted, row) === sorted.length) return row;
  }
  return size;
}
