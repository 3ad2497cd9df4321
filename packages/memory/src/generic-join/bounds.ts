// Comparisons as ranges. The ids of compared variables are ranks, so a sorted list is in the order of its values.

import { MIRRORED } from "#hypergraph";
import type { Condition } from "#planner";
import { firstFrom } from "../relations/columns.js";
import type { Cursor } from "./cursor.js";

export const BEYOND_ALL = 2 ** 30;

/** What comparisons with outer variables leave of one variable's values. */
export class IdBounds {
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

  constructor(own: number, conditions: readonly Condition[]) {
    for (const { left, right, operator: written } of conditions) {
      const [variable, operator] = left === own ? [right, written] : [left, MIRRORED[written]];
      if (operator === "!=") this.unequal.push(variable);
      if (operator === "=" || operator[0] === ">") this.lower.push({ variable, gap: operator === ">" ? 1 : 0 });
      if (operator === "=" || operator[0] === "<") this.upper.push({ variable, gap: operator === "<" ? 0 : 1 });
    }
    this.isRange = this.lower.length + this.upper.length > 0;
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
  }

  /** Whether a key of the last clipped list passes. */
  admits(key: number, binding: Int32Array, isVector: boolean): boolean {
    for (const variable of this.unequal) if (binding[variable] === key) return false;
    return !isVector || (key >= this.low && key < this.high);
  }
}
