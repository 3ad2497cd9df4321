// A chain of hash joins, a block of tuples at a time. Every loop does one thing for a whole block, so that the
// processor waits for many misses of the cache at once.
import type { Meter } from "../../contract/meter.js";
import type { Runner, Task } from "../threads/task.js";
import {
  BLOCK_TUPLES,
  countFrom,
  expand,
  type IdRange,
  keepById,
  keepEqual,
  keepFound,
  keepInRange,
  Level,
  newBlock,
} from "./blocks.js";
import { type Columns, copyInto, gatherInto } from "./columns.js";
import type { Membership } from "./groups.js";
import { fetchRanges, findRows, type KeyTable, type Offsets } from "./key-table.js";
import { RunMemory } from "./run-memory.js";

/** A column of the relation at some level. Level 0 is the one that is scanned, and level i + 1 that of probe i. */
export interface Origin {
  readonly level: number;
  readonly column: Int32Array;
}

/** How the tuples so far find their partners in one more relation. */
export type Probe =
  /** It has at most one row for a key, so that a group's number is its row. `matches` must then agree too. */
  | {
      readonly kind: "unique";
      readonly key: Key;
      readonly table: KeyTable | IdRange;
      readonly matches: readonly Match[];
    }
  /** It is sorted by its key, which is one column. */
  | { readonly kind: "sorted"; readonly key: Key; readonly offsets: Offsets }
  | { readonly kind: "grouped"; readonly key: Key; readonly table: KeyTable; readonly members: Membership };

type Key = readonly Origin[];

interface Match {
  readonly own: Int32Array;
  readonly origin: Origin;
}

export interface Chain {
  readonly size: number;
  readonly step: number;
  readonly probes: readonly Probe[];
  /** A thread gives up once it has made more tuples on all levels, or more on the last. */
  readonly mostMade: number;
  readonly mostFound: number;
}

/** What a thread found: for each level, the row in each tuple. Each chunk's tuples stand together. */
export interface Findings {
  rows: Columns;
  found: number;
  made: number;
  readonly chunks: { chunk: number; start: number; end: number }[];
}

export const chainTask: Task<Chain, Findings> = { name: "hash joins", start: (chain, meter) => new Walk(chain, meter) };

class Walk implements Runner<Findings> {
  private readonly memory: RunMemory;
  private readonly levels: Level[];
  private readonly scratch: Columns;
  private readonly findings: Findings;

  constructor(
    private readonly chain: Chain,
    private readonly meter: Meter,
  ) {
    this.memory = RunMemory.forTask(0, meter);
    this.levels = [new Level(), ...chain.probes.map(() => new Level())];
    this.scratch = Array.from({ length: Math.max(1, ...chain.probes.map(({ key }) => key.length)) }, newBlock);
    this.findings = { rows: this.levels.map(() => this.memory.integers(0)), found: 0, made: 0, chunks: [] };
  }

  run(chunk: number): boolean {
    const { size, step } = this.chain;
    const { rows } = this.levels[0]!;
    const [start, end] = [this.findings.found, Math.min(size, (chunk + 1) * step)];
    for (let first = chunk * step; first < end; first += BLOCK_TUPLES) {
      const count = Math.min(BLOCK_TUPLES, end - first);
      countFrom(first, rows, count);
      this.descend(0, count);
    }
    this.findings.chunks.push({ chunk, start, end: this.findings.found });
    return this.hasGivenUp;
  }

  finish(): Findings {
    return this.findings;
  }

  private get hasGivenUp(): boolean {
    return this.findings.made > this.chain.mostMade || this.findings.found > this.chain.mostFound;
  }

  /** Takes the block at a level through all the levels below. */
  private descend(depth: number, count: number): void {
    this.findings.made += count;
    this.meter.spend(count);
    if (count === 0 || this.hasGivenUp) return;
    const probe = this.chain.probes[depth];
    if (!probe) {
      this.keep(count);
      return;
    }
    const next = this.levels[depth + 1]!;
    if (probe.kind === "unique") {
      this.descend(depth + 1, this.findPartners(probe, depth, count));
      return;
    }
    const key = this.valuesOf(probe.key, depth, count);
    if (probe.kind === "sorted") fetchRanges(probe.offsets, key[0]!, 0, count, next.firsts, next.ends);
    else {
      findRows(probe.table, key, 0, count, next.groups);
      fetchRanges({ starts: probe.members.starts, least: 0 }, next.groups, 0, count, next.firsts, next.ends);
    }
    for (next.expanded = 0; next.expanded < count && !this.hasGivenUp; ) {
      const filled = expand(next, count);
      if (probe.kind === "grouped") gatherInto(next.rows, probe.members.rows, next.rows, 0, filled);
      this.descend(depth + 1, filled);
    }
  }

  /** Fills the next level with the tuples that have their one partner, and gives their number. */
  private findPartners({ table, key, matches }: Probe & { kind: "unique" }, depth: number, count: number): number {
    const next = this.levels[depth + 1]!;
    let kept: number;
    if (table.kind === "by id" || table.kind === "consecutive") {
      const { level, column } = key[0]!;
      const from = this.rowsOf(level, depth, count, next.groups);
      kept =
        table.kind === "by id"
          ? keepById(next, count, table, column, from)
          : keepInRange(next, count, table, column, from);
    } else {
      findRows(table, this.valuesOf(key, depth, count), 0, count, next.groups);
      kept = keepFound(next, count);
    }
    for (const { own, origin } of matches) {
      next.isAligned = kept === count;
      kept = keepEqual(next, kept, own, origin.column, this.rowsOf(origin.level, depth + 1, kept, next.groups));
    }
    next.isAligned = kept === count;
    return kept;
  }

  /** For each tuple of the block at `depth`, the row that it has at a level. It may overwrite `scratch`. */
  private rowsOf(level: number, depth: number, count: number, scratch: Int32Array): Int32Array {
    let positions: Int32Array | undefined;
    for (let at = depth; at > level; at--) {
      const { parents, isAligned } = this.levels[at]!;
      if (isAligned) continue;
      if (positions) gatherInto(scratch, parents, positions, 0, count);
      positions = positions ? scratch : parents;
    }
    const { rows } = this.levels[level]!;
    if (positions) gatherInto(scratch, rows, positions, 0, count);
    return positions ? scratch : rows;
  }

  private valuesOf(key: Key, depth: number, count: number): Columns {
    for (const [at, { level, column }] of key.entries()) {
      const values = this.scratch[at]!;
      gatherInto(values, column, this.rowsOf(level, depth, count, values), 0, count);
    }
    return this.scratch.slice(0, key.length);
  }

  private keep(count: number): void {
    const { findings, memory } = this;
    const { rows, found } = findings;
    if (found + count > rows[0]!.length) {
      findings.rows = rows.map(() => memory.integers(2 * (found + count)));
      for (const [level, old] of rows.entries()) findings.rows[level]!.set(old);
      memory.discard(...rows);
    }
    for (const [level, target] of findings.rows.entries()) {
      copyInto(target, found, this.rowsOf(level, rows.length - 1, count, this.scratch[0]!), 0, count);
    }
    findings.found += count;
  }
}
