import { LimitError, type Value } from "#hypergraph";
import type { Meter } from "#planner";
import { type ArrayType, sharedArray } from "../threads/shared-memory.js";
import type { Steps } from "../threads/steps.js";
import { Pool } from "./pool.js";
import type { Shelf, Shelves } from "./shelves.js";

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
  /** The bytes of kept indexes that are on the meter, since this run uses them. */
  private keptBytes = 0;

  constructor(
    readonly values: readonly Value[],
    readonly meter: Meter,
    private readonly pool: Pool,
    private readonly shelves?: Shelves,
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

  /** The place for what is built from a table, unless nothing is kept between runs. */
  shelf(table: object, name: string): Shelf | undefined {
    return this.shelves?.shelf(table, name);
  }

  /**
   * What `build` gives, which must be plain data. If that is on the shelf, the run is charged as if it had built it, so
   * that its counted work and its memory do not depend on the runs before it.
   */
  *kept<Built>(shelf: Shelf | undefined, name: string, build: Steps<Built>, chargesWork = true): Steps<Built> {
    const { meter } = this;
    const known = shelf?.parts.get(name);
    if (known) {
      this.keptBytes += known.bytes;
      this.hold(known.bytes);
      if (chargesWork) meter.spend(known.work);
      return known.value as Built;
    }
    const [workBefore, bytesBefore] = [meter.work, meter.bytes];
    const value = yield* build;
    const [work, bytes] = [meter.work - workBefore, Math.max(0, meter.bytes - bytesBefore)];
    if (shelf && this.shelves?.put(shelf, name, { value, work, bytes })) {
      this.keptBytes += bytes;
      this.withdraw(value);
    }
    return value;
  }

  /** Frees arrays that were made here. Their memory is used again, so no view of them may be read afterwards. */
  discard(...arrays: (Scratch | undefined)[]): void {
    for (const array of arrays) {
      const loan = array && this.loanOf.get(array.buffer);
      this.meter.release(loan?.bytes ?? array?.buffer.byteLength ?? 0);
      if (loan && this.borrowed.delete(loan.reference)) this.pool.give(loan.reference);
    }
  }

  /** Frees every array that was made here, and is not kept. */
  discardAll(): void {
    for (const reference of this.borrowed) this.pool.give(reference);
    this.borrowed.clear();
  }

  /** The arrays in some plain data will not go back to the pool. */
  private withdraw(data: unknown): void {
    if (ArrayBuffer.isView(data)) {
      const loan = this.loanOf.get(data.buffer);
      if (loan) this.borrowed.delete(loan.reference);
    } else if (typeof data === "object" && data) for (const part of Object.values(data)) this.withdraw(part);
  }

  private hold(bytes: number): void {
    this.meter.hold(bytes);
    this.shelves?.makeRoom(this.meter, this.keptBytes);
  }

  private allocate<Made>(type: ArrayType<Made>, length: number): Made {
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.hold(bytes);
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
