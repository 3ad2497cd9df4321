// A chain of hash joins, a block of tuples at a time. Every loop does one thing for a whole block, so that the
// processor waits for many misses of the cache at once.

import type { Meter } from "#planner";
import type { Runner, Task } from "../threads/task.js";
import {
  BLOCK_TUPLES,
  expand,
  Level,
  newBlock,
  rowsByDistance,
  selectEqual,
  selectLikely,
  selectRows,
} from "./blocks.js";
import { type Columns, gatherInto } from "./columns.js";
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
  | UniqueProbe
  /** It is sorted by its key, which is one column. */
  | { readonly kind: "sorted"; readonly key: Key; readonly offsets: Offsets }
  | { readonly kind: "grouped"; readonly key: Key; readonly table: KeyTable; readonly members: Membership };

/** The relation has at most one row for a key, so that a group's number is its row. */
interface UniqueProbe {
  readonly kind: "unique";
  readonly key: Key;
  readonly size: number;
  /** Where the keys are consecutive ids, the least of them tells every row. */
  readonly table: KeyTable | { readonly kind: "consecutive"; readonly least: number };
  /** Its further columns, which must agree too. */
  readonly matches: readonly { readonly own: Int32Array; readonly origin: Origin }[];
  /** For a key of two columns: the signatures of the ids in one, which rule most keys out without a miss of the cache. */
  readonly signatures?: { readonly owner: number; readonly ofId: Int32Array };
}

type Key = readonly Origin[];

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
  private readonly findings: Findings;
  private readonly positions = newBlock();
  private readonly scratch = [newBlock(), newBlock()] as const;
  /** The row with which the block of level 0 starts. */
  private firstRow = 0;

  constructor(
    private readonly chain: Chain,
    private readonly meter: Meter,
  ) {
    this.memory = RunMemory.forTask(0, meter);
    this.levels = [new Level(), ...chain.probes.map(() => new Level())];
    this.findings = { rows: this.levels.map(() => this.memory.integers(0)), found: 0, made: 0, chunks: [] };
  }

  run(chunk: number): boolean {
    const { size, step } = this.chain;
    const [start, end] = [this.findings.found, Math.min(size, (chunk + 1) * step)];
    for (this.firstRow = chunk * step; this.firstRow < end; this.firstRow += BLOCK_TUPLES) {
      this.descend(0, Math.min(BLOCK_TUPLES, end - this.firstRow));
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
    const level = this.levels[depth]!;
    level.count = count;
    level.fresh.clear();
    this.findings.made += count;
    this.meter.spend(count);
    if (count === 0 || this.hasGivenUp) return;
    const [probe, next] = [this.chain.probes[depth], this.levels[depth + 1]];
    if (!probe || !next) {
      this.keep(count);
      return;
    }
    const key = probe.key.map((origin) => this.idsOf(origin, depth));
    if (probe.kind === "unique") {
      this.findPartners(probe, key, count, next);
      for (const { own, origin } of probe.matches) {
        next.fresh.clear();
        next.narrow(
          this.positions,
          selectEqual(next.rows, next.count, own, this.idsOf(origin, depth + 1), this.positions),
        );
      }
      this.descend(depth + 1, next.count);
      return;
    }
    if (probe.kind === "sorted") fetchRanges(probe.offsets, key[0]!, 0, count, next.firsts, next.ends);
    else {
      findRows(probe.table, key, 0, count, next.rows);
      fetchRanges({ starts: probe.members.starts, least: 0 }, next.rows, 0, count, next.firsts, next.ends);
    }
    for (next.expanded = 0; next.expanded < count && !this.hasGivenUp; ) {
      const filled = expand(next, count);
      if (probe.kind === "grouped") gatherInto(next.rows, probe.members.rows, next.rows, 0, filled);
      this.descend(depth + 1, filled);
    }
  }

  /** Fills a level with those of `count` keys that have their one partner. */
  private findPartners({ table, size, signatures }: UniqueProbe, key: Columns, count: number, next: Level): void {
    const { positions, scratch } = this;
    next.count = count;
    next.isAligned = !signatures;
    if (signatures) {
      const { owner, ofId } = signatures;
      next.count = selectLikely(key[owner]!, key[1 - owner]!, count, ofId, next.parents);
      for (const [at, ids] of scratch.entries()) gatherInto(ids, key[at]!, next.parents, 0, next.count);
    }
    if (table.kind !== "consecutive") findRows(table, signatures ? scratch : key, 0, next.count, next.rows);
    else if (rowsByDistance(key[0]!, count, table.least, size, next.rows)) return;
    next.narrow(positions, selectRows(next.rows, next.count, size, positions));
  }

  /** A column of the block at some depth. */
  private idsOf(origin: Origin, depth: number): Int32Array {
    if (depth === 0) return origin.column.subarray(this.firstRow);
    const level = this.levels[depth]!;
    const above = origin.level < depth ? this.idsOf(origin, depth - 1) : undefined;
    if (above && level.isAligned) return above;
    const ids = level.columns.get(origin) ?? newBlock();
    if (level.fresh.has(origin)) return ids;
    gatherInto(ids, above ?? origin.column, above ? level.parents : level.rows, 0, level.count);
    level.columns.set(origin, ids);
    level.fresh.add(origin);
    return ids;
  }

  /** Adds the block of the last level to the findings. */
  private keep(count: number): void {
    const { findings, memory, positions, firstRow } = this;
    const { rows, found } = findings;
    if (found + count > rows[0]!.length) {
      findings.rows = rows.map(() => memory.integers(2 * (found + count)));
      for (const [level, old] of rows.entries()) findings.rows[level]!.set(old);
      memory.discard(...rows);
    }
    const targets = findings.rows.map((target) => target.subarray(found));
    for (let at = 0; at < count; at++) positions[at] = at;
    for (let depth = targets.length - 1; depth > 0; depth--) {
      const level = this.levels[depth]!;
      gatherInto(targets[depth]!, level.rows, positions, 0, count);
      if (!level.isAligned) gatherInto(positions, level.parents, positions, 0, count);
    }
    for (let at = 0; at < count; at++) targets[0]![at] = firstRow + positions[at]!;
    findings.found += count;
  }
}
