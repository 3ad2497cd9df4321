import { gatherInto } from "#values";
import { atOnce, inMorsels, overRows, rowTask, type Steps } from "../driver/steps.js";
import { type Columns, gather, runStarts } from "./columns.js";
import { ABSENT, addByHash, emptyHashTable, type KeyCensus } from "./hash-table.js";
import { addById, emptyIdTable, findRows, type KeyTable, offsetsOf, pairTable } from "./key-table.js";
import type { RunMemory } from "./run-memory.js";

/** What `Groups` knows from the start, as plain data that may outlive the run. */
export interface Grouping extends Readonly<KeyCensus> {
  readonly table: KeyTable;
  readonly columns: Columns;
  readonly rowCount: number;
}

/** The rows of group g are `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
export interface Membership {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** `bound` is given for one column, whose ids are all below it. */
export function* groupingOf(memory: RunMemory, columns: Columns, rowCount: number, bound?: number): Steps<Grouping> {
  const byId = bound === undefined ? undefined : emptyIdTable(memory, columns[0]!, rowCount, bound);
  const table = byId ?? emptyHashTable(memory, columns, rowCount);
  const mostGroups = Math.min(rowCount, table.slots.length);
  const census = { count: 0, firstRows: memory.toBeFilled(mostGroups), sizes: memory.integers(mostGroups) };
  yield* inMorsels(rowCount, (start, end) =>
    table.kind === "by id" ? addById(table, columns[0]!, census, start, end) : addByHash(table, census, start, end),
  );
  memory.meter.spend(rowCount);
  const { count, firstRows, sizes } = census;
  return { table, columns, rowCount, count, firstRows: firstRows.subarray(0, count), sizes: sizes.subarray(0, count) };
}

/** The same for two columns of rows that are sorted, first by the column at `major`. It needs no hashing. */
export function* groupingOfPairs(
  memory: RunMemory,
  columns: Columns,
  rowCount: number,
  major: number,
): Steps<Grouping> {
  const starts = yield* runStarts(memory, columns, rowCount);
  const count = starts.length - 1;
  const [firstRows, sizes] = [starts.subarray(0, count), memory.integers(count)];
  for (let group = 0; group < count; group++) sizes[group] = starts[group + 1]! - starts[group]!;
  const keys = count === rowCount ? columns : yield* gather(memory, columns, firstRows);
  const table = pairTable(yield* offsetsOf(memory, keys[major]!, count), keys[1 - major]!, major);
  return { table, columns, rowCount, count, firstRows, sizes };
}

export const findTask = rowTask<{ table: KeyTable; columns: Columns; found: Int32Array }>(
  "find groups",
  ({ table, columns, found }, start, end) => findRows(table, columns, start, end - start, found.subarray(start, end)),
);

/** The group of each row of other columns, or ABSENT. The caller discards the array. */
export function* groupsOfRows(memory: RunMemory, table: KeyTable, columns: Columns, size: number): Steps<Int32Array> {
  const found = memory.toBeFilled(size);
  yield overRows(findTask, { table, columns, found }, size);
  memory.meter.spend(size);
  return found;
}

/** The group of each of the grouping's own rows. The caller discards the array. */
export function* ownGroups(memory: RunMemory, { table, columns, rowCount }: Grouping): Steps<Int32Array> {
  if (table.kind !== "hashed") return yield* groupsOfRows(memory, table, columns, rowCount);
  memory.meter.spend(rowCount);
  return memory.copy(table.groupOf);
}

/** With `order`, it has only those rows, and keeps their order within each group. */
export function* membershipOf(memory: RunMemory, grouping: Grouping, order?: Int32Array): Steps<Membership> {
  const { count, sizes } = grouping;
  const starts = memory.integers(count + 2);
  const groupOf = yield* ownGroups(memory, grouping);
  const groups = order ? memory.gather([groupOf], order)[0]! : groupOf;
  if (order) for (let at = 0; at < groups.length; at++) starts[groups[at]! + 2]!++;
  else starts.set(sizes, 2);
  for (let group = 2; group < starts.length; group++) starts[group]! += starts[group - 1]!;
  const rows = memory.toBeFilled(groups.length);
  yield* inMorsels(groups.length, (start, end) => placeRows(groups, start, end, starts, rows));
  if (order) gatherInto(rows, order, rows, 0, rows.length);
  memory.discard(groupOf, order && groups);
  return { starts: starts.subarray(0, count + 1), rows };
}

function placeRows(groupOf: Int32Array, start: number, end: number, starts: Int32Array, rows: Int32Array): void {
  for (let row = start; row < end; row++) rows[starts[groupOf[row]! + 1]!++] = row;
}

/** Rows grouped by the values in some columns. The groups are numbered in order of first appearance. */
export class Groups {
  readonly count: number;
  readonly sizes: Int32Array;
  readonly columns: Columns;
  readonly table: KeyTable;
  private keyColumns?: Columns;
  private members?: Membership;
  private readonly joinSizes = new WeakMap<Groups, number[]>();

  constructor(
    private readonly memory: RunMemory,
    readonly grouping: Grouping,
  ) {
    this.count = grouping.count;
    this.sizes = grouping.sizes;
    this.table = grouping.table;
    this.columns = grouping.columns;
  }

  /** The key of each group, as columns. */
  keys(): Columns {
    const { rowCount, firstRows } = this.grouping;
    this.keyColumns ??= this.count === rowCount ? this.columns : this.memory.gather(this.columns, firstRows);
    return this.keyColumns;
  }

  /** The group of each row of other columns, or ABSENT. The caller discards the array. */
  findAll(columns: Columns, rowCount: number): Int32Array {
    const { memory, table } = this;
    const isOwn = columns === this.columns;
    return atOnce(
      memory.meter,
      isOwn ? ownGroups(memory, this.grouping) : groupsOfRows(memory, table, columns, rowCount),
    );
  }

  /** The pairs of rows with one key, by the binary order of magnitude of the key's degree in `other`. */
  joinSizesWith(other: Groups): number[] {
    const known = this.joinSizes.get(other);
    if (known) return known;
    const pairs = new Float64Array(32);
    const [fewer, more] = this.count <= other.count ? [this, other] : [other, this];
    const partners = atOnce(this.memory.meter, groupsOfRows(this.memory, more.table, fewer.keys(), fewer.count));
    countPairs(partners, fewer.sizes, more.sizes, fewer === other, pairs);
    this.memory.discard(partners);
    const sizes = [...pairs];
    this.joinSizes.set(other, sizes);
    return sizes;
  }

  membership(): Membership {
    this.members ??= atOnce(this.memory.meter, membershipOf(this.memory, this.grouping));
    return this.members;
  }
}

function countPairs(
  partners: Int32Array,
  sizes: Int32Array,
  partnerSizes: Int32Array,
  byOwnSize: boolean,
  pairs: Float64Array,
): void {
  // Degree 1 is the usual case, and summing it apart keeps the additions from waiting on memory.
  let ofDegreeOne = 0;
  for (let group = 0; group < partners.length; group++) {
    if (partners[group] === ABSENT) continue;
    const size = sizes[group]!;
    const partnerSize = partnerSizes[partners[group]!]!;
    const degree = byOwnSize ? size : partnerSize;
    if (degree === 1) ofDegreeOne += size * partnerSize;
    else pairs[32 - Math.clz32(degree - 1)]! += size * partnerSize;
  }
  pairs[0] = ofDegreeOne;
}
