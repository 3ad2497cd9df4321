import type { Task } from "#planner";

/** What workers may be asked to do while a table is read. */
export const TABLE_TASKS: readonly Task<never, unknown>[] = [];
