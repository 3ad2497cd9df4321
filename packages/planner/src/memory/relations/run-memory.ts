import { LimitError, type Value } from "#hypergraph";
import type { Meter } from "../../contract/meter.js";
import { type ArrayType, sharedArray } from "../threads/shared-memory.js";
import { Pool } from "./pool.js";

// Smaller arrays come cheaply from the allocator's own lists.
const LEAST_POOLED_BYTES = 2 ** 16;

type Scratch = Uint8Array | Int32Array | Float64Array;

/** The scratch memory of this thread's tasks. */
const taskPool = new Pool();

/** What all operations of one run share: the values behind the ids, and the meter that allots memory. */
export class RunMemory {
  /** Every id is below this. */
  domain: number;
  private readonly loanOf = new WeakMap<ArrayBufferLike, { reference: WeakRef<ArrayBufferLike>; bytes: number }>();
  private readonly borrowed = new Set<WeakRef<ArrayBufferLike>>();

  constructor(
    readonly values: readonly Value[],
    readonly meter: Meter,
    private readonly pool: Pool,
  ) {
    this.domain = values.length;
  }

  /** For a task, which knows ids but not their values. */
  static forTask(domain: number, meter: Meter): RunMemory {
    const memory = new RunMemory([], meter, taskPool);
    memory.widenDomain(domain);
    return memory;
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

  /** 0, 1, 2 and so on. */
  positions(length: number): Int32Array {
    const positions = this.integers(length);
    for (let at = 0; at < length; at++) positions[at] = at;
    return positions;
  }

  copy(column: Int32Array): Int32Array {
    const copy = this.integers(column.length);
    copy.set(column);
    return copy;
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

  /** Frees arrays that were made here. Their memory is used again, so no view of them may be read afterwards. */
  discard(...arrays: (Scratch | undefined)[]): void {
    for (const array of arrays) {
      const loan = array && this.loanOf.get(array.buffer);
      this.meter.release(loan?.bytes ?? array?.buffer.byteLength ?? 0);
      if (loan && this.borrowed.delete(loan.reference)) this.pool.give(loan.reference);
    }
  }

  /** Frees every array that were made here. */
  discardAll(): void {
    for (const reference of this.borrowed) this.pool.give(reference);
    this.borrowed.clear();
  }

  private allocate<Made>(type: ArrayType<Made>, length: number): Made {
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.meter.hold(bytes);
    if (length >= 2 ** 31) throw new LimitError("memory", `stopped: memory cannot hold a relation of ${length} tuples`);
    try {
      return bytes < LEAST_POOLED_BYTES ? sharedArray(type, length) : new type(this.borrow(bytes), 0, length);
    } catch {
      throw new LimitError("memory", "stopped: the system has no more memory to give");
    }
  }

  private borrow(bytes: number): ArrayBufferLike {
    const buffer = this.pool.take(bytes);
    const reference = new WeakRef(buffer);
    this.loanOf.set(buffer, { reference, bytes });
    this.borrowed.add(reference);
    return buffer;
  }
}
