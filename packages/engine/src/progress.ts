import type { Meter, Progress } from "#planner";

const MS_BETWEEN_NEWS = 100;
// Nobody knows that a run is done until it is.
const LARGEST_SHARE = 0.99;

/** Gives a function that tells how far a run has come: its work so far, against what its present loop promises. */
export function progressTeller(meter: Meter, onProgress: (progress: Progress) => void): () => void {
  const start = performance.now();
  let lastNews = start;
  return () => {
    const now = performance.now();
    if (now - lastNews < MS_BETWEEN_NEWS) return;
    lastNews = now;
    const { work, expectedWork } = meter;
    const share = expectedWork > work ? Math.min(LARGEST_SHARE, work / expectedWork) : null;
    const seconds = (now - start) / 1000;
    onProgress({ seconds, work, share, secondsLeft: share ? seconds * (1 / share - 1) : null });
  };
}
