// A chain of hash joins, a block of tuples at a time. Every loop does one thing for a whole block, so that the
// processor waits for many misses of the cache at once.
import type { Meter } from "../../contract/meter.js";
import type { Runner, Task } from "../threads/task.js";
import { type Columns, copyInto, gatherInto } from "./columns.js";
import type { Membership } from "./groups.js";
import { ABSENT, findRows, type KeyTable } from "./key-table.js";
import { RunMemory } from "./run-memory.js";

const BLOCK_TUPLES = 2048;

/** A column of the relation at some level. Level 0 is the one that is scanned, and level i + 1 that of probe i. */
export interface Origin {
  readonly level: number;
  readonly column: Int32Array;
}

/** Joins one more relation to the tuples so far. */
export interface Probe {
  readonly table: KeyTable;
  readonly key: readonly Origin[];
  /** Undefined if no key repeats, so that a group's number is its row. */
  readonly members: Membership | undefined;
  /** The relation's further columns that must agree with the tuple. */
  readonly matches: readonly { readonly own: Int32Array; readonly origin: Origin }[];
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

const newBlock = () => new Int32Array(BLOCK_TUPLES);

/** A block of tuples. Each is a row of this level's relation, and its parent's position in the level above. */
class Level {
  readonly rows = newBlock();
  readonly parents = newBlock();
  readonly groups = newBlock();
  /** Every tuple stands where its parent does. */
  isAligned = false;
}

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
    const key = probe.key.map((origin, at) => this.valuesOf(origin, depth, count, this.scratch[at]!));
    findRows(probe.table, key, 0, count, next.groups);
    let kept = keepFound(next, count);
    next.isAligned = !probe.members && kept === count;
    if (probe.members) this.expand(depth + 1, kept, probe.members);
    else {
      for (const { own, origin } of probe.matches) {
        const agreeing = keepEqual(next, kept, own, this.valuesOf(origin, depth + 1, kept, this.scratch[0]!));
        next.isAligned &&= agreeing === kept;
        kept = agreeing;
      }
      this.descend(depth + 1, kept);
    }
  }

  /** Gives each tuple of a level every row of the group that it has found. */
  private expand(depth: number, count: number, { starts, rows: members }: Membership): void {
    const { rows, parents } = this.levels[depth]!;
    const [firsts, ends, owners] = [rows.slice(0, count), rows.slice(0, count), parents.slice(0, count)];
    gatherInto(firsts, starts, firsts, 0, count);
    gatherInto(ends, starts.subarray(1), ends, 0, count);
    for (let at = 0; at < count && !this.hasGivenUp; ) {
      let filled = 0;
      for (; at < count; at++) {
        const end = Math.min(ends[at]!, firsts[at]! + BLOCK_TUPLES - filled);
        for (let member = firsts[at]!; member < end; member++) {
          rows[filled] = member;
          parents[filled++] = owners[at]!;
        }
        firsts[at] = end;
        if (end < ends[at]!) break;
      }
      gatherInto(rows, members, rows, 0, filled);
      this.descend(depth, filled);
    }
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

  private valuesOf({ level, column }: Origin, depth: number, count: number, into: Int32Array): Int32Array {
    gatherInto(into, column, this.rowsOf(level, depth, count, into), 0, count);
    return into;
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

function countFrom(first: number, rows: Int32Array, count: number): void {
  for (let at = 0; at < count; at++) rows[at] = first + at;
}

// These two write every tuple and count only those that stay, since a branch would often be mispredicted.
function keepFound({ groups, rows, parents }: Level, count: number): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    rows[kept] = groups[at]!;
    parents[kept] = at;
    kept += +(groups[at] !== ABSENT);
  }
  return kept;
}

function keepEqual({ rows, parents }: Level, count: number, own: Int32Array, wanted: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at]!;
    rows[kept] = row;
    parents[kept] = parents[at]!;
    kept += +(own[row] === wanted[at]);
  }
  return kept;
}
