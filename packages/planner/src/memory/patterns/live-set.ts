import { type Bitmaps, lowestBit, popCount, SPARSE, seek, spread, wordsFor } from "./bitmaps.js";
import { NONE, type SetPlan } from "./plan.js";
import type { State } from "./state.js";

// Starting on a set takes about as long as this many of its words do.
const ENTRY_STEPS = 12;
// One word is looked up in a sparse row in about this many steps.
const SEEK_STEPS = 8;
const NOTHING = new Int32Array(0);

/** Some words of a sparse bitmap. */
export interface Span {
  readonly words: Int32Array;
  readonly bits: Int32Array;
  readonly from: number;
  readonly to: number;
}

/** A set of a running search. It is computed when it is first read after one of its variables has changed. */
export class LiveSet implements Span {
  readonly words: Int32Array;
  readonly bits: Int32Array;
  from = 0;
  to = 0;
  /** The most words that it can have. */
  readonly longest: number;
  private readonly rows: Bitmaps | undefined;
  private stamp = 0;
  private knownSize = NONE;
  /** All its words, zeros included, while `isSpread`. */
  private dense = NOTHING;
  private isSpread = false;
  private memory?: { readonly sizes: Int32Array; readonly stamps: Float64Array };

  constructor(
    private readonly state: State,
    private readonly plan: SetPlan,
    private readonly base: LiveSet | undefined,
  ) {
    const rows = state.data.bitmaps[plan.bitmaps];
    this.rows = rows;
    this.longest = Math.min(base?.longest ?? Infinity, rows && !plan.isNegated ? rows.longest : Infinity);
    // A word is written before it is known to be kept, which needs one place more.
    this.words = base ? new Int32Array(this.longest + 1) : rows!.words;
    this.bits = base ? new Int32Array(this.longest + 1) : rows!.bits;
  }

  /** The most bytes that it comes to hold. */
  get bytes(): number {
    const { vertices } = this.state.data;
    return 8 * this.longest + vertices / 8 + (this.plan.rememberedUnder === NONE ? 0 : 12 * vertices);
  }

  isEmpty(): boolean {
    if (this.plan.rememberedUnder !== NONE) return this.size() === 0;
    this.refresh();
    return this.from === this.to;
  }

  size(): number {
    const { state, plan } = this;
    if (!this.base) return this.rows!.sizes[state.vertices[plan.variable]!]!;
    if (plan.rememberedUnder === NONE) return this.count();
    this.memory ??= { sizes: new Int32Array(state.data.vertices), stamps: new Float64Array(state.data.vertices) };
    const { sizes, stamps } = this.memory;
    const vertex = state.vertices[plan.deepest]!;
    if (stamps[vertex] !== state.stamps[plan.rememberedUnder]) {
      stamps[vertex] = state.stamps[plan.rememberedUnder]!;
      sizes[vertex] = this.count();
    }
    return sizes[vertex]!;
  }

  /** Makes `from` and `to` right for the vertices that the variables have now. */
  refresh(): void {
    const stamp = this.state.stamps[this.plan.deepest]!;
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    this.knownSize = NONE;
    if (this.isSpread) this.clearDense();
    const vertex = this.state.vertices[this.plan.variable]!;
    if (this.base) this.narrow(this.base, vertex);
    else {
      this.from = this.rows!.starts[vertex]!;
      this.to = this.rows!.starts[vertex + 1]!;
    }
  }

  private count(): number {
    this.refresh();
    if (this.knownSize !== NONE) return this.knownSize;
    const { bits, to } = this;
    let size = 0;
    for (let at = 0; at < to; at++) size += popCount(bits[at]!);
    this.state.charge(this.plan.deepest, to);
    this.knownSize = size;
    return size;
  }

