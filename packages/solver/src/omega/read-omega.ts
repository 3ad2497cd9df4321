import { excerpt, type Fraction, fraction, InputError, parseFraction } from "#hypergraph";

/** A proved upper bound on the exponent of matrix multiplication. */
const USUAL_OMEGA = "2.371552";

/** Reads a fraction or a decimal, exactly. */
export function readOmega(omega: string | number = USUAL_OMEGA): Fraction {
  const text = String(omega).trim();
  const [, whole, decimals = ""] = /^(\d)(?:\.(\d{1,15}))?$/.exec(text) ?? [];
  const asFraction = /^\d{1,15}\/[1-9]\d{0,14}$/.test(text) ? parseFraction(text) : undefined;
  const value = whole ? fraction(BigInt(whole + decimals), 10n ** BigInt(decimals.length)) : asFraction;
  if (value?.gte(2) && value.lte(3)) return value;
  throw new InputError(`omega must be a fraction or a decimal from 2 to 3, such as 9/4 or 2.5, not "${excerpt(text)}"`);
}
