// Two hash tables that number what they are given, from 1 up in order of first sight. Null is always 0.
// Both probe linearly. A Map is several times slower, fills the heap, and stops near 2^24 entries.

import { LimitError, type Value } from "#hypergraph";
import { withRoom } from "./block.js";
import { isDense } from "./thresholds.js";
import { type Encoding, isFloat } from "./vector.js";

// Drawn afresh in each process, so that no fixed file makes all texts collide. The numbers do not depend on it.
const SEED = (Math.random() * 2 ** 32) | 0;
// An array stops near 2^27 entries.
const MOST_VALUES = 100_000_000;
const FIRST_SLOTS = 16;

function mixed(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashOfNumber(number: number): number {
  // Adding 0 turns -0 into 0.
  double[0] = number + 0;
  return mixed(mixed(halves[0]!) ^ halves[1]!);
}

function hashOfText(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mixed(hash);
}

const hashOf = (value: Value) => (typeof value === "number" ? hashOfNumber(value) : hashOfText(String(value)));

/** Numbers values of any kind. */
export class Dictionary {
  readonly values: Value[] = [null];
  /** A slot is a hash beside an id, or beside 0 if it is free. */
  private slots = new Int32Array(FIRST_SLOTS);

  /** With null. */
  get size(): number {
    return this.values.length;
  }

  /** The value's id, which is new if the value is. */
  idOf(value: Value): number {
    if (value === null) return 0;
    const hash = hashOf(value);
    const slot = this.slotOf(value, hash);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1]!;
    if (this.size >= MOST_VALUES) {
      throw new LimitError(
        "size",
        `memory holds at most ${MOST_VALUES} distinct values; keep the tables in a database`,
      );
    }
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.values.push(value) - 1;
    if (4 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  /** 0 if the value is absent. */
  find(value: NonNullable<Value>): number {
    return this.slots[this.slotOf(value, hashOf(value)) + 1]!;
  }

  private slotOf(value: Value, hash: number): number {
    const { slots, values } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hash || values[slots[slot + 1]!] !== value))
      slot = (slot + 2) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = old[at]! & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[at]!;
      slots[slot + 1] = old[at + 1]!;
    }
    this.slots = slots;
  }
}

/** Numbers the numbers of one encoding. Where they are whole and lie close together, it needs no hashing. */
export class NumberTable {
  /** With null. */
  size = 1;
  /** The number that has each id. */
  numbers = new Float64Array(FIRST_SLOTS).fill(Number.NaN, 0, 1);
  private slots: Int32Array;
  private readonly least: number | undefined;

  /** `rows` is about how many numbers it will be given. */
  constructor(encoding: Encoding, rows: number) {
    const span = encoding.greatest - encoding.least + 1;
    this.least = !isFloat(encoding) && isDense(span, rows) ? encoding.least : undefined;
    this.slots = new Int32Array(this.least === undefined ? FIRST_SLOTS : Math.max(0, span));
  }

  get bytes(): number {
    return this.slots.byteLength + this.numbers.byteLength;
  }

  idsOf(numbers: Float64Array, count: number, ids: Int32Array): Int32Array {
    const { least, slots } = this;
    if (least === undefined) for (let at = 0; at < count; at++) ids[at] = this.hashed(numbers[at]!);
    else {
      for (let at = 0; at < count; at++) {
        const number = numbers[at]!;
        const slot = (number - least) | 0;
        if (Number.isNaN(number)) ids[at] = 0;
        else {
          slots[slot] ||= this.add(number);
          ids[at] = slots[slot];
        }
      }
    }
    return ids;
  }

  private hashed(number: number): number {
    if (Number.isNaN(number)) return 0;
    const slot = this.slotOf(number);
    if (this.slots[slot] !== 0) return this.slots[slot]!;
    this.slots[slot] = this.add(number);
    if (2 * this.size > this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let id = 1; id < this.size; id++) this.slots[this.slotOf(this.numbers[id]!)] = id;
    }
    return this.size - 1;
  }

  private slotOf(number: number): number {
    const { slots, numbers } = this;
    const mask = slots.length - 1;
    let slot = hashOfNumber(number) & mask;
    while (slots[slot] !== 0 && numbers[slots[slot]!] !== number) slot = (slot + 1) & mask;
    return slot;
  }

  private add(number: number): number {
    this.numbers = withRoom(this.numbers, this.size + 1);
    this.numbers[this.size] = number;
    return this.size++;
  }
}
