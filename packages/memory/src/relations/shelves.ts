import type { Meter } from "#planner";

/** Something that a run built, with what it cost. */
export interface Kept {
  readonly value: unknown;
  readonly work: number;
  readonly bytes: number;
}

/** What is kept of one way to read a table, by name. Its parts share arrays, so they are dropped together. */
export class Shelf {
  readonly parts = new Map<string, Kept>();
  /** A run may still hold a shelf that was dropped, but puts nothing more on it. */
  isDropped = false;

  constructor(readonly table: object) {}
}

/** The indexes that a database keeps between runs. The least recently used make way for a run that needs the memory. */
export class Shelves {
  bytes = 0;
  private byTable = new Map<object, Map<string, Shelf>>();
  /** The least recently used first. */
  private readonly inUse = new Set<Shelf>();

  /** Drops what belongs to any other table. */
  setTables(tables: Iterable<object>): void {
    this.byTable = new Map([...tables].map((table) => [table, this.byTable.get(table) ?? new Map()]));
    for (const shelf of this.inUse) if (!this.byTable.has(shelf.table)) this.drop(shelf);
  }

  /** Undefined if the table has been replaced. */
  shelf(table: object, name: string): Shelf | undefined {
    const shelves = this.byTable.get(table);
    if (!shelves) return undefined;
    const known = shelves.get(name);
    const shelf = known && !known.isDropped ? known : new Shelf(table);
    shelves.set(name, shelf);
    this.inUse.delete(shelf);
    this.inUse.add(shelf);
    return shelf;
  }

  /** Whether it was kept. A run at the same time may have been first. */
  put(shelf: Shelf, name: string, kept: Kept): boolean {
    if (shelf.isDropped || shelf.parts.has(name)) return false;
    shelf.parts.set(name, kept);
    this.bytes += kept.bytes;
    return true;
  }

  /** Drops shelves until they fit beside a run, whose meter counts `counted` of their bytes already. */
  makeRoom(meter: Meter, counted: number): void {
    if (meter.hasRoomFor(this.bytes - counted)) return;
    for (const shelf of this.inUse) {
      this.drop(shelf);
      if (meter.hasRoomFor(this.bytes - counted)) return;
    }
  }

  private drop(shelf: Shelf): void {
    for (const { bytes } of shelf.parts.values()) this.bytes -= bytes;
    shelf.parts.clear();
    shelf.isDropped = true;
    this.inUse.delete(shelf);
  }
}
