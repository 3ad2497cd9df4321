// Comparisons as ranges. The ids of compared variables are ranks, so a sorted list is in the order of its values.

import { MIRRORED } from "#hypergraph";
import type { Condition } from "#planner";
import { type Cursor, firstFrom } from "./cursor.js";
import type { Test } from "./tests.js";

export const BEYOND_ALL = 2 ** 30;

/** What comparisons with outer variables leave of one variable's values. */
export class Bounds {
  /** The ids that the conditions allow. */
  low = 0;
  high = BEYOND_ALL;
  /** The positions of the last list that was clipped. */
  from = 0;
  to = 0;
  /** The outer variables whose values it may not take. */
  readonly unequal: number[] = [];
  readonly isRange: boolean;
  private readonly lower: { variable: number; gap: number }[] = [];
  private readonly upper: { variable: number; gap: number }[] = [];
  private readonly slopes: readonly Slope[];

  /** Each test must have a slope in the variable. */
  constructor(own: number, conditions: readonly Condition[], tests: readonly Test[] = []) {
    for (const { left, right, operator: written } of conditions) {
      const [variable, operator] = left === own ? [right, written] : [left, MIRRORED[written]];
      if (operator === "!=") this.unequal.push(variable);
      if (operator === "=" || operator[0] === ">") this.lower.push({ variable, gap: operator === ">" ? 1 : 0 });
      if (operator === "=" || operator[0] === "<") this.upper.push({ variable, gap: operator === "<" ? 0 : 1 });
    }
    this.slopes = tests.map((test) => new Slope(own, test));
    this.isRange = this.lower.length + this.upper.length + tests.length > 0;
  }

  /** Sets `low` and `high`. */
  update(binding: Int32Array): void {
    this.low = 0;
    this.high = BEYOND_ALL;
    for (const { variable, gap } of this.lower) this.low = Math.max(this.low, binding[variable]! + gap);
    for (const { variable, gap } of this.upper) this.high = Math.min(this.high, binding[variable]! + gap);
  }

  /** Sets `from` and `to`. A vector is in no order, and stays whole. */
  clip({ keys, start, end, isVector }: Cursor, binding: Int32Array): void {
    this.from = start;
    this.to = end;
    if (!this.isRange) return;
    this.update(binding);
    if (isVector) return;
    if (this.low > 0) this.from = firstFrom(keys, start, end, this.low);
    if (this.high < BEYOND_ALL) this.to = firstFrom(keys, this.from, end, this.high);
    for (const slope of this.slopes) {
      if (this.from < this.to && keys[this.from] === slope.test.nullRank) this.from++;
      const turn = slope.turnIn(keys, this.from, this.to, binding);
      if (slope.rises) this.from = turn;
      else this.to = turn;
    }
  }

  /** Whether a key of the last clipped list passes, given that it is bound already. */
  admits(key: number, binding: Int32Array, isVector: boolean): boolean {
    for (const variable of this.unequal) if (binding[variable] === key) return false;
    if (!isVector) return true;
    for (const { test } of this.slopes) if (!test.passes(binding)) return false;
    return key >= this.low && key < this.high;
  }
}

/** A test whose verdict changes once along a sorted list. */
class Slope {
  readonly rises: boolean;
  private lastTurn = 0;

  constructor(
    private readonly variable: number,
    readonly test: Test,
  ) {
    this.rises = test.rises!.get(variable)!;
  }

  /** The first position past the change. Tests are dear, and the change is mostly near the last, so it looks there first. */
  turnIn(keys: Int32Array, start: number, end: number, binding: Int32Array): number {
    let low = start;
    let high = end;
    let probe = Math.max(start, Math.min(end - 1, this.lastTurn));
    for (let stride = 1; low < high; stride = Math.min(2 * stride, end)) {
      binding[this.variable] = keys[probe]!;
      const isPast = this.test.passes(binding) === this.rises;
      if (isPast) high = probe;
      else low = probe + 1;
      const middle = (low + high) >>> 1;
      probe = isPast ? Math.max(middle, probe - stride) : Math.min(middle, probe + stride);
    }
    this.lastTurn = low;
    return low;
  }
}
