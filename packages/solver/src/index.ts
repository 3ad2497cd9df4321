export * from "./certificate/explain.js";
export type * from "./certificate/format.js";
export { locateHighs } from "./lp/highs-solver.js";
export { inputSize } from "./problem.js";
export * from "./width.js";
export { certify, widths } from "./widths.js";
