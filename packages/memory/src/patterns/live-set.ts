import { type Bitmaps, popCount, SPARSE, seek, spread, wordsFor } from "./bitmaps.js";
import { NONE, type SetPlan } from "./plan.js";
import { countShared, SparseSet } from "./sparse-set.js";
import type { State } from "./state.js";

// Starting on a set takes about as long as this many of its words do. In a batch, it takes a third.
const ENTRY_STEPS = 12;
// One word is looked up in a sparse row in about this many steps.
const SEEK_STEPS = 8;
const NOTHING = new Int32Array(0);

/** A set of a running search. It is computed when it is first read after one of its variables has changed. */
export class LiveSet extends SparseSet {
  /** The most words that it can have. */
  readonly longest: number;
  private readonly rows: Bitmaps | undefined;
  private stamp = 0;
  private knownSize = NONE;
  /** All its words, zeros included, from `denseStart` on; unless that is SPARSE. */
  private dense: Int32Array = NOTHING;
  private denseStart = SPARSE;
  private scratch: Int32Array = NOTHING;
  private remembered?: { readonly sizes: Int32Array; readonly stamps: Float64Array };

  constructor(
    private readonly state: State,
    readonly plan: SetPlan,
    private readonly base: LiveSet | undefined,
  ) {
    const rows = state.data.bitmaps[plan.bitmaps];
    const narrowest = Math.min(base?.longest ?? Infinity, rows && !plan.isNegated ? rows.longest : Infinity);
    const longest = plan.isReach ? wordsFor(state.data.vertices) : narrowest;
    super(base ? new Int32Array(longest + 1) : rows!.words, base ? new Int32Array(longest + 1) : rows!.bits);
    this.rows = rows;
    this.longest = longest;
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
    const vertex = state.vertices[plan.deepest]!;
    if (!this.base) return this.rows!.sizes[vertex]!;
    if (plan.rememberedUnder === NONE) return this.count();
    return this.recall(vertex) ?? this.remember(vertex, this.count());
  }

  /** For each of the first `count` vertices whose entry in `sizes` is not 0: its size if `variable` had that vertex. */
  sizesFor(variable: number, vertices: Int32Array, count: number, sizes: Int32Array): void {
    const { state, plan, base, rows } = this;
    if (plan.deepest !== variable) {
      const size = this.size();
      for (let at = 0; at < count; at++) if (sizes[at] !== 0) sizes[at] = size;
    } else if (!base) {
      for (let at = 0; at < count; at++) if (sizes[at] !== 0) sizes[at] = rows!.sizes[vertices[at]!]!;
    } else if (rows && base.plan.deepest !== variable && !plan.isNegated && plan.order === 0) {
      this.sharedSizes(base, rows, vertices, count, sizes);
    } else {
      for (let at = 0; at < count; at++) if (sizes[at] !== 0) sizes[at] = this.sizeAt(vertices[at]!);
    }
    state.charge(variable, count);
  }

  /** Makes `from` and `to` right for the vertices that the variables have now. */
  refresh(): void {
    const stamp = this.state.stamps[this.plan.deepest]!;
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    this.knownSize = NONE;
    if (this.denseStart !== SPARSE && this.dense === this.scratch) {
      for (let at = this.from; at < this.to; at++) this.scratch[this.words[at]!] = 0;
    }
    this.denseStart = SPARSE;
    const vertex = this.state.vertices[this.plan.variable]!;
    this.base?.refresh();
    if (this.plan.isReach) {
      this.state.charge(
        this.plan.deepest,
        3 * ENTRY_STEPS + this.uniteRows(this.base!, this.rows!, this.emptyScratch()),
      );
    } else if (this.base) this.narrow(this.base, vertex);
    else {
      const rows = this.rows!;
      this.from = rows.starts[vertex]!;
      this.to = rows.starts[vertex + 1]!;
      this.dense = rows.dense;
      this.denseStart = rows.denseStarts[vertex]!;
    }
  }

  private sizeAt(vertex: number): number {
    this.state.give(this.plan.deepest, vertex);
    return this.size();
  }

