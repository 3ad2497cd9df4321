// Runs queries. `contract` says what an engine offers and what a store must do, and `problem` binds a query to a store.
// `jaguar` splits and joins, and `plan` chooses the loops of each leaf. `aggregate` pushes a select list into the join,
// `patterns` matches distinct vertices, and `predict` bounds and estimates the answers. `run` drives them all.
// `memory` is the store on typed arrays, for which `columns` finds the types of cells and `expression` evaluates SQL.
// Read contract/store.ts first, and then jaguar/jaguar.ts.

export * from "./columns/index.js";
export * from "./contract/engine.js";
export * from "./contract/forecast.js";
export { Meter, type Watcher } from "./contract/meter.js";
export * from "./contract/report.js";
export * from "./contract/store.js";
export type { Join, Survey, SurveyedStore } from "./contract/survey.js";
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
export { expressionsOf } from "./problem/select-list.js";
export type { Backend } from "./run/backend.js";
export { countAnswers, listAnswers } from "./run/count-and-list.js";
export { measure, predictRun } from "./run/predict.js";
export { RunStopped } from "./run/run.js";
export { PLANNER_TASKS } from "./tasks.js";
