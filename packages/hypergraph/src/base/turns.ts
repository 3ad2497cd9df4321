import { LimitError } from "./errors.js";
import type { Work } from "./work.js";

const MS_PER_TURN = 15;

/** Lets work run for about one turn. Gives its last step. */
export function* turnOf<Result>(work: Work<Result>): Work<IteratorResult<unknown, Result>> {
  for (const end = performance.now() + MS_PER_TURN; ; ) {
    const step = work.next();
    if (!step.done) yield step.value;
    if (step.done || performance.now() > end) return step;
  }
}

/** Runs them in turns, so that a slow one holds up no other. */
export function* together(works: readonly Work[]): Work {
  const waiting = [...works];
  for (let work = waiting.shift(); work; work = waiting.shift()) {
    if (!(yield* turnOf(work)).done) waiting.push(work);
  }
}

/** Work that is done once, by whichever of its users is running. */
export function shared<Result>(work: Work<Result>): () => Work<Result> {
  let outcome: { result: Result } | undefined;
  return function* () {
    while (!outcome) {
      const step = work.next();
      if (step.done) outcome = { result: step.value };
      else yield step.value;
    }
    return outcome.result;
  };
}

/** Gives undefined for work that meets one of the limits on size. */
export function* unlessTooLarge<Result>(work: Work<Result>): Work<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof LimitError && error.limit === "size") return undefined;
    throw error;
  }
}
