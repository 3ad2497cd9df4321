// Finds what the cells of a column mean, for `add` and for the readers of files. Read type-column.ts first.

export { type Column, type ColumnRules, type DecimalMark, NUMBER_CODE, type TypedColumn } from "../contract/column.js";
export type { TypeOptions } from "../contract/table-data.js";
export { columnsIn } from "../problem/scans.js";
export { isUsualMark } from "./cells.js";
export { declaredTypes, typeColumn } from "./type-column.js";
