import { holds, type Value } from "#hypergraph";
import type { Meter } from "../../run/meter.js";
import type { Condition } from "../../store.js";
import type { Arithmetic } from "./arithmetic.js";
import type { Cursor } from "./cursor.js";
import { multiplyInto, scatter, sumOfMarks, sumOfProducts } from "./kernels.js";
import { type Sink, VectorSink } from "./sinks.js";

// A list that stays put over many rounds is marked once and then probed for free, so it leads only if much shorter.
const STEADY_HANDICAP = 24;

/** What the loops of one step share. */
export interface LoopContext {
  /** The value of each variable. */
  readonly binding: Int32Array;
  readonly values: readonly Value[];
  readonly meter: Meter;
  readonly arithmetic: Arithmetic;
  readonly exists: boolean;
}

/** An input's cursor for this variable. It is steady if the loop just outside does not move it. */
export interface Source {
  readonly cursor: Cursor;
  readonly isSteady: boolean;
}

/**
 * One variable of a multiway join: it walks the shortest of its sources, and probes the others.
 * Loops down to the one with the sink pass a weight inward; those inside it return a count outward.
 */
export class Loop {
  /** Values tried. */
  steps = 0;
  private readonly cursors: readonly Cursor[];
  private readonly handicaps: readonly number[];
  private readonly feedsSink: boolean;
  /** It is innermost and checks nothing, so the fast paths apply. */
  private readonly isBare: boolean;
  /** Where this loop and the innermost one multiply a vector by a plain binary relation: that relation's cursor. */
  private readonly matrix: Cursor | undefined;

  constructor(
    private readonly context: LoopContext,
    private readonly variable: number,
    sources: readonly Source[],
    private readonly conditions: readonly Condition[],
    private readonly inner: Loop | undefined,
    private readonly sink: Sink | undefined,
  ) {
    this.cursors = sources.map(({ cursor }) => cursor);
    this.handicaps = sources.map(({ isSteady }) => (isSteady ? STEADY_HANDICAP : 1));
    this.feedsSink = inner !== undefined && (inner.sink !== undefined || inner.feedsSink);
    this.isBare = inner === undefined && conditions.length === 0;
    const [parent, ...others] = this.cursors.filter(({ child }) => child !== undefined);
    const isProduct = inner?.isBare && sources.length === 2 && others.length === 0 && conditions.length === 0;
    this.matrix = isProduct && !sink && parent?.child?.isPlain ? parent : undefined;
  }

  /** Runs the loop. The result is a count, or for a loop that fills a sink, merely whether it added anything. */
  run(weight: number): number {
    const { cursors, sink } = this;
    const leader = cursors.length === 1 ? cursors[0]! : this.chooseLeader();
    const length = leader.end - leader.start;
    if (this.matrix !== undefined && this.matrix !== leader && this.matrix.isMarked)
      return this.multiply(leader, this.matrix, weight);
    if (!this.isBare) return this.walk(leader, weight);

    if (sink === undefined) {
      if (cursors.length === 1 && leader.isPlain) return this.tried(1, length, this.context.exists ? 1 : length);
      if (leader.isPlain && cursors.length <= 3 && !this.context.exists) {
        const first = cursors[0] === leader ? cursors[1]! : cursors[0]!;
        const second = cursors.length === 2 ? undefined : cursors[2] === leader ? cursors[1] : cursors[2];
        if (first.isMarked && second === undefined)
          return this.tried(length, length, sumOfMarks(leader.keys, leader.start, leader.end, first.marks));
        // Sums of products could outgrow a double, so one side must be all ones.
        if (first.isMarked && second?.isMarked && (first.isPlain || second.isPlain)) {
          return this.tried(length, length, sumOfProducts(leader, first.marks, second.marks));
        }
      }
    } else if (cursors.length === 1 && leader.isPlain && sink instanceof VectorSink) {
      scatter(leader.keys, leader.start, leader.end, weight, sink.keeps, sink.cursor);
      return this.tried(length, length, length);
    }
    return this.walk(leader, weight);
  }

  /** Runs the loop's body for one value alone. */
  runAt(key: number): number {
    for (const cursor of this.cursors) cursor.expect(1);
    this.steps++;
    return this.visit(undefined, key, 1, 1);
  }

