import { readSync } from "node:fs";
import type { Bytes } from "../reading/options.js";

/** A file that is open. All threads of a process share its descriptor. */
export interface OpenFile {
  readonly descriptor: number;
  readonly size: number;
}

/** Fills as much of a buffer as the file can, and says how much. Waiting for another thread to do it would take longer. */
export function readInto(buffer: Uint8Array, { descriptor, size }: OpenFile, start: number): number {
  const length = Math.max(0, Math.min(buffer.length, size - start));
  return readSync(descriptor, buffer, 0, length, start);
}

export function bytesOfFile(file: OpenFile): Bytes {
  const { size } = file;
  const slice = async (start: number, end: number) => {
    const buffer = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, size) - start));
    return buffer.subarray(0, readInto(buffer, file, start));
  };
  return { size, slice };
}
