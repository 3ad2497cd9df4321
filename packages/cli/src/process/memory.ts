import { freemem, totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { LimitError } from "#hypergraph";
import { type Table, TypedTable } from "#values";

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

/** A table's columns, without spelling out their cells. */
export const contentsOf = (table: Table) => (table instanceof TypedTable ? table.contents() : table.columns);

/** The engine keeps each distinct number on the heap too. They are counted only where that could matter. */
export function checkRoomFor(table: Table, file: string): void {
  const columns = contentsOf(table).flatMap((column) => ("rules" in column && column.numbers ? [column.numbers] : []));
  if (heapHasRoom(BYTES_PER_VALUE * table.rowCount * columns.length)) return;
  const sample = new Set<number>();
  for (const numbers of columns)
    for (const number of numbers) if (hashOf(number) < 2 ** 32 / SAMPLING) sample.add(number);
  const bytesOf = (number: number) => ((number & 0xffffff) === number ? BYTES_PER_SMALL_INTEGER : BYTES_PER_VALUE);
  checkHeap(file, SAMPLING * [...sample].reduce((sum, number) => sum + bytesOf(number), 0));
}

function heapHasRoom(bytes: number, share = SHARE_OF_HEAP): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used + bytes < share * (limit - YOUNG_HEAP_BYTES);
}

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashOf(number: number): number {
  double[0] = number;
  const hash = Math.imul(halves[0] ?? 0, 0x85ebca6b) ^ (halves[1] ?? 0);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 0;
}
