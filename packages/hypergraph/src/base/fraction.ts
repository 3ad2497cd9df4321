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

/** The nearest double, also where the two parts are too large to be doubles themselves. */
export function numberOfFraction({ n, d }: Fraction): number {
  if (Number.isFinite(Number(n)) && Number.isFinite(Number(d))) return Number(n) / Number(d);
  return Math.min(Number.MAX_VALUE, Number(n / d) + Number(((n % d) << 64n) / d) / 2 ** 64);
}

/** A fraction or a decimal as a user writes it, such as "-1/3", "0.25" or "1e-3". Undefined for anything else. */
export function fractionOfText(text: string): Fraction | undefined {
  const [, sign, whole = "", places = "", power = "0", below = "1"] =
    /^([+-]?)(?=\.?\d)(\d{0,40})(?:\.(\d{0,40}))?(?:e([+-]?\d\d?))?(?:\s*\/\s*(0*[1-9]\d{0,40}))?$/i.exec(
      text.trim(),
    ) ?? [];
  if (sign === undefined) return undefined;
  const digits = fraction(BigInt(sign + whole + places), BigInt(below));
  const shift = Number(power) - places.length;
  return shift < 0 ? digits.div(10n ** BigInt(-shift)) : digits.mul(10n ** BigInt(shift));
}

/** Of one fraction or more. */
export function smallest(fractions: readonly Fraction[]): Fraction {
  return fractions.reduce((least, other) => (other.lt(least) ? other : least));
}

export function largest(fractions: readonly Fraction[]): Fraction {
  return fractions.reduce((most, other) => (other.gt(most) ? other : most), fraction(0));
}
