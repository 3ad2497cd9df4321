export * from "./best-decomposition.js";
export * from "./certificate/explain.js";
export type * from "./certificate/format.js";
export * from "./generate/worst-case.js";
export { locateHighs } from "./lp/highs-solver.js";
export { inputSize } from "./problem.js";
export * from "./verify/verify.js";
export * from "./width.js";
export { certify, widths } from "./widths.js";
