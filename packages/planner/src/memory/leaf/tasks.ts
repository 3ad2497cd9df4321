import type { AnyTask } from "../threads/task.js";

export const LEAF_TASKS: readonly AnyTask[] = [];
