// The loops of a chain of hash joins. Those that select write every position and count only those that stay, since a
// branch would often be mispredicted.
import { copyInto, gatherInto } from "./columns.js";

export const BLOCK_TUPLES = 1024;
// `expand` writes so many tuples for every parent, whether it has them or not.
const UNROLLED = 4;

export const newBlock = () => new Int32Array(BLOCK_TUPLES + UNROLLED);

/** A block of tuples. Each is a row of this level's relation, and its parent's position in the level above. */
export class Level {
  count = 0;
  readonly rows = newBlock();
  readonly parents = newBlock();
  /** Every tuple stands where its parent does, and `parents` is not filled. */
  isAligned = false;
  /** Columns of the block, by where their ids come from. Those in `fresh` belong to its present tuples. */
  readonly columns = new Map<object, Int32Array>();
  readonly fresh = new Set<object>();

  /** For each parent, the range of its partners that are yet to come. */
  readonly firsts = newBlock();
  readonly ends = newBlock();
  /** So many parents have had all their partners. */
  expanded = 0;

  /** Keeps the tuples at the first `count` of these positions. */
  narrow(positions: Int32Array, count: number): void {
    if (count === this.count) return;
    gatherInto(this.rows, this.rows, positions, 0, count);
    if (this.isAligned) copyInto(this.parents, 0, positions, 0, count);
    else gatherInto(this.parents, this.parents, positions, 0, count);
    this.count = count;
    this.isAligned = false;
  }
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

/** Puts the distance of each id from `least` into `rows`, and tells whether all are rows of a table of this size. */
export function rowsByDistance(ids: Int32Array, count: number, least: number, size: number, rows: Int32Array): boolean {
  const last = size - 1;
  let signs = 0;
  for (let at = 0; at < count; at++) {
    const row = (ids[at]! - least) | 0;
    rows[at] = row;
    signs |= row | (last - row);
  }
  return signs >= 0;
}

/** Lists the positions whose row is from 0 up to `size`, and gives their number. */
export function selectRows(rows: Int32Array, count: number, size: number, positions: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at]!;
    positions[kept] = at;
    kept = (kept + ((~row & (row - size)) >>> 31)) | 0;
  }
  return kept;
}

/** The same for the positions whose row has the wanted id in a column. */
export function selectEqual(
  rows: Int32Array,
  count: number,
  column: Int32Array,
  wanted: Int32Array,
  positions: Int32Array,
) {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    positions[kept] = at;
    kept = (kept + (((column[rows[at]!]! ^ wanted[at]!) - 1) >>> 31)) | 0;
  }
  return kept;
}

/** The bit that stands for an id in a signature. */
const bitOf = (id: number) => Math.imul(id, 0x9e3779b1) >>> 27;

/** The signature of an id has the bit of each id that it is paired with. */
export function addToSignatures(
  owners: Int32Array,
  others: Int32Array,
  start: number,
  end: number,
  signatures: Int32Array,
) {
  for (let row = start; row < end; row++) signatures[owners[row]!]! |= 1 << bitOf(others[row]!);
}

/** The same as `selectRows`, for the pairs that their owner's signature allows. */
export function selectLikely(
  owners: Int32Array,
  others: Int32Array,
  count: number,
  signatures: Int32Array,
  positions: Int32Array,
) {
  const known = signatures.length;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const owner = owners[at]!;
    positions[kept] = at;
    if (owner < known) kept = (kept + ((signatures[owner]! >>> bitOf(others[at]!)) & 1)) | 0;
  }
  return kept;
}
