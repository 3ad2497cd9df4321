import type { Deadline } from "#hypergraph";

export const MS_BETWEEN_CHECKS = 100;

/** For a wait that cannot check the deadline itself: calls back once when it has passed. Clear the timer when done. */
export function watch(deadline: Deadline, onPassed: (error: Error) => void): NodeJS.Timeout {
  const timer = setInterval(() => {
    try {
      deadline.check();
    } catch (error) {
      clearInterval(timer);
      onPassed(error as Error);
    }
  }, MS_BETWEEN_CHECKS);
  return timer;
}
