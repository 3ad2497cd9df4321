import type { RunMemory } from "../relations/run-memory.js";
import type { TrieLevel } from "../relations/trie.js";

// A binary search takes about as long as marking this many keys.
const SEARCH_COST = 16;
const NO_MARKS = new Float64Array(0);

/**
 * The values that one input offers for one variable, under the loops outside: `keys` from `start` up to `end`.
 * An *entry* is what a key leads to: its weight on an input's last level, and its position plus one on any other.
 * 0 means that the key is absent. `marks` holds the entries by id, and is filled once searching has cost as much.
 */
export class Cursor {
  readonly keys: Int32Array;
  start = 0;
  end: number;
  marks: Float64Array = NO_MARKS;
  /** Whether `marks` holds the present range. */
  isMarked = false;
  /** Whether every key has the weight 1, and leads nowhere. */
  readonly isPlain: boolean;

  readonly starts: Int32Array | undefined;
  private readonly weights: Float64Array | undefined;
  private markedStart = 0;
  private markedEnd = 0;
  private searchedStart = -1;
  private searches = 0;

  constructor(
    private readonly memory: RunMemory,
    level: TrieLevel,
    readonly child: Cursor | undefined,
    /** A vector has its keys in any order, and its weights in `marks` alone. */
    private readonly isVector = false,
  ) {
    this.keys = level.keys;
    this.starts = level.starts;
    this.weights = level.weights;
    this.end = isVector ? 0 : level.keys.length;
    this.isPlain = !isVector && !child && !level.weights;
    if (!isVector) return;
    this.marks = memory.reals(level.keys.length - 1);
    this.isMarked = true;
  }

  /** An empty scratch array of weights, for the ids below `size`. */
  static vector(memory: RunMemory, size: number): Cursor {
    const level = { keys: memory.integers(size + 1), starts: undefined, weights: undefined };
    return new Cursor(memory, level, undefined, true);
  }

  entryAt(position: number): number {
    if (this.child !== undefined) return position + 1;
    if (this.isVector) return this.marks[this.keys[position]!]!;
    return this.weights === undefined ? 1 : this.weights[position]!;
  }

  entryOf(key: number): number {
    if (this.isMarked) return this.marks[key]!;
    const position = this.positionOf(key, this.start, this.end);
    return position < this.end ? this.entryAt(position) : 0;
  }

  /** Where the key stands in a sorted range, or the range's end if it is absent. */
  positionOf(key: number, start: number, end: number): number {
    const { keys } = this;
    let low = start;
    let high = end;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle]! < key) low = middle + 1;
      else high = middle;
    }
    return low < end && keys[low] === key ? low : end;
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

  private mark(): void {
    if (this.marks === NO_MARKS) this.marks = this.memory.reals(this.memory.domain);
    const { marks, keys, start, end, markedEnd } = this;
    for (let at = this.markedStart; at < markedEnd; at++) marks[keys[at]!] = 0;
    for (let at = start; at < end; at++) marks[keys[at]!] = this.entryAt(at);
    this.markedStart = start;
    this.markedEnd = end;
    this.isMarked = true;
    this.memory.meter.spend(end - start);
  }

  discard(): void {
    this.memory.discard(this.marks, this.isVector ? this.keys : undefined);
  }
}
