import { sharedBuffer } from "#values";
import { LEAST_FILL } from "../driver/thresholds.js";

/**
 * Buffers that are no longer in use. Fresh memory costs a page fault for every 4 KiB, which is often more than the work
 * that is then done in it. The buffers are held weakly, so an idle database keeps none.
 */
export class BufferPool {
  private readonly spare = new Set<WeakRef<ArrayBufferLike>>();

  /** The smallest spare buffer that fits, or else a new one. */
  take(bytes: number, isZeroed: boolean): ArrayBufferLike {
    let best: { reference: WeakRef<ArrayBufferLike>; buffer: ArrayBufferLike } | undefined;
    for (const reference of this.spare) {
      const buffer = reference.deref();
      if (!buffer) this.spare.delete(reference);
      else if (buffer.byteLength >= bytes && buffer.byteLength <= (best?.buffer.byteLength ?? bytes / LEAST_FILL)) {
        best = { reference, buffer };
      }
    }
    if (!best) return sharedBuffer(8 * Math.ceil(bytes / 8));
    this.spare.delete(best.reference);
    // Shared memory is filled one element at a time, so the widest are the fastest.
    if (isZeroed) new Float64Array(best.buffer, 0, Math.ceil(bytes / 8)).fill(0);
    return best.buffer;
  }

  give(reference: WeakRef<ArrayBufferLike>): void {
    this.spare.add(reference);
  }
}
