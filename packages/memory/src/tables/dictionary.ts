import { LimitError, type Value } from "#hypergraph";
import { IdTable } from "./id-table.js";
import { hashOf, TextTable } from "./text-table.js";

/** The id of null. */
export const NULL = 0;

const LARGEST_DIRECT_INTEGER = 2 ** 24 - 1;
// An array stops near 2^27 entries.
const MOST_VALUES = 100_000_000;
/** Texts are looked up so many at a time. */
const BATCH = 64;

/** Numbers all values of a database densely, so that joins compare integers and index plain arrays. */
export class Dictionary {
  readonly values: Value[] = [null];
  /** Small whole numbers, the usual keys, are looked up by position. 0 means absent. */
  private idOfInteger = new Int32Array(1024);
  private readonly idOfNumber = new IdTable();
  private readonly idOfText = new TextTable(this.values);

  get size(): number {
    return this.values.length;
  }

  /** The value's id, which is new if the value is. */
  encode(value: Value): number {
    if (typeof value === "number") return this.encodeNumber(value);
    if (value === null) return NULL;
    return this.encodeText(value, hashOf(String(value)));
  }

  /** There will be at least so many texts. */
  expectTexts(count: number): void {
    this.idOfText.reserve(count);
  }

  /** Writes the id of `values[code]` at `ids[code]`, for each of the codes in turn. It is faster than one by one. */
  encodeAll(values: readonly Value[], codes: Int32Array, ids: Int32Array): void {
    const hashes = new Int32Array(BATCH);
    for (let start = 0; start < codes.length; start += BATCH) {
      const count = Math.min(BATCH, codes.length - start);
      for (let at = 0; at < count; at++) {
        const value = values[codes[start + at]!];
        hashes[at] = typeof value === "string" ? hashOf(value) : 0;
      }
      this.idOfText.readAhead(hashes);
      for (let at = 0; at < count; at++) {
        const code = codes[start + at]!;
        const value = values[code]!;
        ids[code] = typeof value === "string" ? this.encodeText(value, hashes[at]!) : this.encode(value);
      }
    }
  }

  /** The value's id, if it has one. */
  find(value: Value): number | undefined {
    if (value === null) return NULL;
    if (typeof value === "number") {
      const isDirect = (value & LARGEST_DIRECT_INTEGER) === value;
      return (isDirect ? this.idOfInteger[value] : this.idOfNumber.get(value)) || undefined;
    }
    return this.idOfText.get(value, hashOf(String(value))) || undefined;
  }

  encodeNumber(value: number): number {
    if ((value & LARGEST_DIRECT_INTEGER) !== value) {
      return this.idOfNumber.get(value) || this.idOfNumber.add(value, this.add(value));
    }
    if (value >= this.idOfInteger.length) this.makeRoomFor(value);
    this.idOfInteger[value] ||= this.add(value);
    return this.idOfInteger[value]!;
  }

  private encodeText(value: string | bigint, hash: number): number {
    return this.idOfText.get(value, hash) || this.idOfText.add(hash, this.add(value));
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
