import { type Cursor, firstFrom } from "./cursor.js";
import { type LoopParts, STEADY_HANDICAP } from "./loop.js";

const MOST_WORDS = 2 ** 20;
const FIRST_WORDS = 2 ** 10;
const SLOT_BITS = 13;

/**
 * Counts the keys that three or more plain lists share, as in a clique. The list that moves least is the *frame*.
 * While it stays, each other list that comes up is kept as a row of bits, one for each key of the frame. A list comes
 * up again and again, and from then on its part in a count is one AND for 32 keys.
 */
export class BitRows {
  /** One more than each key's position in the frame. */
  private places: Int32Array | undefined;
  private frameStart = 0;
  private frameEnd = 0;
  /** Two words, the list's start and level, and then its bits. */
  private words: Int32Array;
  private used = 0;
  /** The number of a row, by a hash of its two words. */
  private readonly slots = new Int32Array(2 ** SLOT_BITS);
  private readonly levels: readonly number[];
  private readonly offsets: Int32Array;

  private constructor(
    private readonly frame: Cursor,
    private readonly others: readonly Cursor[],
  ) {
    this.words = frame.memory.integers(FIRST_WORDS);
    this.levels = others.map(({ keys }) => others.findIndex((other) => other.keys === keys));
    this.offsets = new Int32Array(others.length);
  }

  /** Undefined unless the loop only counts, and its frame outlasts two loops. */
  static of({ cursors, ages, bounds, sink }: LoopParts): BitRows | undefined {
    const isCount = !sink && !bounds.isRange && bounds.unequal.length === 0;
    if (!isCount || cursors.length < 3 || cursors.some(({ isPlain, isVector }) => !isPlain || isVector))
      return undefined;
    const frame = cursors[ages.indexOf(Math.max(...ages))]!;
    const others = cursors.filter((cursor) => cursor !== frame);
    return Math.max(...ages) > 2 ? new BitRows(frame, others) : undefined;
  }

  /** -1 if some list is so short that walking it is quicker. */
  count(): number {
    const { frame, others, offsets } = this;
    const width = (frame.end - frame.start + 31) >> 5;
    for (let at = 0; at < others.length; at++) if (others[at]!.end - others[at]!.start < width) return -1;
    const needed = others.length * (width + 2);
    if (needed > MOST_WORDS) return -1;
    if (frame.start !== this.frameStart || frame.end !== this.frameEnd) this.reframe();
    if (this.used + needed > this.words.length) this.makeRoom(needed);
    for (let at = 0; at < others.length; at++) offsets[at] = this.rowOf(others[at]!, this.levels[at]!, width);
    frame.memory.meter.spend(width);
    return countShared(this.words, offsets, width);
  }

  discard(): void {
    this.frame.memory.discard(this.places, this.words);
  }

  private reframe(): void {
    const { keys, start, end, memory } = this.frame;
    this.places ??= memory.integers(memory.domain);
    const { places } = this;
    for (let at = this.frameStart; at < this.frameEnd; at++) places[keys[at]!] = 0;
    for (let at = start; at < end; at++) places[keys[at]!] = at - start + 1;
    this.frameStart = start;
    this.frameEnd = end;
    this.used = 0;
    memory.meter.spend(end - start);
  }

  /** Forgets all rows. */
  private makeRoom(needed: number): void {
    const { memory } = this.frame;
    this.used = 0;
    if (this.words.length >= MOST_WORDS) return;
    const larger = memory.integers(Math.min(MOST_WORDS, 4 * Math.max(needed, this.words.length)));
    memory.discard(this.words);
    this.words = larger;
  }

  /** Where the bits of a list begin. */
  private rowOf(list: Cursor, level: number, width: number): number {
    const { words, slots } = this;
    const slot = Math.imul(list.start + level, 0x9e3779b1) >>> (32 - SLOT_BITS);
    // A slot holds the number of a row, so whatever an earlier frame left there points at a heading, or beyond all.
    const known = slots[slot]! * (width + 2);
    if (known < this.used && words[known] === list.start && words[known + 1] === level) return known + 2;
    const row = this.used + 2;
    slots[slot] = this.used / (width + 2);
    this.used = row + width;
    words[row - 2] = list.start;
    words[row - 1] = level;
    for (let at = row; at < row + width; at++) words[at] = 0;
    this.fill(row, list);
    return row;
  }

  private fill(row: number, { keys, start, end }: Cursor): void {
    const { words, frame } = this;
    const places = this.places!;
    const length = frame.end - frame.start;
    if (end - start <= STEADY_HANDICAP * length) {
      for (let at = start; at < end; at++) {
        const place = places[keys[at]!]! - 1;
        if (place >= 0) words[row + (place >> 5)]! |= 1 << place;
      }
    } else {
      for (let place = 0, at = start; place < length; place++) {
        const key = frame.keys[frame.start + place]!;
        at = firstFrom(keys, at, end, key);
        if (at < end && keys[at] === key) words[row + (place >> 5)]! |= 1 << place;
      }
    }
    frame.memory.meter.spend(Math.min(end - start, STEADY_HANDICAP * length));
  }
}

function countShared(words: Int32Array, rows: Int32Array, width: number): number {
  const first = rows[0]!;
  const second = rows[1]!;
  let count = 0;
  for (let at = 0; at < width; at++) {
    let word = words[first + at]! & words[second + at]!;
    for (let row = 2; row < rows.length; row++) word &= words[rows[row]! + at]!;
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}
