import { copyInto } from "../relations/columns.js";
import { groupingOf, type Membership, membershipOf } from "../relations/groups.js";
import { ABSENT } from "../relations/hash-table.js";
import { findRows, type KeyTable } from "../relations/key-table.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { EncodedTable } from "../tables/encode.js";
import { atOnce, rowsPerChunk, type Steps } from "../threads/steps.js";

/** Reading every row is as fast as looking more than this share of them up. */
const MOST_LOOKED_UP = 1 / 32;
const SAMPLED_ROWS = 256;
const MOST_INDEX_BYTES_PER_ROW = 48;

const firstSeekers = new WeakMap<object, WeakRef<RunMemory>>();

interface ColumnIndex extends Membership {
  readonly keys: KeyTable;
}

/**
 * The rows of a table that have one of these ids in a column, in rising order, through an index that the
 * database keeps. Undefined if it is better to read the whole column.
 */
export function lookUp(
  memory: RunMemory,
  table: EncodedTable,
  column: number,
  ids: ReadonlySet<number>,
): Int32Array | undefined {
  const shelf = table.size > rowsPerChunk() * MOST_LOOKED_UP ? memory.shelf(table, `column ${column}`) : undefined;
  const known = shelf?.parts.get("rows");
  if (!shelf || !memory.meter.hasRoomFor(known?.bytes ?? MOST_INDEX_BYTES_PER_ROW * table.size)) return undefined;
  const cells = table.columns[column]!.ids;
  if (!known && !seemsRare(cells, table.size, ids)) return undefined;
  const { keys, starts, rows } = atOnce(
    memory.meter,
    memory.kept(shelf, "rows", indexOf(memory, cells, table.size), false),
  );

  const groups = new Int32Array(ids.size);
  findRows(keys, [Int32Array.from(ids)], 0, ids.size, groups);
  const present = groups.filter((group) => group !== ABSENT);
  const count = present.reduce((sum, group) => sum + starts[group + 1]! - starts[group]!, 0);
  if (count > Math.max(1, table.size * MOST_LOOKED_UP)) return undefined;
  const found = memory.integers(count);
  let place = 0;
  for (const group of present) {
    copyInto(found, place, rows, starts[group]!, starts[group + 1]!);
    place += starts[group + 1]! - starts[group]!;
  }
  memory.meter.spend(ids.size + count);
  return present.length > 1 ? found.sort() : found;
}

/**
 * Whether an earlier run has asked this too. Building an index takes as long as many scans, and a join's partners are
 * often sought only once.
 */
export function wasSoughtBefore(memory: RunMemory, table: EncodedTable, column: number): boolean {
  const shelf = memory.shelf(table, `column ${column}`);
  if (!shelf) return false;
  if (!firstSeekers.has(shelf)) firstSeekers.set(shelf, new WeakRef(memory));
  return shelf.parts.has("rows") || firstSeekers.get(shelf)?.deref() !== memory;
}

function* indexOf(memory: RunMemory, cells: Int32Array, size: number): Steps<ColumnIndex> {
  const grouping = yield* groupingOf(memory, [cells], size);
  const membership = yield* membershipOf(memory, grouping);
  memory.discard(grouping.firstRows, grouping.sizes);
  return { keys: grouping.table, ...membership };
}

function seemsRare(cells: Int32Array, size: number, ids: ReadonlySet<number>): boolean {
  const samples = Math.min(size, SAMPLED_ROWS);
  let hits = 0;
  for (let sample = 0; sample < samples; sample++) hits += +ids.has(cells[Math.floor((sample * size) / samples)]!);
  return hits <= Math.max(1, samples * MOST_LOOKED_UP);
}
