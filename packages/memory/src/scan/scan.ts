import type { Steps } from "../driver/steps.js";
import { type Columns, gather, withoutRepeats } from "../relations/columns.js";
import { type Domains, type IdColumn, rowNumbers } from "../relations/domains.js";
import { groupingOf } from "../relations/groups.js";
import { Attribute, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { sorted } from "../relations/sort.js";
import type { TableColumn } from "../tables/table.js";
import { countOf, type Selection } from "./selections.js";

/** What becomes of a selection's repeated tuples. */
export type Repeats =
  | "dropped"
  /** If there are any, the row numbers tell them apart, as a last attribute. */
  | "numbered"
  /** The same, but it may add that attribute where none repeats, if finding out would be dear. */
  | "assumed";

/** A selection's tuples without repeats, as plain data. Without `columns`, they are the selection's own rows. */
interface DistinctTuples {
  readonly size: number;
  readonly columns?: Columns;
  readonly isSorted?: boolean;
}

/** Some columns of a selection, as a relation's rows. */
export function* scanTable(
  memory: RunMemory,
  domains: Domains,
  selection: Selection,
  positions: readonly number[],
  repeats: Repeats,
): Steps<Rows> {
  const { table, rows, lasting } = selection;
  const [size, isLasting] = [countOf(selection), lasting !== undefined];
  const columns = positions.map((position) => domains.of({ table, position }));
  const attributes = columns.map((column) => Attribute.ofRows(memory, column, rows));
  const indexSet = (kind: string) => {
    const name = `${kind} ${lasting} ${positions} ${columns.map(({ domain }) => domain.key)}`;
    return lasting === undefined
      ? undefined
      : memory.indexSet(name, [table, ...columns.flatMap(({ domain }) => domain.tables)]);
  };
  if (size < 2) return new Rows(memory, attributes, size);

  // Edges that are joined at both ends are worth a look, since they then need no grouping before a generic join.
  const isJoined = (position: number) => domains.classOf({ table, position }) !== undefined;
  const classes = positions.flatMap((position) => domains.classOf({ table, position }) ?? []);
  const isEdge = new Set(classes).size < classes.length || (positions.length === 2 && classes.length === 2);
  const looks = repeats !== "assumed" || (isLasting && isEdge);
  const mayBeKey = positions.filter((position) => looks || (positions.length <= 2 && isJoined(position)));
  if (mayBeKey.some((position) => isKey(memory, { table, position }, domains.of({ table, position })))) {
    return new Rows(memory, attributes, size, { isLasting, indexSet: indexSet("rows") });
  }
  const kept = looks ? indexSet("distinct") : undefined;
  const distinct = looks ? yield* memory.kept(kept, "tuples", distinctTuples(memory, attributes, size)) : undefined;
  if (distinct && (repeats === "dropped" || distinct.size === size)) {
    const own = distinct.columns?.map((ids, at) => attributes[at]!.withIds(ids)) ?? attributes;
    return new Rows(memory, own, distinct.size, { isLasting, indexSet: kept, isSorted: distinct.isSorted });
  }
  const numbers = Attribute.ofRows(memory, rowNumbers(memory, table), rows);
  return new Rows(memory, [...attributes, numbers], size, { isLasting, indexSet: indexSet("numbered") });
}

/** Whether no value of a table's column repeats. Only a column that has its ids for free is looked at. */
function isKey(memory: RunMemory, { table, position }: TableColumn, column: IdColumn): boolean {
  if (column.domain.tables.length > 0 || column.bound() < table.size) return false;
  return memory.keptNow(memory.indexSet(`keys ${table.serial}`, [table]), `${position}`, () => {
    const [ids, seen] = [column.ids(), new Uint8Array(column.bound())];
    for (let row = 0; row < ids.length; row++) if (seen[ids[row]!]!++ > 0) return false;
    return true;
  });
}

function* distinctTuples(memory: RunMemory, attributes: readonly Attribute[], size: number): Steps<DistinctTuples> {
  const given = attributes.map(({ ids }) => ids);
  // Sorting narrow rows is most of the work of their first index too. One column needs none, and wide rows seldom do.
  if (given.length === 2 || given.length === 3) {
    const inOrder = yield* sorted(memory, given, size);
    const [columns, count] = yield* withoutRepeats(memory, inOrder, size);
    if (columns !== inOrder && inOrder[0] !== given[0]) memory.discard(...inOrder);
    return { columns, size: count, isSorted: true };
  }
  const bound = given.length === 1 ? attributes[0]!.column.bound() : undefined;
  const { table, count, firstRows, sizes } = yield* groupingOf(memory, given, size, bound);
  const columns = count < size ? yield* gather(memory, given, firstRows) : undefined;
  memory.discard(firstRows, sizes, ...Object.values(table).filter((part) => part instanceof Int32Array));
  return { columns, size: count };
}
