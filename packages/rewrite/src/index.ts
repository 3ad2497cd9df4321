// Hands a plan over, as data and as one SQL statement. `shape` puts a query in the terms of `format`, and `choose` finds
// its splits and bags, for an engine that joins two tables at a time. `sql` writes them as common table expressions, in the
// words of #dialects, and `show` as text and pictures. Read format/plan.ts first.

export type { DialectName } from "#dialects";
export type * from "./format/plan.js";
export * from "./plan.js";
export type { PlanningOptions } from "./planning.js";
export * from "./rewrite.js";
export * from "./show/formats.js";
export * from "./show/outline.js";
