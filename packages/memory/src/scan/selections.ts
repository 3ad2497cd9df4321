import { type Filter, isSubset, keyOfData, singleton, type VertexSet } from "#hypergraph";
import { type OuterScans, type Scan, variablesOfScan } from "#planner";
import { BLOCK_ROWS, valueAt } from "#values";
import { inMorsels, type Steps } from "../driver/steps.js";
import {
  MOST_BEFORE_FILTERS,
  MOST_LOOKED_UP,
  MOST_REMAINING,
  MOST_SOUGHT,
  MUCH_SMALLER,
  SAMPLED_ROWS,
} from "../driver/thresholds.js";
import type { Domains, IdColumn } from "../relations/domains.js";
import { Attribute } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { StoredTable } from "../tables/table.js";
import { soughtValues } from "./constants.js";
import { neededFilters, passingRows } from "./filter.js";
import { Lookup } from "./lookup.js";

/** Some rows of a table, in rising order. */
export interface Selection {
  readonly table: StoredTable;
  /** The selection vector. Undefined for all rows. */
  readonly rows: Int32Array | undefined;
  /** A name for these rows, if they depend on no constant of the query, so that later runs will read them too. */
  readonly lasting?: string;
}

export const countOf = ({ table, rows }: Selection): number => rows?.length ?? table.size;

/** Which rows each scan reads. Scans that read the same rows get the same selection. */
export class Selections {
  private readonly ofScan = new Map<Scan, Selection>();

  private readonly sought = new Set<Scan>();
  private leftOut = 0;

  constructor(
    private readonly memory: RunMemory,
    private readonly tableOf: (name: string) => StoredTable,
    private readonly domains: Domains,
    /** By table and filters. The blocks of one query often repeat a filter, so they share this. */
    private readonly filtered: Map<string, Selection>,
  ) {}

  *of(scan: Scan): Steps<Selection> {
    const selection =
      this.ofScan.get(scan) ??
      (this.sought.has(scan) ? undefined : yield* this.lookedUp(scan)) ??
      (yield* this.filter(scan));
    this.ofScan.set(scan, selection);
    return selection;
  }

  /**
   * Semijoin reduction: passes the values of small scans on to large ones, smallest first. A large table's own filters
   * wait for that, since they may then have few rows to test. Gives about how many rows were left out.
   */
  *narrow(scans: readonly Scan[], outer?: OuterScans): Steps<number> {
    this.leftOut = 0;
    for (const scan of scans) {
      const found = this.ofScan.get(scan) ?? (yield* this.lookedUp(scan));
      if (found) this.ofScan.set(scan, found);
      this.sought.add(scan);
    }
    for (const source of outer?.scans ?? []) yield* this.passOn(source, scans, outer!.keys);
    const sizeOf = (scan: Scan) => countOf(this.soFar(scan));
    for (const waiting = [...scans]; waiting.length > 0; ) {
      const smallest = waiting.sort((a, b) => sizeOf(b) - sizeOf(a)).pop()!;
      yield* this.passOn(smallest, scans, variablesOfScan(smallest));
    }
    return Math.round(this.leftOut);
  }

  private soFar(scan: Scan): Selection {
    return this.ofScan.get(scan) ?? { table: this.tableOf(scan.table), rows: undefined };
  }

  /** Undefined unless an index has the rows that pass one of the filters. */
  private *lookedUp({ table: name, filters: given, test }: Scan): Steps<Selection | undefined> {
    const table = this.tableOf(name);
    const filters = table.size === 0 ? [] : neededFilters(table, given);
    for (const [at, filter] of filters.entries()) {
      const found = this.lookUp(table, filter);
      if (found)
        return {
          table,
          rows: yield* passingRows(this.memory, table, { filters: filters.toSpliced(at, 1), test }, found),
        };
    }
    return undefined;
  }

  private *filter({ table: name, filters: given, test }: Scan): Steps<Selection> {
    const table = this.tableOf(name);
    const filters = table.size === 0 ? [] : neededFilters(table, given);
    const key = filters.length === 0 && !test ? `${table.serial}` : keyOfData([table.serial, filters, test]);
    const isLasting = !test && filters.every((filter) => filter.kind === "not" && filter.filter.kind === "null");
    const selection = this.filtered.get(key) ?? {
      table,
      rows: yield* passingRows(this.memory, table, { filters, test }),
      lasting: isLasting ? key : undefined,
    };
    this.filtered.set(key, selection);
    return selection;
  }

  /** The rows that pass a filter, if an index has them and they are few. */
  private lookUp(table: StoredTable, filter: Filter<number>): Int32Array | undefined {
    const sought = soughtValues(table, filter);
    if (!sought) return undefined;
    const place = { table, position: sought.column };
    const lookup = new Lookup(this.memory, place, this.domains.of(place));
    const isSought = (row: number) => sought.values.has(valueAt(lookup.column.vector, row));
    if (lookup.column.isRespelled) return undefined;
    if (!lookup.isPossible || (!lookup.isBuilt && sampledShare({ table, rows: undefined }, isSought) > MOST_LOOKED_UP))
      return undefined;
    return lookup.rowsWith(Int32Array.from([...sought.values].flatMap((value) => lookup.column.find(value!) ?? [])));
  }

