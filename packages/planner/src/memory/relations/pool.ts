// A buffer may serve an array of down to this share of its size.
const LEAST_FILL = 0.5;

/**
 * Buffers that are no longer in use. Fresh memory costs a page fault for every 4 KiB, which is often more than the work
 * that is then done in it. The buffers are held weakly, so an idle database keeps none.
 */
export class Pool {
  private readonly spare = new Set<WeakRef<ArrayBuffer>>();

  /** The smallest spare buffer that fits, with its first `bytes` zeroed, or else a new one. */
  take(bytes: number): ArrayBuffer {
    let best: { reference: WeakRef<ArrayBuffer>; buffer: ArrayBuffer } | undefined;
    for (const reference of this.spare) {
      const buffer = reference.deref();
      if (!buffer) this.spare.delete(reference);
      else if (buffer.byteLength >= bytes && buffer.byteLength <= (best?.buffer.byteLength ?? bytes / LEAST_FILL)) {
        best = { reference, buffer };
      }
    }
    if (!best) return new ArrayBuffer(bytes);
    this.spare.delete(best.reference);
    new Uint8Array(best.buffer, 0, bytes).fill(0);
    return best.buffer;
  }

  give(reference: WeakRef<ArrayBuffer>): void {
    this.spare.add(reference);
  }
}
