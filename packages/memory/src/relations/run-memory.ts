import { LimitError } from "#hypergraph";
import type { Meter } from "#planner";
import { type ArrayType, countFrom, gatherInto, sharedArray, sharedBuffer } from "#values";
import { rowsPerMorsel, type Steps } from "../driver/steps.js";
import { LEAST_POOLED_BYTES } from "../driver/thresholds.js";
import { BufferPool } from "./buffer-pool.js";
import type { IndexCache, IndexSet, KeptIndex } from "./index-cache.js";

type Scratch = Uint8Array | Int32Array | Float64Array;

/** The scratch memory of this thread's tasks. */
const taskPool = new BufferPool();

/** The arrays of one run, which the meter allots. */
export class RunMemory {
  private readonly loanOf = new WeakMap<ArrayBufferLike, { reference: WeakRef<ArrayBufferLike>; bytes: number }>();
  private readonly borrowed = new Set<WeakRef<ArrayBufferLike>>();
  /** The bytes of kept indexes that are on the meter, since this run uses them. */
  private keptBytes = 0;

  constructor(
    readonly meter: Meter,
    private readonly pool = taskPool,
    private readonly cache?: IndexCache,
  ) {}

  bytes(length: number): Uint8Array {
    return this.allocate(Uint8Array, length);
  }

  integers(length: number): Int32Array {
    return this.allocate(Int32Array, length);
  }

  /** As `integers`, but it may hold anything. */
  toBeFilled(length: number): Int32Array {
    return this.allocate(Int32Array, length, false);
  }

  reals(length: number): Float64Array {
    return this.allocate(Float64Array, length);
  }

  /** 0, 1, 2 and so on. */
  positions(length: number): Int32Array {
    return countFrom(this.toBeFilled(length), 0, length);
  }

  copy(column: Int32Array): Int32Array {
    const copy = this.integers(column.length);
    copy.set(column);
    return copy;
  }

  /** The entries of each column at these rows. */
  gather(columns: readonly Int32Array[], rows: Int32Array): Int32Array[] {
    this.meter.spend(rows.length);
    return columns.map((column) => gatherInto(this.toBeFilled(rows.length), column, rows, 0, rows.length));
  }

  /** An array that workers write to, however short it is. */
  sharedIntegers(length: number): Int32Array {
    this.hold(length * Int32Array.BYTES_PER_ELEMENT);
    return new Int32Array(sharedBuffer(length * Int32Array.BYTES_PER_ELEMENT));
  }

  /** The place for what is built from some tables, unless nothing is kept between runs. */
  indexSet(name: string, tables: readonly object[]): IndexSet | undefined {
    return this.cache?.setOf(name, tables);
  }

  /** As `kept`, for what is built without a pause, and outside the pool. */
  keptNow<Built>(indexSet: IndexSet | undefined, name: string, build: () => Built): Built {
    const known = indexSet?.parts.get(name);
    if (known) return this.reused(known) as Built;
    const held = this.meter.bytes;
    const value = build();
    const bytes = this.meter.bytes - held;
    if (indexSet && this.cache?.put(indexSet, name, { value, work: 0, bytes })) this.keptBytes += bytes;
    return value;
  }

  /**
   * What `build` gives, which must be plain data. If that was kept, the run is charged as if it had built it, so
   * that its counted work and its memory do not depend on the runs before it.
   */
  *kept<Built>(indexSet: IndexSet | undefined, name: string, build: Steps<Built>, chargesWork = true): Steps<Built> {
    const { meter } = this;
    const known = indexSet?.parts.get(name);
    if (known) {
      if (chargesWork) meter.spend(known.work);
      return this.reused(known) as Built;
    }
    const [workBefore, bytesBefore] = [meter.work, meter.bytes];
    const value = yield* build;
    const [work, bytes] = [meter.work - workBefore, Math.max(0, meter.bytes - bytesBefore)];
    if (indexSet && this.cache?.put(indexSet, name, { value, work, bytes })) {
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

  private reused({ value, bytes }: KeptIndex): unknown {
    this.keptBytes += bytes;
    this.hold(bytes);
    return value;
  }

  /** The arrays in some plain data will not go back to the pool. */
  withdraw(data: unknown): void {
    if (ArrayBuffer.isView(data)) {
      const loan = this.loanOf.get(data.buffer);
      if (loan) this.borrowed.delete(loan.reference);
    } else if (typeof data === "object" && data) for (const part of Object.values(data)) this.withdraw(part);
  }

  private hold(bytes: number): void {
    this.meter.hold(bytes);
    this.cache?.makeRoom(this.meter, this.keptBytes);
  }

  private allocate<Made>(type: ArrayType<Made>, length: number, isZeroed = true): Made {
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.hold(bytes);
    if (length >= 2 ** 31) throw new LimitError("memory", `stopped: memory cannot hold a relation of ${length} tuples`);
    try {
      if (bytes >= LEAST_POOLED_BYTES) return new type(this.borrow(bytes, isZeroed), 0, length);
      // Workers write to no array that is as short as one morsel.
      return length > rowsPerMorsel() ? new type(sharedBuffer(bytes), 0, length) : sharedArray(type, length);
    } catch {
      throw new LimitError("memory", "stopped: the system has no more memory to give");
    }
  }

  private borrow(bytes: number, isZeroed: boolean): ArrayBufferLike {
    const buffer = this.pool.take(bytes, isZeroed);
    const reference = new WeakRef(buffer);
    this.loanOf.set(buffer, { reference, bytes });
    this.borrowed.add(reference);
    return buffer;
  }
}
