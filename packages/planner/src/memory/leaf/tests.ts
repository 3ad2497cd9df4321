import type { VertexSet } from "#hypergraph";
import type * as plan from "../../plan/step.js";

/** A check, ready to try on the ids that a binding gives its variables. */
export interface Test {
  readonly variables: VertexSet;
  readonly passes: (binding: Int32Array) => boolean;
}

export type Step = plan.Step<Test>;
export type Input = plan.Input<Test>;