  private *passOn(scan: Scan, targets: readonly Scan[], keys: VertexSet): Steps {
    const source = yield* this.of(scan);
    for (const { variable, column } of scan.outputs.filter((output) => isSubset(singleton(output.variable), keys))) {
      const offered = offeredBy(this.memory, source, this.domains.of({ table: source.table, position: column }));
      for (const target of targets) {
        const output = target.outputs.find((output) => output.variable === variable);
        if (output && countOf(this.soFar(target)) > MUCH_SMALLER * countOf(source))
          yield* this.reduce(target, output.column, offered);
      }
    }
  }

  /** Keeps the rows of a scan that have an offered id in a column, if that drops enough of them. */
  private *reduce(scan: Scan, position: number, offered: Offered): Steps {
    const { memory } = this;
    const before = this.soFar(scan);
    const { table } = before;
    const column = this.domains.of({ table, position });
    // A source that may have every other id would not repay the passes. The join drops the rest anyway.
    if (offered.count > MOST_REMAINING * column.bound()) return;
    const lookup =
      !before.rows && offered.count <= MOST_SOUGHT ? new Lookup(memory, { table, position }, column) : undefined;
    let rows = lookup?.wasSoughtOften() ? lookup.rowsWith(offered.ids()) : undefined;
    if (!rows) {
      const [ids, isOffered] = [column.ids(), offered.flags(column.bound())];
      const share = sampledShare(before, (row) => isOffered[ids[row]!] === 1);
      if (share > MOST_REMAINING) return;
      rows = yield* rowsWith(memory, share > MOST_BEFORE_FILTERS ? yield* this.of(scan) : before, ids, isOffered);
    }
    const [size, isFiltered] = [countOf(this.soFar(scan)), this.ofScan.has(scan)];
    const passing = isFiltered
      ? rows
      : ((yield* passingRows(memory, table, { ...scan, filters: neededFilters(table, scan.filters) }, rows)) ?? rows);
    this.leftOut += (size - rows.length) * (rows.length > 0 ? passing.length / rows.length : 1);
    this.ofScan.set(scan, { table, rows: passing });
  }
}

/** The ids that a selection has in a column: as a list without repeats, or as a flag at each. */
interface Offered {
  /** With repeats. */
  readonly count: number;
  ids(): Int32Array;
  flags(bound: number): Uint8Array;
}

function offeredBy(memory: RunMemory, selection: Selection, column: IdColumn): Offered {
  const attribute = Attribute.ofRows(memory, column, selection.rows);
  let flags: Uint8Array | undefined;
  return {
    count: countOf(selection),
    ids: () => Int32Array.from(new Set(attribute.ids)),
    flags(bound) {
      if (flags && flags.length >= bound) return flags;
      const { ids } = attribute;
      flags = memory.bytes(Math.max(bound, column.bound()));
      for (let start = 0; start < ids.length; start += BLOCK_ROWS)
        raise(flags, ids, start, Math.min(ids.length, start + BLOCK_ROWS));
      memory.meter.spend(ids.length);
      return flags;
    },
  };
}

function raise(flags: Uint8Array, ids: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at++) flags[ids[at]!] = 1;
}

function sampledShare(selection: Selection, passes: (row: number) => boolean): number {
  const count = countOf(selection);
  let hits = 0;
  for (let sample = 0; sample < SAMPLED_ROWS; sample++) {
    const at = Math.floor((sample * count) / SAMPLED_ROWS);
    hits += +passes(selection.rows?.[at] ?? at);
  }
  return hits / SAMPLED_ROWS;
}

function* rowsWith(memory: RunMemory, selection: Selection, ids: Int32Array, isOffered: Uint8Array): Steps<Int32Array> {
  const { rows } = selection;
  const kept = memory.toBeFilled(countOf(selection) + 1);
  let size = 0;
  yield* inMorsels(countOf(selection), (start, end) => {
    size = rows
      ? keepListed(rows, start, end, ids, isOffered, kept, size)
      : keepRange(start, end, ids, isOffered, kept, size);
  });
  memory.meter.spend(countOf(selection));
  return kept.subarray(0, size);
}

/** Every id must have a flag. */
function keepRange(
  start: number,
  end: number,
  ids: Int32Array,
  flags: Uint8Array,
  kept: Int32Array,
  size: number,
): number {
  let row = start;
  for (; row + 4 < end; row += 4) {
    kept[size] = row;
    size = (size + flags[ids[row]!]!) | 0;
    kept[size] = row + 1;
    size = (size + flags[ids[row + 1]!]!) | 0;
    kept[size] = row + 2;
    size = (size + flags[ids[row + 2]!]!) | 0;
    kept[size] = row + 3;
    size = (size + flags[ids[row + 3]!]!) | 0;
  }
  for (; row < end; row++) {
    kept[size] = row;
    size = (size + flags[ids[row]!]!) | 0;
  }
  return size;
}

function keepListed(
  rows: Int32Array,
  start: number,
  end: number,
  ids: Int32Array,
  flags: Uint8Array,
  kept: Int32Array,
  size: number,
) {
  for (let at = start; at < end; at++) {
    const row = rows[at]!;
    kept[size] = row;
    size = (size + flags[ids[row]!]!) | 0;
  }
  return size;
}
