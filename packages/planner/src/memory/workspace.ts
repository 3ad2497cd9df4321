import { LimitError, type Value } from "#hypergraph";
import type { Meter } from "../run/meter.js";

/** What all operations of one run share: the values behind the ids, and the meter that allots memory. */
export class Workspace {
  /** Every id is below this. */
  domain: number;

  constructor(
    readonly values: readonly Value[],
    readonly meter: Meter,
  ) {
    this.domain = values.length;
  }

  /** Copy numbers pass for ids, and may outnumber the values. They are made before any index is. */
  widenDomain(domain: number): void {
    this.domain = Math.max(this.domain, domain);
  }

  bytes(length: number): Uint8Array {
    return this.allocate(Uint8Array, length);
  }

  integers(length: number): Int32Array {
    return this.allocate(Int32Array, length);
  }

  reals(length: number): Float64Array {
    return this.allocate(Float64Array, length);
  }

  /** The entries of each column at these rows. */
  gather(columns: readonly Int32Array[], rows: Int32Array): Int32Array[] {
    this.meter.spend(rows.length);
    return columns.map((column) => {
      const gathered = this.integers(rows.length);
      for (let at = 0; at < rows.length; at++) gathered[at] = column[rows[at]!]!;
      return gathered;
    });
  }

  /** One answer: the values of these variables. */
  decode(binding: Int32Array, variables: readonly number[]): Value[] {
    const row: Value[] = new Array(variables.length);
    for (let at = 0; at < variables.length; at++) row[at] = this.values[binding[variables[at]!]!]!;
    this.meter.spend(1);
    return row;
  }

  /** Tells the meter that scratch arrays are done with. */
  discard(...arrays: (Int32Array | Float64Array | undefined)[]): void {
    for (const array of arrays) this.meter.release(array?.buffer.byteLength ?? 0);
  }

  private allocate<T>(type: { new (length: number): T; BYTES_PER_ELEMENT: number }, length: number): T {
    this.meter.hold(length * type.BYTES_PER_ELEMENT);
    if (length >= 2 ** 31) throw new LimitError("memory", `stopped: memory cannot hold a relation of ${length} tuples`);
    try {
      return new type(length);
    } catch {
      throw new LimitError("memory", "stopped: the system has no more memory to give");
    }
  }
}
