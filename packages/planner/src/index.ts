// Decides how a query runs, and runs Jaguar's loop. It knows no store: `contract` says all that it asks of one.
// `problem` resolves a query, `compose` cuts it into blocks, `run` plans each, and `bind` reads its atoms.
// `jaguar` and `patterns` search, and `plan` orders the work of one leaf. Read run/plan.ts first.

export * from "./aggregate/expansion.js";
export * from "./aggregate/push-down.js";
export * from "./bind/bind.js";
export * from "./contract/engine.js";
export * from "./contract/forecast.js";
export * from "./contract/gave-up.js";
export * from "./contract/meter.js";
export * from "./contract/pattern.js";
export * from "./contract/report.js";
export * from "./contract/store.js";
export * from "./contract/survey.js";
export * from "./contract/ways.js";
export * from "./jaguar/budgets.js";
export { Jaguar } from "./jaguar/jaguar.js";
export { Search } from "./jaguar/search.js";
export * from "./jaguar/trace.js";
export { withMatch } from "./patterns/match.js";
export * from "./patterns/pairs.js";
export * from "./patterns/partitions.js";
export * from "./plan/ears.js";
export * from "./plan/elimination.js";
export * from "./plan/estimate.js";
export * from "./plan/join-order.js";
export * from "./plan/pairs-to-join.js";
export * from "./plan/slopes.js";
export * from "./plan/step.js";
export { BENEFIT_OF_THE_DOUBT } from "./plan/thresholds.js";
export * from "./problem/body.js";
export * from "./problem/doubts.js";
export * from "./problem/knowledge.js";
export * from "./problem/numbering.js";
export * from "./problem/problem.js";
export * from "./problem/scans.js";
export * from "./problem/select-list.js";
export * from "./problem/statistics.js";
export * from "./problem/types.js";
export * from "./run/backend.js";
export * from "./run/block-record.js";
export * from "./run/block-run.js";
export * from "./run/execution.js";
export * from "./run/plan.js";
export * from "./run/plan-cache.js";
export * from "./run/printed.js";

/** Most queries need none of its code. */
export const loadInversion = () => import("./patterns/inverted.js");
