import type { Value } from "#hypergraph";
import { withRoom } from "./block.js";
import { gatherReals } from "./kernels.js";
import type { Kernelled } from "./typed.js";
import { type Encoding, type Vector, vectorOfNumbers } from "./vector.js";

/** What a value in a list is taken to weigh. */
export const BYTES_PER_ENTRY = 32;

/** Appends values, and gives them as one vector. */
export class VectorBuilder {
  size = 0;
  private data: Float64Array = new Float64Array(0);
  private entries: Value[] | undefined;

  constructor(private readonly encoding: Encoding & Pick<Kernelled, "isTransient">) {
    this.entries = encoding.isTransient ? [null] : undefined;
  }

  get bytes(): number {
    return this.data.byteLength + BYTES_PER_ENTRY * (this.entries?.length ?? 0);
  }

  /** Appends the first `count` numbers, or those at so many positions. */
  append(numbers: Float64Array, count: number, positions?: Int32Array): void {
    const { size, entries } = this;
    const data = withRoom(this.data, size + count);
    if (positions) for (let at = 0; at < count; at++) data[size + at] = numbers[positions[at]!]!;
    else for (let at = 0; at < count; at++) data[size + at] = numbers[at]!;
    for (let row = size; entries && row < size + count; row++) {
      if (!Number.isNaN(data[row]!)) data[row] = entries.push(this.encoding.entries![data[row]!]!) - 1;
    }
    [this.data, this.size] = [data, size + count];
  }

  /** Keeps only these rows, in this order. */
  keep(rows: Int32Array): void {
    const { data, entries } = this;
    this.data = gatherReals(new Float64Array(rows.length), data, rows, rows.length);
    this.size = rows.length;
    if (!entries) return;
    const kept: Value[] = [null];
    this.data = this.data.map((entry) => (Number.isNaN(entry) ? entry : kept.push(entries[entry]!) - 1));
    this.entries = kept;
  }

  toVector(): Vector {
    return vectorOfNumbers(
      { ...this.encoding, entries: this.entries ?? this.encoding.entries },
      this.data.subarray(0, this.size),
    );
  }
}
