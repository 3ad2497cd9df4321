import type { Meter } from "#planner";
import { type Job, share } from "./share.js";
import type { Task } from "./task.js";
import { workerSettings } from "./workers.js";

/**
 * A long operation, written once for two kinds of caller. It yields a job, which is done when it resumes, or nothing
 * where it may be paused.
 */
export type Steps<Result = void> = Generator<Job<unknown, void> | undefined, Result, void>;

/** Does the steps on this thread, without a pause. */
export function atOnce<Result>(meter: Meter, steps: Steps<Result>): Result {
  for (;;) {
    const { done, value: job } = steps.next();
    if (done) return job;
    if (!job) continue;
    const runner = job.task.start(job.input(), meter);
    for (let chunk = 0; chunk < job.chunks; chunk++) runner.run(chunk);
    runner.finish();
  }
}

/** Does the steps on all threads, and gives the event loop its turns. */
export async function onAllThreads<Result>(meter: Meter, steps: Steps<Result>): Promise<Result> {
  for (;;) {
    const { done, value: job } = steps.next();
    if (done) return job;
    if (job) await share(meter, job);
    else if (meter.deadline.wantsPause) await meter.deadline.pause();
  }
}

/** So many rows take under a millisecond in a simple loop. More than that are worth cutting up. */
export const rowsPerChunk = () => workerSettings.rowsPerChunk ?? 2 ** 15;

/** Whether so many rows are reason enough to start workers. */
export const isLong = (size: number) => size >= 24 * rowsPerChunk();

/** Calls `visit` for one range of rows after another, with a pause between them. */
export function* inChunks(size: number, visit: (start: number, end: number) => void): Steps {
  const step = rowsPerChunk();
  for (let start = 0; start < size; start += step) {
    if (start > 0) yield;
    visit(start, Math.min(size, start + step));
  }
}

/** A task whose chunks are ranges of rows. It writes its results into shared arrays. */
export type RowTask<Input> = Task<{ input: Input; size: number; step: number }, void>;

export function rowTask<Input>(
  name: string,
  visit: (input: Input, start: number, end: number, chunk: number) => void,
): RowTask<Input> {
  return {
    name,
    start: ({ input, size, step }) => ({
      run: (chunk) => visit(input, chunk * step, Math.min(size, (chunk + 1) * step), chunk),
      finish() {},
    }),
  };
}

export function overRows<Input>(task: RowTask<Input>, input: Input, size: number): Job<unknown, void> {
  const step = rowsPerChunk();
  return { task, chunks: Math.ceil(size / step), input: () => ({ input, size, step }), isLong: isLong(size) };
}