  private chooseLeader(): Cursor {
    const { cursors, handicaps } = this;
    let leader = cursors[0]!;
    let least = (leader.end - leader.start) * handicaps[0]!;
    for (let at = 1; at < cursors.length; at++) {
      const cursor = cursors[at]!;
      const cost = (cursor.end - cursor.start) * handicaps[at]!;
      if (cost >= least) continue;
      leader = cursor;
      least = cost;
    }
    for (let at = 0; at < cursors.length; at++) {
      if (cursors[at] !== leader) cursors[at]!.expect(leader.end - leader.start);
    }
    return leader;
  }

  /** Runs this loop and the innermost as one, where the product goes into a vector or meets one other source. */
  private multiply(leader: Cursor, matrix: Cursor, weight: number): number {
    const inner = this.inner!;
    const { exists, arithmetic } = this.context;
    const { sink, cursors } = inner;
    const length = leader.end - leader.start;
    if (cursors.length === 1 && sink instanceof VectorSink) {
      const steps = multiplyInto(leader, matrix, weight, sink.keeps, sink.cursor, arithmetic);
      return this.tried(length, length, inner.tried(steps, steps, steps));
    }
    if (cursors.length !== 2 || sink !== undefined) return this.walk(leader, weight);

    const other = cursors[0] === matrix.child ? cursors[1]! : cursors[0]!;
    other.expect(length);
    if (!other.isMarked) return this.walk(leader, weight);
    const { keys, start, end } = leader;
    const { marks } = other;
    const rowOf = matrix.marks;
    const starts = matrix.starts!;
    const columns = matrix.child!.keys;
    const longestRow = STEADY_HANDICAP * (other.end - other.start);
    let total = 0;
    let steps = 0;
    let at = start;
    for (; at < end && !(exists && total > 0); at++) {
      const row = rowOf[keys[at]!]! | 0;
      if (row === 0) continue;
      const from = starts[row - 1]!;
      const to = starts[row]!;
      if (to - from > longestRow) total += this.visit(leader, keys[at]!, leader.entryAt(at), 1);
      else {
        total += arithmetic.times(leader.entryAt(at), sumOfMarks(columns, from, to, marks));
        steps += to - from;
      }
    }
    return this.tried(at - start, at - start, inner.tried(steps, steps, exists ? Math.min(1, total) : total));
  }

  private walk(leader: Cursor, weight: number): number {
    const { keys, start, end } = leader;
    const stopsAtFirst = this.context.exists && this.sink === undefined && !this.feedsSink;
    // Most values fail their first probe, which is therefore made here, without a call.
    const sieve = this.cursors[0] === leader ? this.cursors[1] : this.cursors[0];
    const marks = sieve?.isMarked ? sieve.marks : undefined;
    let total = 0;
    for (let at = start; at < end; at++) {
      const key = keys[at]!;
      if (marks !== undefined && marks[key] === 0) continue;
      total += this.visit(leader, key, leader.enter(leader.entryAt(at)), weight);
      if (stopsAtFirst && total > 0) return this.tried(at + 1 - start, at + 1 - start, 1);
    }
    return this.tried(end - start, end - start, total);
  }

  private visit(leader: Cursor | undefined, key: number, leaderWeight: number, outerWeight: number): number {
    const { cursors, inner, sink } = this;
    const { arithmetic, binding } = this.context;
    let weight = leaderWeight;
    for (let at = 0; at < cursors.length; at++) {
      const cursor = cursors[at]!;
      if (cursor === leader) continue;
      const entry = cursor.entryOf(key);
      if (entry === 0) return 0;
      weight = arithmetic.times(weight, cursor.enter(entry));
    }
    binding[this.variable] = key;
    if (this.conditions.length > 0 && !this.conditionsHold()) return 0;

    if (inner !== undefined) {
      if (this.feedsSink) return inner.run(arithmetic.times(outerWeight, weight));
      const count = inner.run(1);
      if (count === 0) return 0;
      weight = arithmetic.times(weight, count);
    }
    if (sink !== undefined) sink.add(binding, arithmetic.times(outerWeight, weight));
    return weight;
  }

  private conditionsHold(): boolean {
    const { binding, values } = this.context;
    for (const { left, operator, right } of this.conditions) {
      if (!holds(values[binding[left]!]!, operator, values[binding[right]!]!)) return false;
    }
    return true;
  }

  private tried(work: number, steps: number, result: number): number {
    this.steps += steps;
    this.context.meter.spend(work);
    return result;
  }
}
