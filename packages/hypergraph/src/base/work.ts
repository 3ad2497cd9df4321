import type { Deadline } from "./deadline.js";

/**
 * A long computation that yields wherever it may be paused or dropped, so that it needs no clock of its own. It yields
 * a promise when it must wait for one.
 */
export type Work<Result = void> = Generator<Promise<unknown> | undefined, Result, void>;

/** Runs work that never waits. */
export function finishNow<Result>(work: Work<Result>, deadline?: Deadline): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    deadline?.check();
  }
}

/** Runs work, giving the event loop its turns. At the deadline the work is dropped, and a LimitError is thrown. */
export async function finish<Result>(work: Work<Result>, deadline: Deadline): Promise<Result> {
  for (;;) {
    deadline.check();
    const step = work.next();
    if (step.done) return step.value;
    if (step.value) await step.value;
    if (deadline.wantsPause) await deadline.pause();
  }
}
