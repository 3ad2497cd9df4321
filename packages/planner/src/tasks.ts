import type { AnyTask } from "./memory/threads/task.js";

/** Every task of this package that a worker thread may be offered. */
export const PLANNER_TASKS: readonly AnyTask[] = [];
