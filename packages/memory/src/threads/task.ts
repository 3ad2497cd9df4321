import type { Meter } from "#planner";

/**
 * A kind of work that falls into numbered chunks, which any thread can do in any order. `Input` and `Part` are plain
 * data. Their arrays on shared memory are the same on all threads, and all else is copied.
 */
export interface Task<Input, Part> {
  /** A worker finds the task by this, in the list that it serves. */
  readonly name: string;
  /** Called once on each thread that takes a chunk. */
  start(input: Input, meter: Meter): Runner<Part>;
}

/** One thread's side of a task. */
export interface Runner<Part> {
  /** Gives true if enough has been found, so that no thread takes another chunk. */
  run(chunk: number): unknown;
  finish(): Part;
}

export type AnyTask = Task<never, unknown>;
