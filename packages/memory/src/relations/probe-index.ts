import { inMorsels, type Steps } from "../driver/steps.js";
import { type Columns, firstFrom } from "./columns.js";
import { type Membership, membershipOf } from "./groups.js";
import {
  emptyIdTable,
  fetchRanges,
  findRows,
  type IdTable,
  type KeyTable,
  type Offsets,
  offsetsOf,
  pairTable,
} from "./key-table.js";
import type { Rows } from "./rows.js";
import type { RunMemory } from "./run-memory.js";
import { sorted } from "./sort.js";

/** How a key finds its rows in one relation. It is plain data. */
export type ProbeIndex =
  /** No key repeats, so a group's number is its row. */
  | { readonly kind: "unique"; readonly table: KeyTable }
  /** The rows are sorted by the key, which is one column. */
  | { readonly kind: "sorted"; readonly offsets: Offsets }
  /** Compressed sparse rows: the members of each group stand together. */
  | { readonly kind: "grouped"; readonly table: KeyTable; readonly members: Membership };

/** The cheapest index on some columns. */
export function* probeIndexOf(rows: Rows, positions: readonly number[]): Steps<ProbeIndex> {
  const { memory, size } = rows;
  const isSorted = rows.isSortedBy(positions);
  const offsets = () => rows.index("offsets", offsetsOf(memory, rows.attributes[0]!.ids, size));
  if (isSorted && positions.length === 1 && rows.attributes.length > 1)
    return { kind: "sorted", offsets: yield* offsets() };
  const byId =
    positions.length === 1 ? yield* rows.index(`unique ${positions}`, uniqueIds(rows, positions[0]!)) : undefined;
  if (byId) return { kind: "unique", table: byId };
  if (isSorted && positions.length === 2 && rows.attributes.length === 2) {
    return { kind: "unique", table: pairTable(yield* offsets(), rows.attributes[1]!.ids, positions.indexOf(0)) };
  }
  const { table, count, grouping } = yield* rows.grouped(positions);
  if (count === size) return { kind: "unique", table };
  return { kind: "grouped", table, members: yield* rows.index(`members ${positions}`, membershipOf(memory, grouping)) };
}

/** The same, with the rows of each key in a given order. `name` says which, if later runs may want it too. */
export function* orderedIndexOf(rows: Rows, positions: readonly number[], order: Steps<Int32Array>, name?: string) {
  const { table, grouping } = yield* rows.grouped(positions);
  function* build(): Steps<Membership> {
    return yield* membershipOf(rows.memory, grouping, yield* order);
  }
  const members = yield* name === undefined ? build() : rows.index(`members ${positions} ${name}`, build());
  return { kind: "grouped", table, members } as const;
}

/** The rows whose id in a column is not null, in rising order of that id. */
export function* rowsInOrderOf(memory: RunMemory, ids: Int32Array): Steps<Int32Array> {
  const [inOrder, rows] = yield* sorted(memory, [ids], ids.length, [memory.positions(ids.length)]);
  return rows!.subarray(firstFrom(inOrder!, 0, ids.length, 1));
}

/** Undefined as soon as an id repeats, or if the ids are too far apart. */
function* uniqueIds(rows: Rows, position: number): Steps<IdTable | undefined> {
  const { memory, size } = rows;
  if (size > rows.boundAt(position)) return undefined;
  const { ids } = rows.attributes[position]!;
  const table = emptyIdTable(memory, ids, size, rows.boundAt(position));
  let isUnique = true;
  if (table) yield* inMorsels(size, (start, end) => (isUnique &&= placeUnique(table, ids, start, end)));
  memory.meter.spend(size);
  if (!isUnique) memory.discard(table?.slots);
  return isUnique ? table : undefined;
}

function placeUnique({ slots, least }: IdTable, ids: Int32Array, start: number, end: number): boolean {
  for (let row = start; row < end; row++) {
    if (slots[ids[row]! - least] !== 0) return false;
    slots[ids[row]! - least] = row + 1;
  }
  return true;
}

/** The places in an index from which, and up to which, the partners of so many keys stand. */
export function findRanges(
  index: Exclude<ProbeIndex, { kind: "unique" }>,
  key: Columns,
  count: number,
  firsts: Int32Array,
  ends: Int32Array,
): void {
  if (index.kind === "grouped") findRows(index.table, key, 0, count, ends);
  if (index.kind === "grouped") fetchRanges({ starts: index.members.starts, least: 0 }, ends, 0, count, firsts, ends);
  else fetchRanges(index.offsets, key[0]!, 0, count, firsts, ends);
}
