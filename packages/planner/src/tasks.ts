import { LEAF_TASKS } from "./memory/leaf/tasks.js";
import { PATTERN_TASKS } from "./memory/patterns/tasks.js";
import { gatherTask } from "./memory/relations/columns.js";
import { findTask } from "./memory/relations/groups.js";
import { chainTask } from "./memory/relations/probes.js";
import { sieveTask } from "./memory/relations/sieve.js";
import { countBucketsTask, dealTask, sortBucketsTask } from "./memory/relations/sort.js";
import type { AnyTask } from "./memory/threads/task.js";

/** Every task of this package that a worker thread may be offered. */
export const PLANNER_TASKS: readonly AnyTask[] = [
  ...LEAF_TASKS,
  ...PATTERN_TASKS,
  ...[gatherTask, findTask, sieveTask, chainTask, countBucketsTask, dealTask, sortBucketsTask],
];
