import type { Condition } from "../contract/store.js";

/**
 * One bag of a decomposition. It joins its inputs, and passes the `kept` variables on as a message to a later step,
 * which is its parent. A plan lists steps children first; the last keeps nothing, and its message is the count.
 */
export interface Step {
  /** The bag, in the order of the loops that walk it. The first is the step's anchor. */
  readonly variables: readonly number[];
  readonly kept: readonly number[];
  readonly inputs: readonly Input[];
  /** Relations that reach outside the bag. Their projections only narrow it. */
  readonly guards: readonly number[];
  readonly conditions: readonly Condition[];
  /** The variables that it drops are bound, so its message says whether a tuple extends, and not in how many ways. */
  readonly exists: boolean;
  /** An input that has the whole bag. One pass over it does the step, with no index. */
  readonly scanned?: Input;
}

/** The position of a relation, or an earlier step for its message. */
export type Input = number | Step;

export interface Plan {
  readonly steps: readonly Step[];
  /** Estimated loop steps, leaving out the linear passes that remove acyclic parts. */
  readonly cost: number;
}

/** Estimates run high, so a plan gets a trial unless it seems this many times too dear. */
export const BENEFIT_OF_THE_DOUBT = 4;

/** Whether a step's message can be a scratch array that is filled anew for each value of this anchor. */
export function streamsAlong(step: Step, anchor: number | undefined): boolean {
  const { scanned, variables, kept } = step;
  return (
    scanned === undefined &&
    anchor !== undefined &&
    variables[0] === anchor &&
    kept.includes(anchor) &&
    kept.length <= 2
  );
}
