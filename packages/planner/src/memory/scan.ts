import type { Filter } from "#hypergraph";
import type { EncodedTable } from "./encode.js";
import { rowTest } from "./filter.js";
import { rowsWhere } from "./operators.js";
import { Rows } from "./rows.js";
import { firstDifference, sortRows } from "./sort.js";
import type { Workspace } from "./workspace.js";

/** The distinct tuples in some columns of a table. With `numberCopies`, repeats stay, and a last column numbers them. */
export function scanTable(
  workspace: Workspace,
  table: EncodedTable,
  positions: readonly number[],
  filters: readonly Filter<number>[],
  numberCopies: boolean,
): Rows {
  if (table.size === 0)
    return new Rows(
      workspace,
      positions.map(() => new Int32Array(0)),
      0,
    );
  let columns: readonly Int32Array[] = positions.map((position) => table.columns[position]!.ids);
  let { size } = table;
  if (filters.length > 0) {
    const passing = rowsWhere(workspace, size, rowTest(table, filters, workspace.values));
    [columns, size] = [workspace.gather(columns, passing), passing.length];
    workspace.discard(passing);
  }
  if (positions.some((position) => table.columns[position]!.isKey)) return new Rows(workspace, columns, size);

  // Sorting finds the repeats, and is most of the work of the first index too.
  const sorted = sortRows(workspace, columns, size);
  const isNew = (row: number) => row === 0 || firstDifference(sorted, row) < sorted.length;
  if (!hasRepeats(sorted, size)) return new Rows(workspace, sorted, size);
  if (!numberCopies) {
    const distinct = rowsWhere(workspace, size, isNew);
    return new Rows(workspace, workspace.gather(sorted, distinct), distinct.length);
  }
  const copies = workspace.integers(size);
  let mostCopies = 1;
  for (let row = 1; row < size; row++) {
    copies[row] = isNew(row) ? 0 : copies[row - 1]! + 1;
    mostCopies = Math.max(mostCopies, copies[row]! + 1);
  }
  workspace.widenDomain(mostCopies);
  return new Rows(workspace, [...sorted, copies], size);
}

function hasRepeats(sorted: readonly Int32Array[], size: number): boolean {
  const last = sorted.at(-1);
  if (!last) return size > 1;
  for (let row = 1; row < size; row++) {
    if (last[row] === last[row - 1] && firstDifference(sorted, row) === sorted.length) return true;
  }
  return false;
}
