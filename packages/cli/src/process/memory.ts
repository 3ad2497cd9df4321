import { freemem, totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { LimitError } from "#hypergraph";
import type { Table } from "#planner";

/** The rest is for garbage that is yet to be collected, and for other programs. */
const SHARE_OF_AVAILABLE = 0.6;
/** V8 counts this much for young objects in its limit, but tables cannot live there. */
const YOUNG_HEAP_BYTES = 48 * 2 ** 20;
/** A column that grows is copied, which for a moment takes half as much again as all that is held. */
const SHARE_OF_HEAP = 0.6;
/** Without this margin, a heap that is nearly full would be collected at every check. */
const SHARE_FOR_GARBAGE = 0.05;
/** A value in the engine's dictionary, while that grows. Small integers are not boxed. */
const [BYTES_PER_VALUE, BYTES_PER_SMALL_INTEGER] = [36, 20];
/** One distinct value in this many is counted. */
const SAMPLING = 256;

/** The bytes that a run may take unless --memory says otherwise. */
export function defaultMemory(): number {
  // macOS counts its file cache as used.
  const free = process.platform === "darwin" ? totalmem() / 2 : freemem();
  const container = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  return Math.floor(SHARE_OF_AVAILABLE * Math.min(free, container));
}

/** Text lives on the JavaScript heap, and a process that fills it cannot say why it died. */
export function checkHeap(file: string, moreBytes = 0): void {
  if (heapHasRoom(moreBytes)) return;
  collectGarbage();
  if (heapHasRoom(moreBytes, SHARE_OF_HEAP - SHARE_FOR_GARBAGE)) return;
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const mend = `NODE_OPTIONS=--max-old-space-size=${Math.ceil((2 * Math.max(limit, used + moreBytes)) / 2 ** 20)}`;
  throw new LimitError("size", `the values in ${file} do not fit in Node's heap; enlarge that with ${mend}`);
}

/** The engine keeps each distinct value on the heap too. They are counted only where that could matter. */
export function checkRoomFor({ columns, rowCount }: Table, file: string): void {
  if (heapHasRoom(BYTES_PER_VALUE * rowCount * columns.length)) return;
  const sample = new Set<unknown>();
  for (const cells of columns) {
    for (let row = 0; row < rowCount; row++) if (hashOf(cells[row]) < 2 ** 32 / SAMPLING) sample.add(cells[row]);
  }
  const bytesOf = (value: unknown) =>
    typeof value === "number" && (value & 0xffffff) === value ? BYTES_PER_SMALL_INTEGER : BYTES_PER_VALUE;
  checkHeap(file, SAMPLING * [...sample].reduce((sum: number, value) => sum + bytesOf(value), 0));
}

function heapHasRoom(bytes: number, share = SHARE_OF_HEAP): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used + bytes < share * (limit - YOUNG_HEAP_BYTES);
}

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
}

function hashOf(value: unknown): number {
  let hash = typeof value === "number" && (value | 0) === value ? value : 0;
  const text = hash === 0 ? String(value) : "";
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 0;
}
