import type { Filter } from "#hypergraph";
import type { Scan } from "#planner";
import type { RunMemory } from "../relations/run-memory.js";
import type { EncodedTable } from "../tables/encode.js";
import type { Snapshot } from "../tables/table-set.js";
import { soughtIds } from "./constants.js";
import { neededFilters, passingRows } from "./filter.js";
import { lookUp, wasSoughtBefore } from "./lookup.js";

// One scan narrows another only if it has this many times fewer rows, and a sample says that few would remain.
const MUCH_SMALLER = 8;
const MOST_REMAINING = 1 / 4;
const SAMPLED_ROWS = 256;
// The values of so few rows are looked up one by one.
const MOST_SOUGHT = 1024;

/** Some rows of a table, in rising order. */
export interface Selection {
  readonly table: EncodedTable;
  /** Undefined for all of them. */
  readonly rows: Int32Array | undefined;
  /** A name for these rows, if they depend on no constant of the query, so that later runs will read them too. */
  readonly lasting?: string;
}

const countOf = ({ table, rows }: Selection) => rows?.length ?? table.size;

/** Which rows each scan reads. Scans that read the same rows get the same selection. */
export class Selections {
  private readonly filtered = new Map<string, Selection>();
  private readonly ofScan = new Map<Scan, Selection>();

  constructor(
    private readonly memory: RunMemory,
    private readonly tableOf: (name: string) => EncodedTable,
    private readonly idOf: Snapshot["idOf"],
  ) {}

  of(scan: Scan): Selection {
    const selection = this.ofScan.get(scan) ?? this.filter(scan);
    this.ofScan.set(scan, selection);
    return selection;
  }

  /** Passes the values of small scans on to large ones, smallest first. Gives the number of rows left out. */
  narrow(scans: readonly Scan[]): number {
    const total = () => scans.reduce((sum, scan) => sum + countOf(this.of(scan)), 0);
    const before = total();
    const waiting = [...scans];
    while (waiting.length > 1) {
      const smallest = waiting.sort((a, b) => countOf(this.of(b)) - countOf(this.of(a))).pop()!;
      for (const output of smallest.outputs) this.passOn(this.of(smallest), output, waiting);
    }
    return before - total();
  }

  private filter({ table: name, filters, test }: Scan): Selection {
    const table = this.tableOf(name);
    const needed = table.size === 0 ? [] : neededFilters(table, filters);
    const key = JSON.stringify([name, needed, test], (_, part: unknown) =>
      typeof part === "bigint" || (typeof part === "number" && !Number.isFinite(part))
        ? { number: String(part) }
        : part,
    );
    const isLasting = !test && needed.every((filter) => filter.kind === "not" && filter.filter.kind === "null");
    const selection = this.filtered.get(key) ?? {
      table,
      rows: passingRows(this.memory, table, needed, test, this.candidates(table, needed)),
      lasting: isLasting ? key : undefined,
    };
    this.filtered.set(key, selection);
    return selection;
  }

  /** The few rows that an index leaves for the filters, if any does. */
  private candidates(table: EncodedTable, filters: readonly Filter<number>[]): Int32Array | undefined {
    for (const filter of filters) {
      const sought = soughtIds(table, filter, this.idOf);
      const rows =
        filter.kind === "and"
          ? this.candidates(table, filter.filters)
          : sought && lookUp(this.memory, table, sought.column, new Set(sought.ids));
      if (rows) return rows;
    }
    return undefined;
  }

  private passOn(source: Selection, { variable, column }: Scan["outputs"][number], targets: readonly Scan[]): void {
    const { memory } = this;
    let isOffered: Uint8Array | undefined;
    for (const target of targets) {
      const selection = this.of(target);
      const { table } = selection;
      const output = target.outputs.find((output) => output.variable === variable);
      if (!output || countOf(selection) <= MUCH_SMALLER * countOf(source)) continue;
      const mayLookUp =
        !selection.rows && countOf(source) <= MOST_SOUGHT && wasSoughtBefore(memory, table, output.column);
      let rows = mayLookUp ? lookUp(memory, table, output.column, idsIn(source, column)) : undefined;
      if (!rows) {
        isOffered ??= valuesIn(memory, source, column);
        const { ids } = table.columns[output.column]!;
        if (sampledShare(selection, ids, isOffered) > MOST_REMAINING) continue;
        rows = rowsWith(memory, selection, ids, isOffered);
      }
      this.ofScan.set(target, { table, rows });
    }
    memory.discard(isOffered);
  }
}

function idsIn({ table, rows }: Selection, column: number): Set<number> {
  const ids = table.columns[column]?.ids ?? [];
  return new Set(rows ? rows.map((row) => ids[row]!) : ids);
}

function valuesIn(memory: RunMemory, selection: Selection, column: number): Uint8Array {
  const { table, rows } = selection;
  const isPresent = memory.bytes(memory.domain);
  const count = countOf(selection);
  const ids = table.columns[column]?.ids;
  for (let at = 0; at < count; at++) isPresent[ids![rows ? rows[at]! : at]!] = 1;
  memory.meter.spend(count);
  return isPresent;
}

function sampledShare(selection: Selection, ids: Int32Array, isOffered: Uint8Array): number {
  const count = countOf(selection);
  let hits = 0;
  for (let sample = 0; sample < SAMPLED_ROWS; sample++) {
    const at = Math.floor((sample * count) / SAMPLED_ROWS);
    hits += isOffered[ids[selection.rows?.[at] ?? at]!]!;
  }
  return hits / SAMPLED_ROWS;
}

function rowsWith(memory: RunMemory, selection: Selection, ids: Int32Array, isOffered: Uint8Array): Int32Array {
  const { rows } = selection;
  const count = countOf(selection);
  const kept = memory.integers(count);
  let size = 0;
  for (let at = 0; at < count; at++) {
    const row = rows === undefined ? at : rows[at]!;
    if (isOffered[ids[row]!] === 1) kept[size++] = row;
  }
  memory.meter.spend(count);
  return kept.subarray(0, size);
}
