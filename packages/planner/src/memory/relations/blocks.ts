// The loops of a chain of hash joins. Most write every tuple and count only those that stay, since a branch would often
// be mispredicted.
import { ABSENT } from "./hash-table.js";
import { groupAt, type IdTable } from "./key-table.js";

export const BLOCK_TUPLES = 1024;
// `expand` writes so many tuples for every parent, whether it has them or not.
const UNROLLED = 4;

/** So many consecutive ids. */
export interface IdRange {
  readonly kind: "consecutive";
  readonly least: number;
  readonly size: number;
}

export const newBlock = () => new Int32Array(BLOCK_TUPLES + UNROLLED);

/** A block of tuples. Each is a row of this level's relation, and its parent's position in the level above. */
export class Level {
  readonly rows = newBlock();
  readonly parents = newBlock();
  /** Every tuple stands where its parent does. */
  isAligned = false;

  /** For each parent: its group, and the range of its partners that are yet to come. */
  readonly groups = newBlock();
  readonly firsts = newBlock();
  readonly ends = newBlock();
  /** So many parents have had all their partners. */
  expanded = 0;
}

export function countFrom(first: number, rows: Int32Array, count: number): void {
  for (let at = 0; at < count; at++) rows[at] = first + at;
}

/** Fills the block with the next partners of `count` parents, and gives their number. */
export function expand(level: Level, count: number): number {
  const { rows, parents, firsts, ends } = level;
  let parent = level.expanded;
  let filled = 0;
  for (; parent < count; parent++) {
    const first = firsts[parent]!;
    const wanted = ends[parent]! - first;
    const taken = Math.min(wanted, BLOCK_TUPLES - filled);
    for (let at = 0; at < UNROLLED || at < taken; at++) {
      rows[filled + at] = first + at;
      parents[filled + at] = parent;
    }
    filled += taken;
    if (taken === wanted) continue;
    firsts[parent] = first + taken;
    break;
  }
  level.expanded = parent;
  return filled;
}

/** Keeps the parents that have a group. */
export function keepFound({ groups, rows, parents }: Level, count: number): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const group = groups[at]!;
    rows[kept] = group;
    parents[kept] = at;
    kept += +(group !== ABSENT);
  }
  return kept;
}

/** Keeps the parents whose id is in a table. Their ids are those of `column` at the rows `from`. */
export function keepById(
  { rows, parents }: Level,
  count: number,
  table: IdTable,
  column: Int32Array,
  from: Int32Array,
) {
  const { slots, least } = table;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const group = groupAt(slots, column[from[at]!]! - least);
    rows[kept] = group;
    parents[kept] = at;
    kept += +(group !== ABSENT);
  }
  return kept;
}

/** The same where the ids of the partners are consecutive, so that an id tells its row. */
export function keepInRange(
  { rows, parents }: Level,
  count: number,
  range: IdRange,
  column: Int32Array,
  from: Int32Array,
) {
  const { least, size } = range;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = (column[from[at]!]! - least) | 0;
    rows[kept] = row;
    parents[kept] = at;
    kept = (kept + ((~row & (row - size)) >>> 31)) | 0;
  }
  return kept;
}

/** Keeps the tuples whose row has the same id in `own` as their row in `from` has in `column`. */
export function keepEqual(
  { rows, parents }: Level,
  count: number,
  own: Int32Array,
  column: Int32Array,
  from: Int32Array,
) {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at]!;
    rows[kept] = row;
    parents[kept] = parents[at]!;
    kept += +(own[row] === column[from[at]!]);
  }
  return kept;
}
