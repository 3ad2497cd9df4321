import { LEAST_BATCHED_WORDS } from "../driver/thresholds.js";
import { BATCH_SIZE, Batch } from "./batch.js";
import { lowestBit } from "./bitmaps.js";
import { type ExactCount, plus, SEARCH_PAUSED, times } from "./counts.js";
import { ClosedForm } from "./formula.js";
import type { LiveSet } from "./live-set.js";
import type { FormulaPlan, LoopPlan } from "./plan.js";
import type { Span } from "./sparse-set.js";
import type { State } from "./state.js";

/** A search pauses after so many steps, wherever it is. */
export const STEPS_PER_TURN = 100_000;
// Taking a vertex takes about as long as this many words of a set do.
const VERTEX_STEPS = 12;

/** A running loop. It keeps its place in fields, so that a pause can leave through all the loops around it. */
export class VertexLoop {
  readonly set: LiveSet;
  readonly parts: readonly (VertexLoop | ClosedForm)[];
  private readonly checks: readonly LiveSet[];
  private readonly enough: number;
  private words: Int32Array;
  private bits: Int32Array;
  private at = 0;
  private end = 0;
  /** The bits of the word before `at` that are yet to come. */
  private rest = 0;
  private isOpen = false;
  /** The variable has a vertex, whose parts before `part` multiply to `product`. */
  private isInside = false;
  private part = 0;
  private product: ExactCount = 1;
  private sum: ExactCount = 0;
  private mayBatch: boolean;
  private batch?: Batch;

  /** A count of `limit` is as good as any larger one. */
  constructor(
    private readonly state: State,
    readonly plan: LoopPlan,
    private readonly sets: readonly LiveSet[],
    limit: number,
  ) {
    this.set = sets[plan.set]!;
    this.words = this.set.words;
    this.bits = this.set.bits;
    this.checks = plan.checks.map((set) => sets[set]!);
    this.parts = plan.parts.map((part) =>
      part.kind === "loop"
        ? new VertexLoop(state, part, sets, limit)
        : new ClosedForm(state, part, sets, plan.variable),
    );
    this.enough = plan.exists ? 1 : limit;
    this.mayBatch = this.enough === Number.POSITIVE_INFINITY && plan.parts.every(({ kind }) => kind === "formula");
  }

  /** Whether its present set would be counted in batches. */
  get takesBatches(): boolean {
    return this.mayBatch && this.set.to - this.set.from >= LEAST_BATCHED_WORDS;
  }

  /** Starts on the loop's set, or on some other vertices. */
  open(span: Span = this.set): void {
    this.set.refresh();
    this.words = span.words;
    this.bits = span.bits;
    this.at = span.from;
    this.end = span.to;
    this.rest = 0;
    this.sum = 0;
    this.isOpen = true;
  }

  /** The assignments of its variable and of all parts, or PAUSED. */
  count(): ExactCount {
    if (!this.isOpen) this.open();
    while (this.sum < this.enough) {
      const isBatched = this.mayBatch && this.end - this.at >= LEAST_BATCHED_WORDS;
      const weight = isBatched ? this.nextBatch() : this.next();
      if (weight === SEARCH_PAUSED) return SEARCH_PAUSED;
      if (weight === 0 && !isBatched) break;
      this.sum = plus(this.sum, weight);
    }
    this.isOpen = false;
    return this.sum;
  }

  /** Moves to the next vertex whose parts have any assignment, and gives their number; or 0 at the end, or PAUSED. */
  next(): ExactCount {
    for (;;) {
      while (!this.isInside) {
        if (this.rest === 0) {
          if (this.at === this.end) return 0;
          this.rest = this.bits[this.at++]!;
        }
        if (this.state.steps > STEPS_PER_TURN) return SEARCH_PAUSED;
        const vertex = 32 * this.words[this.at - 1]! + lowestBit(this.rest);
        this.rest &= this.rest - 1;
        this.isInside = this.take(vertex);
        this.part = 0;
        this.product = 1;
      }
      for (; this.part < this.parts.length && this.product !== 0; this.part++) {
        const count = this.parts[this.part]!.count();
        if (count === SEARCH_PAUSED) return SEARCH_PAUSED;
        this.product = this.part === 0 ? count : times(this.product, count);
      }
      this.isInside = false;
      if (this.product !== 0) return this.product;
    }
  }

  /** Gives the variable a vertex. False if that is taken, or leaves a later variable without any. */
  take(vertex: number): boolean {
    const { state, checks } = this;
    const { variable, differsFrom } = this.plan;
    state.charge(variable, VERTEX_STEPS + differsFrom.length);
    if (this.isTaken(vertex)) return false;
    state.give(variable, vertex);
    for (let at = 0; at < checks.length; at++) if (checks[at]!.isEmpty()) return false;
    return true;
  }

  private isTaken(vertex: number): boolean {
    const { differsFrom } = this.plan;
    for (let at = 0; at < differsFrom.length; at++) if (this.state.vertices[differsFrom[at]!] === vertex) return true;
    return false;
  }

  /** The sum for some more vertices, or PAUSED. Counts that outgrow a number end the batches for good. */
  private nextBatch(): number {
    const { state, plan, words, bits, end } = this;
    if (state.steps > STEPS_PER_TURN) return SEARCH_PAUSED;
    this.batch ??= new Batch(state, plan.variable, plan.parts as readonly FormulaPlan[], this.sets);
    const { vertices } = this.batch;
    let { at, rest } = this;
    let count = 0;
    for (; count < BATCH_SIZE && (rest !== 0 || at < end); rest &= rest - 1) {
      if (rest === 0) rest = bits[at++]!;
      const vertex = 32 * words[at - 1]! + lowestBit(rest);
      if (!this.isTaken(vertex)) vertices[count++] = vertex;
    }
    state.charge(plan.variable, 2 * (VERTEX_STEPS + count));
    const sum = this.batch.sum(count);
    this.mayBatch = sum < Number.POSITIVE_INFINITY;
    if (!this.mayBatch) return 0;
    this.at = at;
    this.rest = rest;
    return sum;
  }
}
