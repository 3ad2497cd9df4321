import type { Meter } from "#planner";
import { STEADY_HANDICAP } from "../driver/thresholds.js";
import type { IdBounds } from "./bounds.js";
import type { Cursor } from "./cursor.js";
import { PAUSED, type Pauses } from "./pauses.js";
import type { Lookahead } from "./range-tree.js";
import type { Semiring } from "./semiring.js";
import type { LoopSink, VectorSink } from "./sinks.js";

/** What the loops of one nest share. */
export interface LoopContext {
  /** The value of each variable. */
  readonly binding: Int32Array;
  /** How many values the loops at each depth have taken. */
  readonly rounds: Float64Array;
  readonly meter: Meter;
  readonly semiring: Semiring;
  readonly pauses: Pauses;
}

/** Loops that make a message for each binding of the loops outside: a vector, or without one, a count. */
export interface Stream {
  readonly loop: Loop;
  readonly vector: VectorSink | undefined;
}

export interface LoopParts {
  readonly variable: number;
  readonly depth: number;
  readonly exists: boolean;
  readonly cursors: readonly Cursor[];
  /** For each cursor, how many loops further out it was last moved. */
  readonly ages: readonly number[];
  /** Those behind its cursors. */
  readonly submatrices: readonly { refresh(rounds: Float64Array): void }[];
  readonly bounds: IdBounds;
  readonly lookahead: Lookahead | undefined;
  /** They run for each value, before the inner loop. */
  readonly streams: readonly Stream[];
  readonly inner: Loop | undefined;
  readonly sink: LoopSink | undefined;
}

/**
 * One variable of a multiway join: it walks the shortest of its lists, and probes the others.
 * Loops down to the one with the sink pass a weight inward; those inside it return a count outward.
 */
export class Loop {
  /** Values tried. */
  steps = 0;
  private readonly handicaps: readonly number[];
  private readonly feedsSink: boolean;
  private readonly stopsAtFirst: boolean;
  private readonly isFiltered: boolean;
  /** An innermost loop is no longer than its input, and never pauses. */
  private readonly mayPause: boolean;

  constructor(
    protected readonly context: LoopContext,
    readonly parts: LoopParts,
  ) {
    const { inner, bounds } = parts;
    this.handicaps = parts.ages.map((age) => (age > 1 ? STEADY_HANDICAP : 1));
    this.feedsSink = inner !== undefined && (inner.parts.sink !== undefined || inner.feedsSink);
    this.stopsAtFirst = parts.exists && parts.sink === undefined && !this.feedsSink;
    this.isFiltered = bounds.isRange || bounds.unequal.length > 0;
    this.mayPause = inner !== undefined || parts.streams.length > 0;
  }

  /** Runs the loop. The result is a count, or for a loop that fills a sink, 0 only if it added nothing. */
  run(weight: number): number {
    const leader = this.chooseLeader();
    return this.walk(leader, this.parts.bounds.from, this.parts.bounds.to, weight, 0);
  }

  /** Runs the loop's body for the value at one position of a list. */
  runAt(leader: Cursor, at: number): number {
    const { cursors } = this.parts;
    for (let one = 0; one < cursors.length; one++) if (cursors[one] !== leader) cursors[one]!.expect(1);
    return this.tried(1, 1, this.visit(leader, at, 1));
  }

  /** Counts the work, and passes the result on. */
  tried(work: number, steps: number, result: number): number {
    this.steps += steps;
    this.context.meter.spend(work);
    return result;
  }

  discard(): void {
    this.parts.lookahead?.discard();
  }

  /** Also clips the leader to the bounds. */
  protected chooseLeader(): Cursor {
    const { handicaps } = this;
    const { cursors, bounds, submatrices } = this.parts;
    for (let at = 0; at < submatrices.length; at++) submatrices[at]!.refresh(this.context.rounds);
    let leader = cursors[0]!;
    let least = (leader.end - leader.start) * handicaps[0]!;
    for (let at = 1; at < cursors.length; at++) {
      const cursor = cursors[at]!;
      const cost = (cursor.end - cursor.start) * handicaps[at]!;
      if (cost >= least) continue;
      leader = cursor;
      least = cost;
    }
    bounds.clip(leader, this.context.binding);
    for (let at = 0; at < cursors.length; at++)
      if (cursors[at] !== leader) cursors[at]!.expect(bounds.to - bounds.from);
    return leader;
  }

