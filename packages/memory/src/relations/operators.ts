import { membersOf } from "#hypergraph";
import { atOnce, inMorsels, type Steps } from "../driver/steps.js";
import { gather } from "./columns.js";
import { groupingOf, groupsOfRows } from "./groups.js";
import { ABSENT } from "./hash-table.js";
import { Attribute, MemoryRelation, requireOneDomain } from "./rows.js";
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
export function select(relation: MemoryRelation, rows: Int32Array): MemoryRelation {
  const { memory, attributes } = relation.rows;
  if (rows.length < relation.size) {
    return MemoryRelation.of(
      memory,
      relation.order,
      atOnce(memory.meter, Attribute.at(memory, attributes, rows)),
      rows.length,
    );
  }
  memory.discard(rows);
  return relation;
}

export function project(relation: MemoryRelation, variables: readonly number[]): MemoryRelation {
  if (variables.length === relation.order.length) return relation;
  if (relation.size < 2)
    return MemoryRelation.of(
      relation.rows.memory,
      variables,
      variables.map((variable) => relation.attributeOf(variable)),
      relation.size,
    );
  const groups = relation.groupedBy(variables);
  const attributes = groups.keys().map((ids, at) => relation.attributeOf(variables[at]!).withIds(ids));
  const projection = MemoryRelation.of(relation.rows.memory, variables, attributes, groups.count);
  if (groups.count === relation.size) projection.rows.adopt(groups);
  return projection;
}

function sharedBy(left: MemoryRelation, right: MemoryRelation): number[] {
  const shared = membersOf(left.variables & right.variables);
  for (const variable of shared) requireOneDomain(left.attributeOf(variable), right.attributeOf(variable));
  return shared;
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
  memory.meter.spend(size);
  const [leftRows, rightRows] = [memory.integers(size), memory.integers(size)];
  const groups = right.groupedBy(key);
  const { starts, rows } = groups.membership();
  const partners = yield* groupsOfRows(memory, groups.table, left.columnsOf(key), left.size);
  let [row, count] = [0, 0];
  yield* inMorsels(size, (_, end) => {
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
  const attributes = yield* Attribute.at(memory, left.rows.attributes, leftRows);
  attributes.push(
    ...(yield* Attribute.at(
      memory,
      added.map((variable) => right.attributeOf(variable)),
      rightRows,
    )),
  );
  memory.discard(partners);
  return MemoryRelation.of(memory, [...left.order, ...added], attributes, size);
}

export function splitByDegree(relation: MemoryRelation, key: readonly number[], threshold: number) {
  const { memory } = relation.rows;
  const groups = relation.groupedBy(key);
  // The groups are numbered as the projection's rows are.
  const keys = project(relation, key);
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
  return MemoryRelation.of(
    memory,
    first.order,
    first.rows.attributes.map((each, at) => each.withIds(distinct[at]!)),
    count,
  );
}
