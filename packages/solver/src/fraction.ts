import { create, type Fraction, fractionDependencies, type MathJsInstance } from "mathjs";

export type { Fraction };

let math: MathJsInstance | undefined;

/** The quotient of two whole numbers. */
export function fraction(numerator: number | bigint, denominator: number | bigint = 1): Fraction {
  // Made on first use, which keeps it out of the start-up of commands that solve nothing.
  math ??= create({ ...fractionDependencies });
  return math.fraction(BigInt(numerator), BigInt(denominator));
}

/** Reads "3" or "3/2". */
export function parseFraction(text: string): Fraction {
  const [numerator = "", denominator = "1"] = text.split("/");
  return fraction(BigInt(numerator), BigInt(denominator));
}

export function largest(fractions: readonly Fraction[]): Fraction {
  return fractions.reduce((most, other) => (other.gt(most) ? other : most), fraction(0));
}

/** Whole numbers over one denominator. All are small enough for doubles to add them exactly. */
export interface Scaled {
  readonly numerators: readonly number[];
  readonly denominator: number;
}

export const LARGEST_DENOMINATOR = 2 ** 40;
const LARGEST_FACTOR = 200_000;

/**
 * Guesses the fractions that a solver's floats stand for. `denominator` is a factor that theirs are likely to have.
 * A guess is never trusted: what is made of it is checked exactly.
 */
export function snap(values: Iterable<number>, denominator = 1): Scaled | undefined {
  let common = denominator;
  for (const value of values) {
    common *= denominatorOf(value * common, Math.min(1e-3, 2e-9 * common));
    if (!(common <= LARGEST_DENOMINATOR)) return undefined;
  }
  return { numerators: Array.from(values, (value) => Math.max(0, Math.round(value * common))), denominator: common };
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
