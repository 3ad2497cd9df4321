// Runs queries. `contract` says what an engine offers and what a store must do. `problem` binds a query to a store's
// relations, `jaguar` splits and joins them, and `plan` chooses the loops of each leaf. `run` drives all that and makes
// the report. `memory` is the store on typed arrays. Read contract/store.ts first, and then jaguar/jaguar.ts.

export * from "./contract/engine.js";
export { Meter, type Watcher } from "./contract/meter.js";
export * from "./contract/report.js";
export * from "./contract/store.js";
export * from "./contract/table.js";
export type { TableData } from "./contract/table-data.js";
export * from "./database.js";
export { serveTasks } from "./memory/threads/serve.js";
export { share } from "./memory/threads/share.js";
export { sharedArray } from "./memory/threads/shared-memory.js";
export type { Runner, Task } from "./memory/threads/task.js";
export { planElimination, planWithin } from "./plan/elimination.js";
export type { Degrees } from "./plan/estimate.js";
export { BENEFIT_OF_THE_DOUBT, type Checked, type Input, type Plan, type Step } from "./plan/step.js";
export { positionsOfName } from "./problem/scans.js";
export { countAnswers, listAnswers } from "./run/count-and-list.js";
export { type Backend, measure, RunStopped } from "./run/run.js";
export { PLANNER_TASKS } from "./tasks.js";
