import { LEAST_DENSE_SHARE } from "../driver/thresholds.js";
import type { RunMemory } from "../relations/run-memory.js";

/** In `denseStarts`, for a row that has no dense form. */
export const SPARSE = -1;

/**
 * Sets of vertices, one a row. Vertex v is bit v mod 32 of word v / 32, and a row stores only the words that are not
 * zero: from `starts[row]` up to `starts[row + 1]`, `words` has their numbers in rising order, and `bits` their contents.
 * A long row also has all its words in `dense`, from `denseStarts[row]` on.
 */
export interface Bitmaps {
  readonly starts: Int32Array;
  readonly words: Int32Array;
  readonly bits: Int32Array;
  readonly sizes: Int32Array;
  readonly denseStarts: Int32Array;
  readonly dense: Int32Array;
  /** The most words in a row. */
  readonly longest: number;
}

/** Lists of vertices, one a row. */
export interface Lists {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

export const wordsFor = (vertices: number) => (vertices + 31) >>> 5;

export function popCount(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x55555555)) | 0;
  const nibbles = ((pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)) | 0;
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export const lowestBit = (bits: number) => 31 - Math.clz32(bits & -bits);

/** The first position from `from` up to `to` whose word is at least `word`, or else `to`. */
export function seek(words: Int32Array, from: number, to: number, word: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (words[middle]! < word) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function rowHas({ starts, words, bits, denseStarts, dense }: Bitmaps, row: number, vertex: number): boolean {
  const word = vertex >>> 5;
  const denseStart = denseStarts[row]!;
  if (denseStart !== SPARSE) return (dense[denseStart + word]! & (1 << vertex)) !== 0;
  const end = starts[row + 1]!;
  const at = seek(words, starts[row]!, end, word);
  return at < end && words[at] === word && (bits[at]! & (1 << vertex)) !== 0;
}

/** Each list must be in rising order. */
export function bitmapsOf(memory: RunMemory, lists: Lists, vertices: number): Bitmaps {
  const rows = lists.starts.length - 1;
  const [starts, sizes, denseStarts] = [memory.integers(rows + 1), memory.integers(rows), memory.integers(rows)];
  const [words, bits] = [memory.integers(lists.members.length), memory.integers(lists.members.length)];
  const width = wordsFor(vertices);
  let [longest, denseLength] = [0, 0];
  for (let row = 0; row < rows; row++) {
    sizes[row] = lists.starts[row + 1]! - lists.starts[row]!;
    const length = pack(lists.members, lists.starts[row]!, lists.starts[row + 1]!, words, bits, starts[row]!);
    starts[row + 1] = starts[row]! + length;
    longest = Math.max(longest, length);
    const isDense = length >= width * LEAST_DENSE_SHARE;
    denseStarts[row] = isDense ? denseLength : SPARSE;
    if (isDense) denseLength += width;
  }
  const dense = memory.integers(denseLength);
  for (let row = 0; row < rows; row++) {
    if (denseStarts[row] !== SPARSE) spread(words, bits, starts[row]!, starts[row + 1]!, dense, denseStarts[row]!);
  }
  memory.meter.spend(lists.members.length + rows);
  return { starts, words, bits, sizes, denseStarts, dense, longest };
}

/** Gives the number of words. */
function pack(members: Int32Array, from: number, to: number, words: Int32Array, bits: Int32Array, start: number) {
  let last = start - 1;
  for (let at = from, word = -1; at < to; at++) {
    const vertex = members[at]!;
    if (vertex >>> 5 !== word) words[++last] = word = vertex >>> 5;
    bits[last]! |= 1 << vertex;
  }
  return last + 1 - start;
}

export function spread(
  words: Int32Array,
  bits: Int32Array,
  from: number,
  to: number,
  dense: Int32Array,
  start: number,
) {
  for (let at = from; at < to; at++) dense[start + words[at]!] = bits[at]!;
}

/** The vertices of some words, in rising order. */
export function verticesOf(words: Int32Array, bits: Int32Array, from: number, to: number): number[] {
  const vertices: number[] = [];
  for (let at = from; at < to; at++) {
    for (let rest = bits[at]!; rest !== 0; rest &= rest - 1) vertices.push(32 * words[at]! + lowestBit(rest));
  }
  return vertices;
}
