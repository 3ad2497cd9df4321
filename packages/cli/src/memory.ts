import { freemem, totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { LimitError } from "#hypergraph";

/** The rest is for garbage that is yet to be collected, and for other programs. */
const SHARE_OF_AVAILABLE = 0.6;
/** V8 counts this much for young objects in its limit, but tables cannot live there. */
const YOUNG_HEAP_BYTES = 48 * 2 ** 20;

/** The bytes that a run may take unless --memory says otherwise. */
export function defaultMemory(): number {
  // macOS counts its file cache as used.
  const free = process.platform === "darwin" ? totalmem() / 2 : freemem();
  const container = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  return Math.floor(SHARE_OF_AVAILABLE * Math.min(free, container));
}

/** Text lives on the JavaScript heap, and a process that fills it cannot say why it died. */
export function checkHeap(file: string): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < 0.7 * (limit - YOUNG_HEAP_BYTES)) return;
  const mend = `NODE_OPTIONS=--max-old-space-size=${Math.ceil((2 * limit) / 2 ** 20)}`;
  throw new LimitError("size", `the text in ${file} does not fit in Node's heap; enlarge that with ${mend}`);
}
