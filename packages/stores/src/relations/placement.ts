// Brings tuples that must meet onto one shard, moving as few as it can. On one server, everything is together already.

import type { Dialect } from "#dialects";
import { commonColumn, converted } from "#dialects";
import { isSubset, setOf, type VertexSet } from "#hypergraph";
import type { ScratchTables } from "./scratch-tables.js";
import { allOf, fieldFor, type Source, select } from "./source.js";

/** Whether tuples that agree on the key are on one shard. */
export function isGrouped({ shards }: ScratchTables, { home }: Pick<Source, "home">, key: VertexSet): boolean {
  return shards === 1 || (home !== undefined && isSubset(home, key));
}

/** The source, with tuples that agree on the key on one shard. */
export function grouped(scratch: ScratchTables, source: Source, key: VertexSet): Source {
  if (isGrouped(scratch, source, key)) return source;
  return key === 0n ? scratch.copied(source) : scratch.moved(source, key);
}

/**
 * Two sources that each shard can join by itself. The first tells where the joined tuples are. They may come back in the
 * other order, unless the left one's tuples must each be met once, as when they are tested against the right one.
 */
export function together(scratch: ScratchTables, one: Source, other: Source, maySwap: boolean): [Source, Source] {
  const key = one.variables & other.variables;
  const [first, second] = [
    inTypesOf(scratch.dialect, one, [other], key),
    inTypesOf(scratch.dialect, other, [one], key),
  ];
  const size = (source: Source) => scratch.sizeBehind(source);
  const [left, right] = maySwap && size(first) < size(second) ? [second, first] : [first, second];
  if (isGrouped(scratch, left, key) && (scratch.shards === 1 || left.home === right.home)) return [left, right];

  // A copy of the right side goes to every shard. A move sends each tuple to one.
  const readers = left.home === 0n ? 1 : scratch.shards;
  const moves = [left.home, right.home, key]
    .flatMap((home) => (home && isSubset(home, key) ? home : []))
    .map((home) => ({ home, tuples: (left.home === home ? 0 : size(left)) + (right.home === home ? 0 : size(right)) }));
  const [best] = moves.sort((a, b) => a.tuples - b.tuples);
  if (!best || readers * size(right) <= best.tuples) return [left, scratch.copied(right)];
  const placed = (source: Source) => (source.home === best.home ? source : scratch.moved(source, best.home));
  return [placed(left), placed(right)];
}

/** The source, with some variables in types that also hold the others' values. */
export function inTypesOf(dialect: Dialect, source: Source, others: readonly Source[], variables: VertexSet): Source {
  const all = allOf(dialect, source);
  const fields = all.fields.map((field) => {
    if (!isSubset(setOf([field.variable]), variables)) return field;
    const alike = [source, ...others].map(({ columns }) => fieldFor(columns, field.variable));
    // Any order of the sources must give one type.
    const column = commonColumn(
      dialect,
      alike.toSorted((a, b) => (a.type < b.type ? -1 : 1)),
    );
    return { ...converted(dialect, field, column), variable: field.variable };
  });
  const changed = setOf(fields.filter(({ sql }, at) => sql !== all.fields[at]?.sql).map(({ variable }) => variable));
  if (changed === 0n) return source;
  // A value of another type may belong to another shard.
  return select({ ...all, fields, home: (source.home ?? 0n) & changed ? undefined : source.home });
}
