import type { Value } from "#hypergraph";

// Drawn afresh in each process, so that no fixed file makes all texts collide. Ids do not depend on it.
const SEED = (Math.random() * 2 ** 32) | 0;

export function hashOf(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** A map from texts and bigints to their ids, by linear probing. A slot is a hash beside an id, or beside 0 if it is free. */
export class TextTable {
  private slots = new Int32Array(256);
  private count = 0;
  /** What is read ahead must go somewhere, or the reading would be optimised away. */
  touched = 0;

  constructor(private readonly values: readonly Value[]) {}

  /** 0 if the value is absent. */
  get(value: string | bigint, hash: number): number {
    const { slots, values } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== hash || values[slots[slot + 1]!] !== value))
      slot = (slot + 2) & mask;
    return slots[slot + 1]!;
  }

  /** The value must be absent. Gives the id. */
  add(hash: number, id: number): number {
    this.reserve(++this.count);
    this.put(hash, id);
    return id;
  }

  /** Makes room for so many values in all. */
  reserve(count: number): void {
    const old = this.slots;
    if (4 * count <= old.length) return;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(4 * count)));
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.put(old[slot]!, old[slot + 1]!);
  }

  /** Lets the processor fetch the slots and texts of many hashes at once, instead of waiting for each in turn. */
  readAhead(hashes: Int32Array): void {
    const { slots, values } = this;
    const mask = slots.length - 2;
    let sum = 0;
    for (let at = 0; at < hashes.length; at++) sum |= slots[hashes[at]! & mask]!;
    for (let at = 0; at < hashes.length; at++) {
      const slot = hashes[at]! & mask;
      if (slots[slot] === hashes[at] && typeof values[slots[slot + 1]!] === "string") sum++;
    }
    this.touched = sum & 1;
  }

  private put(hash: number, id: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = hash;
    slots[slot + 1] = id;
  }
}
