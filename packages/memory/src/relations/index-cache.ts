import type { Meter } from "#planner";

/** Something that a run built, with what it cost. */
export interface KeptIndex {
  readonly value: unknown;
  readonly work: number;
  readonly bytes: number;
}

/** What is kept of one way to read some tables, by name. Its parts share arrays, so they are dropped together. */
export class IndexSet {
  readonly parts = new Map<string, KeptIndex>();
  /** A run may still hold a set that was dropped, but puts nothing more in it. */
  isDropped = false;

  constructor(readonly tables: readonly object[]) {}
}

/** The indexes that a database keeps between runs. The least recently used make way for a run that needs the memory. */
export class IndexCache {
  bytes = 0;
  private tables = new Set<object>();
  /** The least recently used first. */
  private readonly sets = new Map<string, IndexSet>();

  /** Drops what belongs to any other table. */
  setTables(tables: Iterable<object>): void {
    this.tables = new Set(tables);
    for (const [name, set] of this.sets) if (!this.holdsAll(set.tables)) this.drop(name, set);
  }

  /** Undefined if one of the tables is not the database's, or no longer. */
  setOf(name: string, tables: readonly object[]): IndexSet | undefined {
    const set = this.sets.get(name) ?? (this.holdsAll(tables) ? new IndexSet(tables) : undefined);
    this.sets.delete(name);
    if (set) this.sets.set(name, set);
    return set;
  }

  /** Whether it was kept. A run at the same time may have been first. */
  put(set: IndexSet, name: string, kept: KeptIndex): boolean {
    if (set.isDropped || set.parts.has(name)) return false;
    set.parts.set(name, kept);
    this.bytes += kept.bytes;
    return true;
  }

  /** Drops sets until they fit beside a run, whose meter counts `counted` of their bytes already. */
  makeRoom(meter: Meter, counted: number): void {
    if (meter.hasRoomFor(this.bytes - counted)) return;
    for (const [name, set] of this.sets) {
      this.drop(name, set);
      if (meter.hasRoomFor(this.bytes - counted)) return;
    }
  }

  private holdsAll(tables: readonly object[]): boolean {
    return tables.every((table) => this.tables.has(table));
  }

  private drop(name: string, set: IndexSet): void {
    for (const { bytes } of set.parts.values()) this.bytes -= bytes;
    set.parts.clear();
    set.isDropped = true;
    this.sets.delete(name);
  }
}
