// What a run would give and cost: proved `bounds` from the solver, an `estimate` from samples, and the work of a `trial`.
// It sees a store only through the planner's contract. Read forecaster.ts first.

export * from "./bounds.js";
export * from "./forecaster.js";
export * from "./norms.js";
export * from "./subject.js";