  /** Walks the base or the row, whichever is cheaper, and looks each word up in the other. */
  private narrow(base: LiveSet, vertex: number): void {
    base.refresh();
    const { rows } = this;
    const { side, order, isNegated, deepest } = this.plan;
    const from = side > 0 ? seek(base.words, base.from, base.to, vertex >>> 5) : base.from;
    const to = side < 0 ? seek(base.words, from, base.to, (vertex >>> 5) + 1) : base.to;
    let steps = to - from;
    if (!rows) this.copy(base, from, to);
    else {
      const start = rows.starts[vertex]!;
      const end = rows.starts[vertex + 1]!;
      const denseStart = rows.denseStarts[vertex]!;
      if (denseStart === SPARSE) steps *= SEEK_STEPS;
      if (!isNegated && end - start < steps) {
        const rowFrom = side > 0 ? seek(rows.words, start, end, vertex >>> 5) : start;
        const rowTo = side < 0 ? seek(rows.words, start, end, (vertex >>> 5) + 1) : end;
        steps = rowTo - rowFrom;
        base.lookUp(this, rows, rowFrom, rowTo);
      } else if (denseStart === SPARSE) this.andSparse(base, from, to, rows, start, end);
      else this.andDense(base.words, base.bits, from, to, rows.dense, denseStart, isNegated ? -1 : 0);
    }
    if (side !== 0 && this.to > 0) this.cutAt(vertex, side);
    if (order !== 0) steps += this.keepOrdered(vertex, order);
    this.state.charge(deepest, ENTRY_STEPS + steps);
  }

  /** Fills `target` with those words of a row that this set has too. */
  private lookUp(target: LiveSet, { words, bits }: Bitmaps, from: number, to: number): void {
    const start = this.base ? SPARSE : this.rows!.denseStarts[this.state.vertices[this.plan.variable]!]!;
    if (start === SPARSE && !this.isSpread) {
      if (this.dense === NOTHING) this.dense = new Int32Array(wordsFor(this.state.data.vertices));
      spread(this.words, this.bits, this.from, this.to, this.dense, 0);
      this.isSpread = true;
      this.state.charge(this.plan.deepest, 2 * (this.to - this.from));
    }
    target.andDense(words, bits, from, to, start === SPARSE ? this.dense : this.rows!.dense, Math.max(start, 0), 0);
  }

  private clearDense(): void {
    for (let at = this.from; at < this.to; at++) this.dense[this.words[at]!] = 0;
    this.isSpread = false;
  }

  private copy({ words, bits }: Span, from: number, to: number): void {
    for (let at = from; at < to; at++) {
      this.words[at - from] = words[at]!;
      this.bits[at - from] = bits[at]!;
    }
    this.to = to - from;
  }

  private andDense(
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

  private andSparse({ words, bits }: Span, from: number, to: number, rows: Bitmaps, start: number, end: number): void {
    const flip = this.plan.isNegated ? -1 : 0;
    this.to = 0;
    for (let at = from, found = start; at < to; at++) {
      found = seek(rows.words, found, end, words[at]!);
      const both = bits[at]! & ((found < end && rows.words[found] === words[at] ? rows.bits[found]! : 0) ^ flip);
      this.words[this.to] = words[at]!;
      this.bits[this.to] = both;
      if (both !== 0) this.to++;
    }
  }

  /** Whole words beyond the vertex are gone already. This trims the word that it is in. */
  private cutAt(vertex: number, side: number): void {
    const { words, bits } = this;
    const at = side > 0 ? 0 : this.to - 1;
    if (words[at] !== vertex >>> 5) return;
    bits[at]! &= side > 0 ? -2 << vertex : ~(-1 << vertex);
    if (bits[at] === 0) this.copy(this, side > 0 ? 1 : 0, side > 0 ? this.to : at);
  }

  /** Gives the steps taken. */
  private keepOrdered(vertex: number, order: number): number {
    const { words, bits, to } = this;
    const { ranks } = this.state.data;
    const rank = ranks[vertex]!;
    let steps = 0;
    this.to = 0;
    for (let at = 0; at < to; at++) {
      let kept = 0;
      for (let rest = bits[at]!; rest !== 0; rest &= rest - 1, steps += 2) {
        if ((ranks[32 * words[at]! + lowestBit(rest)]! - rank) * order > 0) kept |= rest & -rest;
      }
      words[this.to] = words[at]!;
      bits[this.to] = kept;
      if (kept !== 0) this.to++;
    }
    return steps;
  }
}
