import { LimitError, type Value } from "#hypergraph";

/** The id of null. */
export const NULL = 0;

const LARGEST_DIRECT_INTEGER = 2 ** 24 - 1;
// A Map stops near 2^24 entries, and an array near 2^27.
const ENTRIES_PER_MAP = 2 ** 23;
const MOST_VALUES = 100_000_000;

/** Numbers all values of a database densely, so that joins compare integers and index plain arrays. */
export class Dictionary {
  readonly values: Value[] = [null];
  /** Small whole numbers, the usual keys, are looked up by position. 0 means absent. */
  private idOfInteger = new Int32Array(1024);
  private readonly idOfOther = [new Map<Value, number>()];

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
    for (const map of this.idOfOther) {
      const id = map.get(value);
      if (id !== undefined) return id;
    }
    if (this.idOfOther.at(-1)!.size >= ENTRIES_PER_MAP) this.idOfOther.push(new Map());
    const id = this.add(value);
    this.idOfOther.at(-1)!.set(value, id);
    return id;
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
