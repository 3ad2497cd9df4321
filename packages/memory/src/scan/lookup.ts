import { copyInto } from "#values";
import { atOnce, rowsPerMorsel, type Steps } from "../driver/steps.js";
import { MOST_INDEX_BYTES_PER_ROW, MOST_LOOKED_UP, SCANS_PER_INDEX } from "../driver/thresholds.js";
import type { IdColumn } from "../relations/domains.js";
import { groupingOf, type Membership, membershipOf } from "../relations/groups.js";
import { ABSENT } from "../relations/hash-table.js";
import type { IndexSet } from "../relations/index-cache.js";
import { findRows, type KeyTable } from "../relations/key-table.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { TableColumn } from "../tables/table.js";

/** A column's rows by their ids. */
interface LookupIndex extends Membership {
  readonly keys: KeyTable;
}

/** How many runs have read a whole column for want of an index, and the last of them. */
const seekers = new WeakMap<IndexSet, { count: number; last: WeakRef<RunMemory> }>();

/** Finds the few rows of a table that have some ids in a column, through an index that the database keeps. */
export class Lookup {
  private readonly indexSet: IndexSet | undefined;

  constructor(
    private readonly memory: RunMemory,
    { table, position }: TableColumn,
    readonly column: IdColumn,
  ) {
    const { key, tables } = column.domain;
    const isLarge = table.size > rowsPerMorsel() * MOST_LOOKED_UP;
    this.indexSet = isLarge
      ? memory.indexSet(`lookup ${table.serial}.${position} ${key}`, [table, ...tables])
      : undefined;
  }

  /** Whether an index may be kept at all. */
  get isPossible(): boolean {
    return this.indexSet !== undefined;
  }

  /** Whether scans have by now cost what an index would. A join's partners are often sought only once. */
  wasSoughtOften(): boolean {
    const { indexSet, memory } = this;
    if (!indexSet) return false;
    const { count = 0, last } = seekers.get(indexSet) ?? {};
    if (last?.deref() !== memory) seekers.set(indexSet, { count: count + 1, last: new WeakRef(memory) });
    return this.isBuilt || seekers.get(indexSet)!.count > SCANS_PER_INDEX;
  }

  get isBuilt(): boolean {
    return this.indexSet?.parts.has("rows") ?? false;
  }

  /** In rising order. Undefined if it is better to read the whole column. */
  rowsWith(ids: Int32Array): Int32Array | undefined {
    const { memory, indexSet, column } = this;
    const size = column.vector.data.length;
    if (!memory.meter.hasRoomFor(indexSet?.parts.get("rows")?.bytes ?? MOST_INDEX_BYTES_PER_ROW * size))
      return undefined;
    const { keys, starts, rows } = atOnce(memory.meter, memory.kept(indexSet, "rows", this.index(), false));
    const groups = new Int32Array(ids.length);
    findRows(keys, [ids], 0, ids.length, groups);
    const present = groups.filter((group) => group !== ABSENT);
    const count = present.reduce((sum, group) => sum + starts[group + 1]! - starts[group]!, 0);
    if (count > Math.max(1, size * MOST_LOOKED_UP)) return undefined;
    const found = memory.integers(count);
    let place = 0;
    for (const group of present) {
      copyInto(found, place, rows, starts[group]!, starts[group + 1]!);
      place += starts[group + 1]! - starts[group]!;
    }
    memory.meter.spend(ids.length + count);
    return present.length > 1 ? found.sort() : found;
  }

  private *index(): Steps<LookupIndex> {
    const { memory, column } = this;
    const grouping = yield* groupingOf(memory, [column.ids()], column.ids().length, column.bound());
    const membership = yield* membershipOf(memory, grouping);
    memory.discard(grouping.firstRows, grouping.sizes);
    return { keys: grouping.table, ...membership };
  }
}
