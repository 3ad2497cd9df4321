// The script of the worker threads. It is no part of the public interface.
import { parentPort } from "node:worker_threads";
import { MEMORY_TASKS, serveTasks } from "#memory";
import { TABLE_TASKS } from "#tables";

if (parentPort) serveTasks(parentPort, [...MEMORY_TASKS, ...TABLE_TASKS]);