  private recall(vertex: number): number | undefined {
    const { remembered } = this;
    const isKnown = remembered?.stamps[vertex] === this.state.stamps[this.plan.rememberedUnder];
    return isKnown ? remembered!.sizes[vertex] : undefined;
  }

  private remember(vertex: number, size: number): number {
    const { data, stamps } = this.state;
    this.remembered ??= { sizes: new Int32Array(data.vertices), stamps: new Float64Array(data.vertices) };
    this.remembered.stamps[vertex] = stamps[this.plan.rememberedUnder]!;
    this.remembered.sizes[vertex] = size;
    return size;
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
    const { rows, state } = this;
    const { side, order, isNegated, deepest } = this.plan;
    const from = side > 0 ? seek(base.words, base.from, base.to, vertex >>> 5) : base.from;
    const to = side < 0 ? seek(base.words, from, base.to, (vertex >>> 5) + 1) : base.to;
    let steps = to - from;
    if (!rows) this.copy(base.words, base.bits, from, to);
    else {
      const start = rows.starts[vertex]!;
      const end = rows.starts[vertex + 1]!;
      const denseStart = rows.denseStarts[vertex]!;
      const flip = isNegated ? -1 : 0;
      if (denseStart === SPARSE) steps *= SEEK_STEPS;
      if (!isNegated && end - start < steps) {
        const rowFrom = side > 0 ? seek(rows.words, start, end, vertex >>> 5) : start;
        const rowTo = side < 0 ? seek(rows.words, start, end, (vertex >>> 5) + 1) : end;
        steps = rowTo - rowFrom;
        base.makeDense();
        this.andDense(rows.words, rows.bits, rowFrom, rowTo, base.dense, base.denseStart, 0);
      } else if (denseStart !== SPARSE) this.andDense(base.words, base.bits, from, to, rows.dense, denseStart, flip);
      else this.andSparse(base, from, to, { words: rows.words, bits: rows.bits, from: start, to: end }, flip);
    }
    if (side !== 0) this.cutAt(vertex, side);
    if (order !== 0) steps += 2 * this.keepRanked(state.data.ranks, state.data.ranks[vertex]!, order);
    state.charge(deepest, ENTRY_STEPS + steps);
  }

  /** As `narrow` and `count` for many rows, without writing the sets. */
  private sharedSizes(base: LiveSet, rows: Bitmaps, vertices: Int32Array, count: number, sizes: Int32Array): void {
    base.refresh();
    base.makeDense();
    const { words, bits, from, to, dense, denseStart } = base;
    const { side, deepest } = this.plan;
    const remembers = this.plan.rememberedUnder !== NONE;
    let steps = 0;
    for (let at = 0; at < count; at++) {
      if (sizes[at] === 0) continue;
      const vertex = vertices[at]!;
      let size = remembers ? this.recall(vertex) : undefined;
      if (size === undefined) {
        const start = rows.starts[vertex]!;
        const end = rows.starts[vertex + 1]!;
        const rowStart = rows.denseStarts[vertex]!;
        const walksRow = end - start < (to - from) * (rowStart === SPARSE ? SEEK_STEPS : 1);
        if (walksRow) size = countShared(rows.words, rows.bits, start, end, dense, denseStart, vertex, side);
        else if (rowStart !== SPARSE) size = countShared(words, bits, from, to, rows.dense, rowStart, vertex, side);
        else size = this.sizeAt(vertex);
        steps += ENTRY_STEPS / 3 + (walksRow ? end - start : to - from);
        if (remembers) this.remember(vertex, size);
      }
      sizes[at] = size;
    }
    this.state.charge(deepest, steps);
  }

  private emptyScratch(): Int32Array {
    if (this.scratch === NOTHING) this.scratch = new Int32Array(wordsFor(this.state.data.vertices));
    return this.scratch;
  }

  private makeDense(): void {
    if (this.denseStart !== SPARSE) return;
    this.dense = this.emptyScratch();
    spread(this.words, this.bits, this.from, this.to, this.dense, 0);
    this.denseStart = 0;
    this.state.charge(this.plan.deepest, 2 * (this.to - this.from));
  }
}
