import { type Bitmaps, lowestBit, popCount, seek, verticesOf } from "./bitmaps.js";

/** Some words of a sparse bitmap. */
export interface Span {
  readonly words: Int32Array;
  readonly bits: Int32Array;
  readonly from: number;
  readonly to: number;
}

/** A sparse bitmap, and the ways to fill it. They write from position 0 on, and need one place more than they keep. */
export class SparseSet implements Span {
  from = 0;
  to = 0;

  constructor(
    readonly words: Int32Array,
    readonly bits: Int32Array,
  ) {}

  copy(words: Int32Array, bits: Int32Array, from: number, to: number): void {
    for (let at = from; at < to; at++) {
      this.words[at - from] = words[at]!;
      this.bits[at - from] = bits[at]!;
    }
    this.to = to - from;
  }

  /** Some words, with the vertices that a dense bitmap has; or, if `flip` is −1, with those that it lacks. */
  andDense(
    words: Int32Array,
    bits: Int32Array,
    from: number,
    to: number,
    dense: Int32Array,
    start: number,
    flip: number,
  ) {
    const { words: keptWords, bits: keptBits } = this;
    let length = 0;
    for (let at = from; at < to; at++) {
      const word = words[at]!;
      const both = bits[at]! & (dense[(start + word) | 0]! ^ flip);
      keptWords[length] = word;
      keptBits[length] = both;
      length = (length + ((both | -both) >>> 31)) | 0;
    }
    this.to = length;
  }

  /** Likewise with a sparse one. */
  andSparse({ words, bits }: Span, from: number, to: number, other: Span, flip: number): void {
    this.to = 0;
    for (let at = from, found = other.from; at < to; at++) {
      found = seek(other.words, found, other.to, words[at]!);
      const both = bits[at]! & ((found < other.to && other.words[found] === words[at] ? other.bits[found]! : 0) ^ flip);
      this.words[this.to] = words[at]!;
      this.bits[this.to] = both;
      if (both !== 0) this.to++;
    }
  }

  /** All that is in the rows of some vertices. `scratch` is a dense bitmap, empty before and after. Gives the steps. */
  uniteRows(vertices: Span, { starts, words, bits }: Bitmaps, scratch: Int32Array): number {
    let [length, steps] = [0, 0];
    for (const vertex of verticesOf(vertices.words, vertices.bits, vertices.from, vertices.to)) {
      const end = starts[vertex + 1]!;
      steps += 2 + end - starts[vertex]!;
      for (let at = starts[vertex]!; at < end; at++) {
        const word = words[at]!;
        if (scratch[word] === 0) this.words[length++] = word;
        scratch[word]! |= bits[at]!;
      }
    }
    this.words.subarray(0, length).sort();
    for (let at = 0; at < length; at++) {
      this.bits[at] = scratch[this.words[at]!]!;
      scratch[this.words[at]!] = 0;
    }
    this.to = length;
    return steps + 4 * length;
  }

  /** Keeps one side of a vertex. The whole words on its other side must be gone already. */
  cutAt(vertex: number, side: number): void {
    const { words, bits } = this;
    const at = side > 0 ? 0 : this.to - 1;
    if (this.to === 0 || words[at] !== vertex >>> 5) return;
    bits[at]! &= maskBeside(vertex, side);
    if (bits[at] === 0) this.copy(words, bits, side > 0 ? 1 : 0, side > 0 ? this.to : at);
  }

  /** Keeps the vertices whose rank is on one side of `rank`. Gives how many it has looked at. */
  keepRanked(ranks: Int32Array, rank: number, side: number): number {
    const { words, bits, to } = this;
    let seen = 0;
    this.to = 0;
    for (let at = 0; at < to; at++) {
      let kept = 0;
      for (let rest = bits[at]!; rest !== 0; rest &= rest - 1, seen++) {
        if ((ranks[32 * words[at]! + lowestBit(rest)]! - rank) * side > 0) kept |= rest & -rest;
      }
      words[this.to] = words[at]!;
      bits[this.to] = kept;
      if (kept !== 0) this.to++;
    }
    return seen;
  }
}

/** The bits of a vertex's word that lie above it, or below. */
const maskBeside = (vertex: number, side: number) => (side > 0 ? -2 << vertex : ~(-1 << vertex));

/** How many vertices some words share with a dense bitmap, on one side of a vertex or, if `side` is 0, on both. */
export function countShared(
  words: Int32Array,
  bits: Int32Array,
  from: number,
  to: number,
  dense: Int32Array,
  start: number,
  vertex: number,
  side: number,
): number {
  // It walks towards the vertex from the far end, and so needs no search for where to stop.
  const step = side > 0 ? -1 : 1;
  const end = side > 0 ? from - 1 : to;
  const last = side === 0 ? 2 ** 27 : vertex >>> 5;
  let count = 0;
  for (let at = side > 0 ? to - 1 : from; at !== end; at = (at + step) | 0) {
    const word = words[at]!;
    const both = bits[at]! & dense[(start + word) | 0]!;
    if (Math.imul(last - word, step) <= 0)
      return word === last ? count + popCount(both & maskBeside(vertex, side)) : count;
    count = (count + popCount(both)) | 0;
  }
  return count;
}
