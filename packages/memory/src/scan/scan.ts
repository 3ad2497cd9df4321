import { type Columns, firstDifference, gather, withoutRepeats } from "../relations/columns.js";
import { groupingOf, ownGroups } from "../relations/groups.js";
import { Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { sorted } from "../relations/sort.js";
import { inChunks, rowsPerChunk, type Steps } from "../threads/steps.js";
import type { Selection } from "./selections.js";

/** Distinct tuples, as plain data. Copy numbers in a last column are below `mostCopies`. */
interface Tuples {
  readonly columns: Columns;
  readonly size: number;
  readonly mostCopies?: number;
  readonly isSorted?: boolean;
}

/** The distinct tuples in some columns of a table. With `numberCopies`, repeats stay, and a last column numbers them. */
export function* scanTable(
  memory: RunMemory,
  selection: Selection,
  positions: readonly number[],
  numberCopies: boolean,
): Steps<Rows> {
  const { table, lasting } = selection;
  const shelf = lasting === undefined ? undefined : memory.shelf(table, `${lasting} ${positions} ${numberCopies}`);
  const tuples = yield* memory.kept(shelf, "tuples", tuplesOf(memory, selection, positions, numberCopies));
  memory.widenDomain(tuples.mostCopies ?? 0);
  return new Rows(memory, tuples.columns, tuples.size, undefined, { shelf, isSorted: tuples.isSorted });
}

function* tuplesOf(memory: RunMemory, { table, rows }: Selection, positions: readonly number[], numberCopies: boolean) {
  const size = rows?.length ?? table.size;
  const whole = positions.map((position) => table.columns[position]?.ids ?? new Int32Array(0));
  const columns = rows ? yield* gather(memory, whole, rows) : whole;
  if (size < 2 || positions.some((position) => table.columns[position]!.isKey)) return { columns, size } as Tuples;

  // Sorting narrow rows is most of the work of their first index too. One column needs none, and wide rows seldom do.
  const isSorted = columns.length === 2 || columns.length === 3 || size <= rowsPerChunk();
  const tuples = yield* (isSorted ? bySorting : byGrouping)(memory, columns, size, numberCopies);
  if (rows && tuples.columns[0] !== columns[0]) memory.discard(...columns);
  return { ...tuples, isSorted };
}

function* bySorting(memory: RunMemory, given: Columns, size: number, numberCopies: boolean): Steps<Tuples> {
  const columns = yield* sorted(memory, given, size);
  let hasRepeats = false;
  yield* inChunks(size, (start, end) => {
    hasRepeats ||= hasRepeat(columns, Math.max(1, start), end);
  });
  if (!hasRepeats) return { columns, size };
  if (numberCopies) {
    return yield* withCopies(memory, columns, size, (row, copies) =>
      row === 0 || firstDifference(columns, row) < columns.length ? 0 : copies[row - 1]! + 1,
    );
  }
  const [distinct, count] = yield* withoutRepeats(memory, columns, size);
  if (columns[0] !== given[0]) memory.discard(...columns);
  return { columns: distinct, size: count };
}

function hasRepeat(columns: Columns, start: number, end: number): boolean {
  const last = columns.at(-1);
  if (!last) return start < end;
  for (let row = start; row < end; row++) {
    if (last[row] === last[row - 1] && firstDifference(columns, row) === columns.length) return true;
  }
  return false;
}

function* byGrouping(memory: RunMemory, columns: Columns, size: number, numberCopies: boolean): Steps<Tuples> {
  const grouping = yield* groupingOf(memory, columns, size);
  const { table, count, firstRows, sizes } = grouping;
  let tuples: Tuples = { columns, size };
  if (count < size && !numberCopies) tuples = { columns: yield* gather(memory, columns, firstRows), size: count };
  else if (count < size) {
    const groupOf = yield* ownGroups(memory, grouping);
    tuples = yield* withCopies(memory, columns, size, (row) => --sizes[groupOf[row]!]!);
    memory.discard(groupOf);
  }
  memory.discard(firstRows, sizes, ...Object.values(table).filter((part) => part instanceof Int32Array));
  return tuples;
}

function* withCopies(
  memory: RunMemory,
  columns: Columns,
  size: number,
  copyAt: (row: number, copies: Int32Array) => number,
): Steps<Tuples> {
  const copies = memory.integers(size);
  let mostCopies = 1;
  yield* inChunks(size, (start, end) => {
    for (let row = start; row < end; row++) {
      copies[row] = copyAt(row, copies);
      mostCopies = Math.max(mostCopies, copies[row]! + 1);
    }
  });
  return { columns: [...columns, copies], size, mostCopies };
}
