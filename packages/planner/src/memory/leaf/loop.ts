import type { Meter } from "../../contract/meter.js";
import type { Condition } from "../../contract/store.js";
import type { Arithmetic } from "./arithmetic.js";
import type { Cursor } from "./cursor.js";
import type { Sink } from "./sinks.js";
import type { Test } from "./tests.js";

/** A list that stays put over many rounds is marked once and then probed for free, so it leads only if much shorter. */
export const STEADY_HANDICAP = 24;
// This many nested loops end soon enough to run without a pause.
const UNPAUSED_LOOPS = 2;

/** What the loops of one step share. */
export interface LoopContext {
  /** The value of each variable. */
  readonly binding: Int32Array;
  readonly meter: Meter;
  readonly arithmetic: Arithmetic;
  readonly exists: boolean;
}

/** An input's cursor for this variable. It is steady if the loop just outside does not move it. */
export interface Source {
  readonly cursor: Cursor;
  readonly isSteady: boolean;
}

export interface LoopParts {
  readonly variable: number;
  readonly sources: readonly Source[];
  /** Between this variable and outer ones. */
  readonly conditions: readonly Condition[];
  /** Those conditions, and the checks. */
  readonly tests: readonly Test[];
  readonly inner: Loop | undefined;
  readonly sink: Sink | undefined;
}

/**
 * One variable of a multiway join: it walks the shortest of its sources, and probes the others.
 * Loops down to the one with the sink pass a weight inward; those inside it return a count outward.
 */
export class Loop {
  /** Values tried. */
  steps = 0;
  readonly cursors: readonly Cursor[];
  readonly sink: Sink | undefined;
  private readonly tests: readonly Test[];
  private readonly variable: number;
  private readonly inner: Loop | undefined;
  private readonly loopsInside: number;
  private readonly handicaps: readonly number[];
  private readonly feedsSink: boolean;
  private readonly stopsAtFirst: boolean;

  constructor(
    protected readonly context: LoopContext,
    { variable, sources, tests, inner, sink }: LoopParts,
  ) {
    this.cursors = sources.map(({ cursor }) => cursor);
    this.sink = sink;
    this.tests = tests;
    this.variable = variable;
    this.inner = inner;
    this.loopsInside = inner ? inner.loopsInside + 1 : 0;
    this.handicaps = sources.map(({ isSteady }) => (isSteady ? STEADY_HANDICAP : 1));
    this.feedsSink = inner !== undefined && (inner.sink !== undefined || inner.feedsSink);
    this.stopsAtFirst = context.exists && sink === undefined && !this.feedsSink;
  }

  /** Whether a single value may take so long that a signal must be heard meanwhile. */
  get isDeep(): boolean {
    return this.loopsInside > UNPAUSED_LOOPS;
  }

  /** Runs the loop. The result is a count, or for a loop that fills a sink, merely whether it added anything. */
  run(weight: number): number {
    const leader = this.chooseLeader();
    return this.walk(leader, leader.start, leader.end, weight);
  }

  /** Runs the loop's body for one value alone. */
  runAt(key: number): number {
    this.expectOne();
    return this.visit(undefined, key, 1, 1);
  }

  /** `runAt` for a deep loop, with pauses. */
  runDeepAt(key: number): Promise<number> {
    this.expectOne();
    return this.visitDeep(undefined, key, 1, 1);
  }

  /** Counts the work, and passes the result on. */
  tried(work: number, steps: number, result: number): number {
    this.steps += steps;
    this.context.meter.spend(work);
    return result;
  }

  protected chooseLeader(): Cursor {
    const { cursors, handicaps } = this;
    let leader = cursors[0]!;
    if (cursors.length === 1) return leader;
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

  protected walk(leader: Cursor, start: number, end: number, weight: number): number {
    const { keys } = leader;
    const { stopsAtFirst } = this;
    // Most values fail their first probe, which is therefore made here, without a call.
    const sieve = this.cursors[0] === leader ? this.cursors[1] : this.cursors[0];
    const marks = sieve?.isMarked ? sieve.marks : undefined;
    let total = 0;
    for (let at = start; at < end; at++) {
      const key = keys[at]!;
      if (marks !== undefined && marks[key] === 0) continue;
      total = this.context.arithmetic.plus(total, this.visit(leader, key, leader.enter(leader.entryAt(at)), weight));
      if (stopsAtFirst && total > 0) return this.tried(at + 1 - start, at + 1 - start, 1);
    }
    return this.tried(end - start, end - start, total);
  }

  protected visit(leader: Cursor | undefined, key: number, leaderWeight: number, outerWeight: number): number {
    const weight = this.bind(leader, key, leaderWeight);
    if (weight === 0) return 0;
    const count = this.inner === undefined ? 1 : this.inner.run(this.inward(weight, outerWeight));
    return this.outward(count, weight, outerWeight);
  }

  private async walkDeep(weight: number): Promise<number> {
    const { meter } = this.context;
    const leader = this.chooseLeader();
    let total = 0;
    for (let at = leader.start; at < leader.end && !(this.stopsAtFirst && total > 0); at++) {
      const [key, leaderWeight] = [leader.keys[at]!, leader.enter(leader.entryAt(at))];
      const count = this.isDeep
        ? await this.visitDeep(leader, key, leaderWeight, weight)
        : this.visit(leader, key, leaderWeight, weight);
      total = this.context.arithmetic.plus(total, this.tried(1, 1, count));
      if (meter.isPauseDue()) await meter.deadline.pause();
    }
    return total;
  }

  private async visitDeep(leader: Cursor | undefined, key: number, leaderWeight: number, outerWeight: number) {
    const weight = this.bind(leader, key, leaderWeight);
    if (weight === 0) return 0;
    return this.outward(await this.inner!.walkDeep(this.inward(weight, outerWeight)), weight, outerWeight);
  }

  private expectOne(): void {
    for (const cursor of this.cursors) cursor.expect(1);
    this.steps++;
  }

  /** Gives the variable this value, and moves the other sources to it. Its weight is 0 if any lacks it. */
  private bind(leader: Cursor | undefined, key: number, leaderWeight: number): number {
    const { cursors } = this;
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
    return this.tests.length === 0 || this.passes() ? weight : 0;
  }

  private inward(weight: number, outerWeight: number): number {
    return this.feedsSink ? this.context.arithmetic.times(outerWeight, weight) : 1;
  }

  private outward(count: number, weight: number, outerWeight: number): number {
    if (count === 0 || this.feedsSink) return count;
    const { arithmetic, binding } = this.context;
    const total = arithmetic.times(weight, count);
    this.sink?.add(binding, arithmetic.times(outerWeight, total));
    return total;
  }

  private passes(): boolean {
    for (const { passes } of this.tests) if (!passes(this.context.binding)) return false;
    return true;
  }
}
