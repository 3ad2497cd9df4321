// Computes widths and proves them. A query becomes a `problem`, whose linear programs `lp` solves exactly, and `proof`
// turns their duals into Shannon inequalities. On these, `least-width` searches for tw, ghw and fhw, `subw` for the
// submodular width, `emb` for the clique embedding power and `omega` for the ω-submodular width. `calculation` runs the
// searches together, and `certificate` writes down what they proved. `curve` repeats a calculation as one exponent
// varies. `generate` turns a worst polymatroid into rows. Read widths.ts first.

export { inputSize } from "#checker";
export * from "./answer-bound.js";
export * from "./best-decomposition.js";
export * from "./certificate/explain.js";
export type { Varied } from "./curve/family.js";
export * from "./curves.js";
export { locateHighs } from "./lp/highs-solver.js";
export * from "./problem/width-names.js";
export * from "./remarks.js";
export { certify, widths } from "./widths.js";
export * from "./worst-case.js";
