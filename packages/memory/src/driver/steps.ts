import type { Meter } from "#planner";
import { drive, type Job } from "./driver.js";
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
    for (let morsel = 0; morsel < job.morsels; morsel++) runner.run(morsel);
    runner.finish();
  }
}

/** Does the steps on all threads, and gives the event loop its turns. */
export async function onAllThreads<Result>(meter: Meter, steps: Steps<Result>): Promise<Result> {
  for (;;) {
    const { done, value: job } = steps.next();
    if (done) return job;
    if (job) await drive(meter, job);
    else if (meter.deadline.wantsPause) await meter.deadline.pause();
  }
}

/** What is known already, as steps. */
// biome-ignore lint/correctness/useYield: there is nothing left to do.
export function* stepless<Result>(result: Result): Steps<Result> {
  return result;
}

/** So many rows take under a millisecond in a simple loop. More than that are worth cutting up. */
export const rowsPerMorsel = () => workerSettings.rowsPerMorsel ?? 2 ** 15;

/** Whether so many rows are reason enough to start workers. */
export const isLong = (size: number) => size >= 24 * rowsPerMorsel();

/** Calls `visit` for one range of rows after another, with a pause between them. */
export function* inMorsels(size: number, visit: (start: number, end: number) => void): Steps {
  const step = rowsPerMorsel();
  for (let start = 0; start < size; start += step) {
    if (start > 0) yield;
    visit(start, Math.min(size, start + step));
  }
}

/** A task whose morsels are ranges of rows. It writes its results into shared arrays. */
export type RowTask<Input> = Task<{ input: Input; size: number; step: number }, void>;

export function rowTask<Input>(
  name: string,
  visit: (input: Input, start: number, end: number, morsel: number) => void,
): RowTask<Input> {
  return {
    name,
    start: ({ input, size, step }) => ({
      run(morsel) {
        visit(input, morsel * step, Math.min(size, (morsel + 1) * step), morsel);
        return 0;
      },
      finish() {},
    }),
  };
}

export function overRows<Input>(task: RowTask<Input>, input: Input, size: number): Job<unknown, void> {
  const step = rowsPerMorsel();
  return { task, morsels: Math.ceil(size / step), input: () => ({ input, size, step }), isLong: isLong(size) };
}
