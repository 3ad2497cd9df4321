import { LimitError, type Value } from "#hypergraph";

/** The id of null. */
export const NULL = 0;

const LARGEST_DIRECT_INTEGER = 2 ** 24 - 1;
// An array stops near 2^27 entries.
const MOST_VALUES = 100_000_000;

/** Numbers all values of a database densely, so that joins compare integers and index plain arrays. */
export class Dictionary {
  readonly values: Value[] = [null];
  /** Small whole numbers, the usual keys, are looked up by position. 0 means absent. */
  private idOfInteger = new Int32Array(1024);
  /** All others: a hash, then an id, by open addressing. A Map is several times slower, and fills the heap. */
  private slots = new Int32Array(1024);
  private hashed = 0;

  get size(): number {
    return this.values.length;
  }

  /** The value's id, which is new if the value is. */
  encode(value: Value): number {
    if (typeof value === "number" && (value & LARGEST_DIRECT_INTEGER) === value) {
      if (value >= this.idOfInteger.length) this.makeRoomFor(value);
      this.idOfInteger[value] ||= this.add(value);
      return this.idOfInteger[value]!;
    }
    if (value === null) return NULL;
    const { slots, values } = this;
    const hash = hashOf(value);
    const at = this.probe(hash, value);
    if (slots[at + 1] !== NULL) return slots[at + 1]!;
    slots[at + 1] = this.add(value);
    slots[at] = hash;
    if (4 * ++this.hashed > slots.length) this.growSlots();
    return values.length - 1;
  }

  /** The slot that holds a value, or else the free one where it belongs. */
  private probe(hash: number, value?: Value): number {
    const { slots, values } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== NULL && (slots[at] !== hash || values[slots[at + 1]!] !== value)) at = (at + 2) & mask;
    return at;
  }

  private growSlots(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === NULL) continue;
      const at = this.probe(old[from]!);
      this.slots[at] = old[from]!;
      this.slots[at + 1] = old[from + 1]!;
    }
  }

  private add(value: Value): number {
    if (this.size >= MOST_VALUES) {
      throw new LimitError(
        "size",
        `memory holds at most ${MOST_VALUES} distinct values; keep the tables in a database`,
      );
    }
    return this.values.push(value) - 1;
  }

  private makeRoomFor(integer: number): void {
    const larger = new Int32Array(2 ** (32 - Math.clz32(integer)));
    larger.set(this.idOfInteger);
    this.idOfInteger = larger;
  }
}

/** Drawn afresh in each process, so that no fixed file makes all values collide. Ids do not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashOf(value: NonNullable<Value>): number {
  if (typeof value === "number") {
    double[0] = value;
    return mixed(mixed(SEED ^ halves[0]!) ^ halves[1]!);
  }
  const text = String(value);
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mixed(hash);
}

function mixed(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
