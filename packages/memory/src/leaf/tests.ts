import type * as plan from "#planner";

/** A check, ready to try on the ids that a binding gives its variables. */
export interface Test extends plan.Checked {
  readonly passes: (binding: Int32Array) => boolean;
  /** With `rises`: the rank of null, which fails the test and comes before all others, or -1. */
  readonly nullRank?: number;
}

export type Step = plan.Step<Test>;
export type Input = plan.Input<Test>;
