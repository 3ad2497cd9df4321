import { LEAF_TASKS } from "./leaf/tasks.js";
import { PATTERN_TASKS } from "./patterns/tasks.js";
import { gatherTask } from "./relations/columns.js";
import { findTask } from "./relations/groups.js";
import { chainTask } from "./relations/probes.js";
import { sieveTask } from "./relations/sieve.js";
import { countBucketsTask, dealTask, sortBucketsTask } from "./relations/sort.js";
import type { AnyTask } from "./threads/task.js";

/** Every task of this package that a worker thread may be offered. */
export const PLANNER_TASKS: readonly AnyTask[] = [
  ...LEAF_TASKS,
  ...PATTERN_TASKS,
  ...[gatherTask, findTask, sieveTask, chainTask, countBucketsTask, dealTask, sortBucketsTask],
];
