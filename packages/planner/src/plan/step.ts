import type { VertexSet } from "#hypergraph";
import type { Condition } from "../contract/store.js";

/** All that planning needs to know of a check: the variables that a bag must hold for it. */
export interface Checked {
  readonly variables: VertexSet;
  /** For variables of which it leaves a range: whether that is from some value up, or else up to some value. */
  readonly rises?: ReadonlyMap<number, boolean>;
}

/**
 * One bag of a decomposition. It joins its inputs, and passes the `kept` variables on as a message to a later step,
 * which is its parent. A plan lists steps children first. The last keeps just the groups, so without any its message
 * is the count.
 */
export interface Step<C extends Checked = Checked> {
  /** The bag, in the order of the loops that walk it. The first is the step's anchor. */
  readonly variables: readonly number[];
  readonly kept: readonly number[];
  readonly inputs: readonly Input<C>[];
  /** Relations that reach outside the bag. Their projections only narrow it. */
  readonly guards: readonly number[];
  readonly conditions: readonly Condition[];
  readonly checks: readonly C[];
  /** The variables that it drops are bound, so its message says whether a tuple extends, and not in how many ways. */
  readonly exists: boolean;
  /** An input that has the whole bag. One pass over it does the step, with no index. */
  readonly scanned?: Input<C>;
  /** The tuples in the bag and in the message, and the loop steps that it takes. */
  readonly estimate: { readonly bag: number; readonly message: number; readonly cost: number };
}

/** The position of a relation, or an earlier step for its message. */
export type Input<C extends Checked = Checked> = number | Step<C>;

export interface Plan<C extends Checked = Checked> {
  readonly steps: readonly Step<C>[];
  /** Estimated loop steps, leaving out the linear passes that remove acyclic parts. */
  readonly cost: number;
}

/**
 * The outer loops of a step, if they bind all of its message but one variable. For each of their bindings the message
 * is then a scratch array over that variable, and need not be stored.
 */
export function streamingLoops({ scanned, variables, kept }: Pick<Step, "scanned" | "variables" | "kept">) {
  const outer = variables.slice(0, Math.max(1, kept.length - 1));
  return scanned === undefined && outer.every((variable) => kept.includes(variable)) ? outer : undefined;
}

/** Whether loops in this order begin with the step's streaming loops, so that the two can share them. */
export function streamsAlong(step: Pick<Step, "scanned" | "variables" | "kept">, order: readonly number[]): boolean {
  return streamingLoops(step)?.every((variable, depth) => order[depth] === variable) ?? false;
}
