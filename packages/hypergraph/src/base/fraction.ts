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
