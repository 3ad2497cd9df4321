import { Rows } from "./rows.js";
import type { Selection } from "./selections.js";
import { firstDifference, sortRows } from "./sort.js";
import type { Workspace } from "./workspace.js";

/** The distinct tuples in some columns of a table. With `numberCopies`, repeats stay, and a last column numbers them. */
export function scanTable(
  workspace: Workspace,
  { table, rows }: Selection,
  positions: readonly number[],
  numberCopies: boolean,
): Rows {
  const size = rows?.length ?? table.size;
  const whole = positions.map((position) => table.columns[position]?.ids ?? new Int32Array(0));
  const columns = rows ? workspace.gather(whole, rows) : whole;
  if (size === 0 || positions.some((position) => table.columns[position]!.isKey))
    return new Rows(workspace, columns, size);

  // Sorting finds the repeats, and is most of the work of the first index too.
  const sorted = sortRows(workspace, columns, size);
  if (rows && sorted[0] !== columns[0]) workspace.discard(...columns);
  if (nextRepeat(sorted, 1, size) === size) return new Rows(workspace, sorted, size);
  if (!numberCopies) return withoutRepeats(workspace, sorted, size, sorted[0] !== whole[0]);

  const copies = workspace.integers(size);
  let mostCopies = 1;
  for (let row = 1; row < size; row++) {
    copies[row] = firstDifference(sorted, row) < sorted.length ? 0 : copies[row - 1]! + 1;
    mostCopies = Math.max(mostCopies, copies[row]! + 1);
  }
  workspace.widenDomain(mostCopies);
  return new Rows(workspace, [...sorted, copies], size);
}

/** Moves the runs between repeats up, which costs next to nothing where repeats are few. */
function withoutRepeats(workspace: Workspace, sorted: readonly Int32Array[], size: number, inPlace: boolean): Rows {
  const columns = inPlace ? sorted : sorted.map((column) => workspace.copy(column));
  let count = 0;
  for (let start = 0; start < size; ) {
    const end = nextRepeat(columns, start + 1, size);
    let next = end;
    while (next < size && firstDifference(columns, next) === columns.length) next++;
    for (const column of columns) column.copyWithin(count, start, end);
    count += end - start;
    start = next;
  }
  workspace.meter.spend(size);
  const distinct = columns.map((column) => column.subarray(0, count));
  return new Rows(workspace, distinct, count);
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
