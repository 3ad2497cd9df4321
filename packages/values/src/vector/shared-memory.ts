import { LEAST_SHARED_BYTES } from "./thresholds.js";

export interface ArrayType<Made> {
  new (length: number): Made;
  new (buffer: ArrayBufferLike, offset: number, length: number): Made;
  readonly BYTES_PER_ELEMENT: number;
}

const BALLAST_BYTES = 2 ** 26;
const ballastOf = new WeakMap<object, ArrayBuffer>();
let unweighedBytes = 0;

/**
 * The garbage collector does not count shared memory, and would let any amount of it pile up. So every so often its
 * holder gets an ordinary buffer, which is counted, but takes no real memory since it is never touched.
 */
export function weigh(holder: object, bytes: number): void {
  unweighedBytes += bytes;
  if (unweighedBytes < BALLAST_BYTES) return;
  ballastOf.set(holder, new ArrayBuffer(Math.min(unweighedBytes, 4 * BALLAST_BYTES)));
  unweighedBytes = 0;
}

/** Zeroed memory that workers can use too. A page without shared memory gets an ordinary buffer. */
export function sharedBuffer(bytes: number): ArrayBufferLike {
  if (typeof SharedArrayBuffer === "undefined") return new ArrayBuffer(bytes);
  const buffer = new SharedArrayBuffer(bytes);
  weigh(buffer, bytes);
  return buffer;
}

/** An array that workers can read. Only one on `sharedBuffer` shows what they write. */
export function sharedArray<Made>(type: ArrayType<Made>, length: number): Made {
  const bytes = length * type.BYTES_PER_ELEMENT;
  return bytes < LEAST_SHARED_BYTES ? new type(length) : new type(sharedBuffer(bytes), 0, length);
}
