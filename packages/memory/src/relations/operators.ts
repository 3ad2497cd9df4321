import { membersOf } from "#hypergraph";
import { inChunks, type Steps } from "../threads/steps.js";
import { gather } from "./columns.js";
import { groupingOf, groupsOfRows } from "./groups.js";
import { ABSENT } from "./hash-table.js";
import { MemoryRelation, Rows } from "./rows.js";
import type { RunMemory } from "./run-memory.js";

/** The rows that pass a test. The caller discards the array. */
function rowsWhere(memory: RunMemory, size: number, passes: (row: number) => boolean): Int32Array {
  const rows = memory.integers(size);
  let count = 0;
  for (let row = 0; row < size; row++) if (passes(row)) rows[count++] = row;
  memory.meter.spend(size);
  return rows.subarray(0, count);
}

/** These rows of the relation, which are in rising order. It takes the array over. */
export function select(relation: MemoryRelation, rows: Int32Array, order = relation.order): MemoryRelation {
  const { memory } = relation.rows;
  const isWhole = rows.length === relation.size && order === relation.order;
  const selected = isWhole
    ? relation
    : new MemoryRelation(order, new Rows(memory, memory.gather(relation.columnsOf(order), rows), rows.length));
  memory.discard(rows);
  return selected;
}

export function project(relation: MemoryRelation, variables: readonly number[]): MemoryRelation {
  if (variables.length === relation.order.length) return relation;
  const groups = relation.groupedBy(variables);
  const rows = new Rows(relation.rows.memory, groups.keys(), groups.count);
  if (groups.count === relation.size) rows.adopt(groups);
  return new MemoryRelation(variables, rows);
}

function sharedBy(left: MemoryRelation, right: MemoryRelation): number[] {
  return membersOf(left.variables & right.variables);
}

export function semijoin(relation: MemoryRelation, filter: MemoryRelation): MemoryRelation {
  const key = sharedBy(relation, filter);
  const groups = filter.groupedBy(key).findAll(relation.columnsOf(key), relation.size);
  let count = 0;
  for (let row = 0; row < groups.length; row++) if (groups[row] !== ABSENT) groups[count++] = row;
  return select(relation, groups.subarray(0, count));
}

export function joinSizes(left: MemoryRelation, right: MemoryRelation): number[] {
  const key = sharedBy(left, right);
  return left.groupedBy(key).joinSizesWith(right.groupedBy(key));
}

/** Builds what `semijoin` or, with `both`, `joinSizes` will need. */
export function* groupForJoin(left: MemoryRelation, right: MemoryRelation, both: boolean): Steps {
  const key = sharedBy(left, right);
  for (const relation of both ? [left, right] : [right]) yield* relation.rows.grouped(relation.positionsOf(key));
}

export function* join(left: MemoryRelation, right: MemoryRelation): Steps<MemoryRelation> {
  const { memory } = left.rows;
  const key = sharedBy(left, right);
  yield* groupForJoin(left, right, true);
  const size = joinSizes(left, right).reduce((sum, part) => sum + part);
  const [leftRows, rightRows] = [memory.integers(size), memory.integers(size)];
  const groups = right.groupedBy(key);
  const { starts, rows } = groups.membership();
  const partners = yield* groupsOfRows(memory, groups.table, left.columnsOf(key), left.size);
  let [row, count] = [0, 0];
  yield* inChunks(size, (_, end) => {
    for (; count < end; row++) {
      const group = partners[row]!;
      if (group === ABSENT) continue;
      for (let at = starts[group]!; at < starts[group + 1]!; at++) {
        leftRows[count] = row;
        rightRows[count++] = rows[at]!;
      }
    }
  });
  const added = right.order.filter((variable) => !key.includes(variable));
  const columns = yield* gather(memory, left.rows.columns, leftRows);
  columns.push(...(yield* gather(memory, right.columnsOf(added), rightRows)));
  memory.discard(leftRows, rightRows, partners);
  return new MemoryRelation([...left.order, ...added], new Rows(memory, columns, size));
}

export function splitByDegree(relation: MemoryRelation, key: readonly number[], threshold: number) {
  const { memory } = relation.rows;
  const groups = relation.groupedBy(key);
  const keys = new MemoryRelation(key, new Rows(memory, groups.keys(), groups.count));
  const { sizes, count } = groups;
  return {
    light: select(
      keys,
      rowsWhere(memory, count, (group) => sizes[group]! <= threshold),
    ),
    heavy: select(
      keys,
      rowsWhere(memory, count, (group) => sizes[group]! > threshold),
    ),
  };
}

export function partition(relation: MemoryRelation, key: readonly number[], degree: number): MemoryRelation[] {
  const { memory } = relation.rows;
  const groups = relation.groupedBy(key);
  const groupOf = groups.findAll(groups.columns, relation.size);
  const seen = memory.integers(groups.count);
  const partOf = groupOf.map((group) => Math.floor(seen[group]!++ / degree));
  const parts = partOf.reduce((most, part) => Math.max(most, part + 1), 0);
  memory.discard(groupOf, seen);
  return Array.from({ length: parts }, (_, part) =>
    select(
      relation,
      rowsWhere(memory, relation.size, (row) => partOf[row] === part),
    ),
  );
}

export function* union(first: MemoryRelation, others: readonly MemoryRelation[]): Steps<MemoryRelation> {
  if (others.length === 0) return first;
  const { memory } = first.rows;
  const all = [first, ...others];
  const columns = first.order.map(() => memory.integers(all.reduce((sum, { size }) => sum + size, 0)));
  let size = 0;
  for (const relation of all) {
    for (const [at, column] of relation.columnsOf(first.order).entries()) columns[at]!.set(column, size);
    size += relation.size;
  }
  const { count, firstRows } = yield* groupingOf(memory, columns, size);
  const distinct = count === size ? columns : yield* gather(memory, columns, firstRows);
  return new MemoryRelation(first.order, new Rows(memory, distinct, count));
}
