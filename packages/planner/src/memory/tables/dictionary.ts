import { LimitError, type Value } from "#hypergraph";
import { IdTable } from "./id-table.js";

/** The id of null. */
export const NULL = 0;

const LARGEST_DIRECT_INTEGER = 2 ** 24 - 1;
// An array stops near 2^27 entries.
const MOST_VALUES = 100_000_000;
// Drawn afresh in each process, so that no fixed file makes all texts collide. Ids do not depend on it.
const SEED = (Math.random() * 2 ** 32) | 0;

/** Numbers all values of a database densely, so that joins compare integers and index plain arrays. */
export class Dictionary {
  readonly values: Value[] = [null];
  /** Small whole numbers, the usual keys, are looked up by position. 0 means absent. */
  private idOfInteger = new Int32Array(1024);
  private readonly idOfNumber = new IdTable();
  private readonly idOfHash = new IdTable();

  get size(): number {
    return this.values.length;
  }

  /** The value's id, which is new if the value is. */
  encode(value: Value): number {
    if (typeof value === "number") return this.encodeNumber(value);
    if (value === null) return NULL;
    // A hash that another value has taken passes to the next one up.
    for (let hash = hashOf(String(value)); ; hash++) {
      const id = this.idOfHash.get(hash);
      if (id === NULL) return this.idOfHash.add(hash, this.add(value));
      if (this.values[id] === value) return id;
    }
  }

  /** The value's id, if it has one. */
  find(value: Value): number | undefined {
    if (value === null) return NULL;
    if (typeof value === "number") {
      const isDirect = (value & LARGEST_DIRECT_INTEGER) === value;
      return (isDirect ? this.idOfInteger[value] : this.idOfNumber.get(value)) || undefined;
    }
    for (let hash = hashOf(String(value)); ; hash++) {
      const id = this.idOfHash.get(hash);
      if (id === NULL || this.values[id] === value) return id || undefined;
    }
  }

  encodeNumber(value: number): number {
    if ((value & LARGEST_DIRECT_INTEGER) !== value) {
      return this.idOfNumber.get(value) || this.idOfNumber.add(value, this.add(value));
    }
    if (value >= this.idOfInteger.length) this.makeRoomFor(value);
    this.idOfInteger[value] ||= this.add(value);
    return this.idOfInteger[value]!;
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

function hashOf(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}
