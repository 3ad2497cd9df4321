import { SEARCH_COST } from "../driver/thresholds.js";
import { firstFrom } from "../relations/columns.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { TrieLevel } from "../relations/trie.js";

const [NO_FLAGS, NO_ROWS, NO_MARKS] = [new Uint8Array(0), new Int32Array(0), new Float64Array(0)];

/**
 * The values that one input offers for one variable, under the loops outside: `keys` from `start` up to `end`.
 * An *entry* is what a key leads to: its weight on an input's last level, and its position plus one on any other.
 * 0 means that the key is absent. Once searching has cost as much, the entries are *marked* in an array by id.
 * Each kind of cursor uses the narrowest of three, since probes into that array are most of a join's cache misses.
 */
export class Cursor {
  keys: Int32Array;
  start = 0;
  end: number;
  /** Whether the marks hold the present range. */
  isMarked: boolean;
  /** The marks of a plain cursor, of one with a child, and of one with weights. */
  flags: Uint8Array = NO_FLAGS;
  rows: Int32Array = NO_ROWS;
  marks: Float64Array = NO_MARKS;
  /** Whether every key has the weight 1, and leads nowhere. */
  readonly isPlain: boolean;
  /** A vector has its keys in any order, and is always marked. */
  readonly isVector: boolean;

  starts: Int32Array | undefined;
  readonly weights: Float64Array | undefined;
  private markedStart = 0;
  private markedEnd = 0;
  private searchedStart = -1;
  private searches = 0;

  constructor(
    readonly memory: RunMemory,
    level: TrieLevel,
    /** Every id that it may be asked for is below this. */
    readonly bound: number,
    readonly child: Cursor | undefined,
    vector?: "plain" | "weighted",
  ) {
    this.keys = level.keys;
    this.starts = level.starts;
    this.weights = level.weights;
    this.end = vector ? 0 : level.keys.length;
    this.isPlain = vector !== "weighted" && !child && !level.weights;
    this.isVector = vector !== undefined;
    this.isMarked = this.isVector;
    if (vector) this.allocateMarks();
  }

  /** An empty scratch array for the ids below `size`. */
  static vector(memory: RunMemory, size: number, isPlain: boolean): Cursor {
    const level = { keys: memory.integers(size + 1), starts: undefined, weights: undefined };
    return new Cursor(memory, level, size, undefined, isPlain ? "plain" : "weighted");
  }

  entryAt(position: number): number {
    if (this.isPlain) return 1;
    if (this.child !== undefined) return position + 1;
    return this.isVector ? this.marks[this.keys[position]!]! : this.weights![position]!;
  }

  entryOf(key: number): number {
    if (this.isMarked) return this.markOf(key);
    const position = firstFrom(this.keys, this.start, this.end, key);
    return position < this.end && this.keys[position] === key ? this.entryAt(position) : 0;
  }

  /** `entryOf` for a cursor that is marked. */
  markOf(key: number): number {
    return this.isPlain ? this.flags[key]! : this.child !== undefined ? this.rows[key]! : this.marks[key]!;
  }

  /** Moves the next level under an entry, and gives the entry's weight. */
  enter(entry: number): number {
    const { child } = this;
    if (child === undefined) return entry;
    child.start = this.starts![(entry | 0) - 1]!;
    child.end = this.starts![entry | 0]!;
    child.isMarked = child.start === child.markedStart && child.end === child.markedEnd;
    return 1;
  }

  /** Announces so many calls of `entryOf`. */
  expect(lookups: number): void {
    if (this.isMarked) return;
    this.searches = (this.searchedStart === this.start ? this.searches : 0) + lookups;
    this.searchedStart = this.start;
    if (this.searches * SEARCH_COST >= this.end - this.start) this.mark();
  }

  /** Sets the marks of the keys in a range to 0. */
  unmark(start: number, end: number): void {
    const { keys, flags, rows, marks } = this;
    if (this.isPlain) for (let at = start; at < end; at++) flags[keys[at]!] = 0;
    else if (this.child !== undefined) for (let at = start; at < end; at++) rows[keys[at]!] = 0;
    else for (let at = start; at < end; at++) marks[keys[at]!] = 0;
  }

  /** Call before the keys change, and between morsels. */
  forget(): void {
    this.unmark(this.markedStart, this.markedEnd);
    this.markedStart = 0;
    this.markedEnd = 0;
    this.searchedStart = -1;
    this.isMarked = false;
  }

  discard(): void {
    this.memory.discard(this.flags, this.rows, this.marks, this.isVector ? this.keys : undefined);
  }

  mark(): void {
    if (this.flags.length + this.rows.length + this.marks.length === 0) this.allocateMarks();
    const { keys, flags, rows, marks, weights, start, end } = this;
    this.unmark(this.markedStart, this.markedEnd);
    if (this.isPlain) for (let at = start; at < end; at++) flags[keys[at]!] = 1;
    else if (this.child !== undefined) for (let at = start; at < end; at++) rows[keys[at]!] = at + 1;
    else for (let at = start; at < end; at++) marks[keys[at]!] = weights![at]!;
    this.markedStart = start;
    this.markedEnd = end;
    this.isMarked = true;
    this.memory.meter.spend(end - start);
  }

  private allocateMarks(): void {
    const size = this.bound;
    if (this.isPlain) this.flags = this.memory.bytes(size);
    else if (this.child !== undefined) this.rows = this.memory.integers(size);
    else this.marks = this.memory.reals(size);
  }
}
