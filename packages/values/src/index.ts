// Values, and the expressions over them. `cells` finds the type of a column that is read from a file or given by a
// program. `scalar` defines what each expression means, one value at a time. `vector` holds columns in typed arrays, and
// computes expressions a block at a time. Read vector/vector.ts first, and then vector/compiler.ts.
export { explained } from "./cells/advice.js";
export * from "./cells/amount.js";
export * from "./cells/binary.js";
export * from "./cells/cells.js";
export * from "./cells/column.js";
export { withoutFixedPoint } from "./cells/fixed-point.js";
export * from "./cells/lookalikes.js";
export * from "./cells/table.js";
export * from "./cells/table-data.js";
export * from "./cells/type-column.js";
export * from "./cells/type-table.js";
export * from "./scalar/arithmetic.js";
export { timeOfUnits } from "./scalar/clock.js";
export { compile } from "./scalar/compile.js";
export * from "./scalar/like.js";
export * from "./vector/block.js";
export * from "./vector/builder.js";
export * from "./vector/coding.js";
export * from "./vector/compiler.js";
export * from "./vector/dictionary.js";
export * from "./vector/encode.js";
export * from "./vector/kernels.js";
export * from "./vector/ranks.js";
export * from "./vector/row-filter.js";
export * from "./vector/selector.js";
export * from "./vector/shared-memory.js";
export * from "./vector/thresholds.js";
export type { Kernelled } from "./vector/typed.js";
export * from "./vector/vector.js";
