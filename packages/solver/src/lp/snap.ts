/** Whole numbers over one denominator. All are small enough for doubles to add them exactly. */
export interface CommonFractions {
  readonly numerators: readonly number[];
  readonly denominator: number;
}

export const LARGEST_DENOMINATOR = 2 ** 40;
const LARGEST_FACTOR = 200_000;

/**
 * Guesses the fractions that a solver's floats stand for. `denominator` is a factor that theirs are likely to have.
 * A guess is never trusted: what is made of it is checked exactly.
 */
export function snap(values: Iterable<number>, denominator = 1): CommonFractions | undefined {
  let common = denominator;
  for (const value of values) {
    common *= denominatorOf(value * common, Math.min(1e-3, 2e-9 * common));
    if (!(common <= LARGEST_DENOMINATOR)) return undefined;
  }
  return { numerators: Array.from(values, (value) => Math.max(0, Math.round(value * common))), denominator: common };
}

/** For weights whose fractions are out of reach: a cover stays one when they grow a little. */
export function roundedUp(weights: ArrayLike<number>): CommonFractions {
  const denominator = 2 ** 30;
  const numerators = Array.from(weights, (weight) => (weight > 0 ? Math.ceil(weight * denominator) + 1 : 0));
  return { numerators, denominator };
}

/** The denominator of the first convergent within the tolerance, or NaN. */
export function denominatorOf(value: number, tolerance: number): number {
  let [previous, current, rest] = [0, 1, value - Math.floor(value)];
  while (Math.abs(value * current - Math.round(value * current)) > tolerance * current) {
    [previous, current, rest] = [current, Math.floor(1 / rest) * current + previous, (1 / rest) % 1];
    if (!(current <= LARGEST_FACTOR)) return Number.NaN;
  }
  return current;
}
