import type { AnyTask } from "./driver/task.js";
import { SWEEP_TASK } from "./generic-join/sweep.js";
import { SEARCH_TASK } from "./patterns/tasks.js";
import { PIPELINE_TASK } from "./pipeline/run.js";
import { gatherTask } from "./relations/columns.js";
import { findTask } from "./relations/groups.js";
import { countBucketsTask, dealTask, sortBucketsTask } from "./relations/sort.js";

/** Every task of this package that a worker thread may be offered. */
export const MEMORY_TASKS: readonly AnyTask[] = [
  PIPELINE_TASK,
  SWEEP_TASK,
  SEARCH_TASK,
  gatherTask,
  findTask,
  countBucketsTask,
  dealTask,
  sortBucketsTask,
];