  /** Visits a range of the leader's list, and adds the counts to `before`. */
  protected walk(leader: Cursor, start: number, end: number, weight: number, before: number): number {
    const { keys } = leader;
    const { meter, pauses, binding } = this.context;
    const { cursors } = this.parts;
    const lookahead = this.parts.lookahead?.parent === leader ? this.parts.lookahead : undefined;
    lookahead?.bounds.update(binding);
    // Most values fail their first probe, which is therefore made here, without a call.
    const other = cursors[0] !== leader ? cursors[0] : cursors.length > 1 ? cursors[1] : undefined;
    const sieve = other?.isMarked ? other : undefined;
    let total = before;
    let steps = 0;
    for (let at = start; at < end && !(this.stopsAtFirst && total > 0); at++) {
      if (lookahead !== undefined) at = lookahead.next(at, end);
      if (at === end) break;
      steps++;
      if (sieve !== undefined && sieve.markOf(keys[at]!) === 0) continue;
      const count = this.visit(leader, at, weight);
      if (count === PAUSED || (this.mayPause && meter.work + steps >= pauses.dueAt)) {
        const sum = count === PAUSED ? total : total + count;
        return this.tried(steps, steps, this.walkLater(leader, at + 1, end, weight, sum));
      }
      total += count;
    }
    return this.tried(steps, steps, total);
  }

  protected visit(leader: Cursor, at: number, outerWeight: number): number {
    const weight = this.bind(leader, at);
    return weight === 0 ? 0 : this.descend(0, weight, outerWeight);
  }

  /** Gives the variable the leader's value, and moves the other cursors to it. Its weight is 0 if any lacks it. */
  private bind(leader: Cursor, position: number): number {
    const { cursors, variable, depth } = this.parts;
    const { semiring, binding, rounds } = this.context;
    const key = leader.keys[position]!;
    let weight = leader.enter(leader.entryAt(position));
    for (let at = 0; at < cursors.length; at++) {
      const cursor = cursors[at]!;
      if (cursor === leader) continue;
      const entry = cursor.entryOf(key);
      if (entry === 0) return 0;
      weight = semiring.times(weight, cursor.enter(entry));
    }
    binding[variable] = key;
    rounds[depth]!++;
    return !this.isFiltered || this.parts.bounds.admits(key, binding, leader.isVector) ? weight : 0;
  }

  /** Runs the streams from `first` on, and then the inner loop. */
  private descend(first: number, ownWeight: number, outerWeight: number): number {
    const { streams, inner } = this.parts;
    let weight = ownWeight;
    for (let at = first; at < streams.length && weight !== 0; at++) {
      streams[at]!.vector?.clear();
      const count = streams[at]!.loop.run(1);
      if (count === PAUSED) return this.descendLater(at, weight, outerWeight);
      weight = this.afterStream(at, count, weight);
    }
    if (weight === 0) return 0;
    const count = inner ? inner.run(this.feedsSink ? this.context.semiring.times(outerWeight, weight) : 1) : 1;
    return count === PAUSED ? this.returnLater(weight, outerWeight) : this.outward(count, weight, outerWeight);
  }

  private afterStream(at: number, count: number, weight: number): number {
    const { loop, vector } = this.parts.streams[at]!;
    if (count === 0) return 0;
    vector?.reduce();
    return vector || loop.parts.exists ? weight : this.context.semiring.times(weight, count);
  }

  private outward(count: number, weight: number, outerWeight: number): number {
    if (count === 0 || this.feedsSink) return count;
    const { semiring, binding } = this.context;
    const total = semiring.times(weight, count);
    this.parts.sink?.add(binding, semiring.times(outerWeight, total));
    return total;
  }

  // These three stand apart, since a closure in a hot function would move its variables to the heap.
  private walkLater(leader: Cursor, start: number, end: number, weight: number, before: number): number {
    const { pauses } = this.context;
    return pauses.note((count) => this.walk(leader, start, end, weight, before + count));
  }

  private descendLater(at: number, weight: number, outerWeight: number): number {
    return this.context.pauses.note((count) => this.descend(at + 1, this.afterStream(at, count, weight), outerWeight));
  }

  private returnLater(weight: number, outerWeight: number): number {
    return this.context.pauses.note((count) => this.outward(count, weight, outerWeight));
  }
}
