const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/**
 * A map from numbers to ids above 0, by linear probing. Each key stands beside its id, so a look-up is one miss of the
 * cache. A Map is several times slower, fills the heap, and stops near 2^24 entries.
 */
export class IdTable {
  private slots = new Float64Array(256);
  private count = 0;

  /** 0 if the key is absent. */
  get(key: number): number {
    return this.slots[this.slotOf(key) + 1]! | 0;
  }

  /** The key must be absent. Gives the id. */
  add(key: number, id: number): number {
    if (++this.count * 3 > this.slots.length) this.grow();
    this.put(key, id);
    return id;
  }

  private put(key: number, id: number): void {
    const slot = this.slotOf(key);
    this.slots[slot] = key;
    this.slots[slot + 1] = id;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.put(old[slot]!, old[slot + 1]!);
  }

  private slotOf(key: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    double[0] = key;
    let slot = mixed(mixed(halves[0]!) ^ halves[1]!) & mask;
    while (slots[slot + 1] !== 0 && slots[slot] !== key) slot = (slot + 2) & mask;
    return slot;
  }
}

function mixed(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
