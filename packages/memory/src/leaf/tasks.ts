import type { AnyTask } from "../threads/task.js";
import { SWEEP_TASK } from "./sweeper.js";

export const LEAF_TASKS: readonly AnyTask[] = [SWEEP_TASK];
