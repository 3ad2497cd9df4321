// Of a normal distribution, 2.5% lies above this many standard deviations. The margin beyond 1.96 is for the error of
// the variance itself, which skewed samples understate.
const DEVIATIONS = 2.2;

/** An unbiased estimate of a count, made of samples that are not negative. */
export interface Sampled {
  readonly mean: number;
  /** Of the mean. */
  readonly variance: number;
  /** What one more sample of the largest kind would add to the mean. */
  readonly step: number;
}

export function relativeError({ mean, variance }: Sampled): number {
  return mean > 0 ? Math.sqrt(variance) / mean : Number.POSITIVE_INFINITY;
}

/** Fay and Feuer's gamma interval for a weighted sum of rare events. With many, it nears the usual symmetric one. */
export function confidenceOf({ mean, variance, step }: Sampled): { low: number; high: number } {
  return {
    low: gammaQuantile(mean, variance, -DEVIATIONS),
    high: gammaQuantile(mean + step, variance + step ** 2, DEVIATIONS),
  };
}

/** By the approximation of Wilson and Hilferty. */
function gammaQuantile(mean: number, variance: number, deviations: number): number {
  if (mean === 0) return 0;
  const spread = Math.sqrt(variance) / (3 * mean);
  return mean * Math.max(0, 1 - spread ** 2 + deviations * spread) ** 3;
}
