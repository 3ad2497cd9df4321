import { InputError } from "../base/errors.js";
import { type Fraction, fraction, fractionOfText, parseFraction } from "../base/fraction.js";
import { excerpt } from "../base/names.js";
import { type Bound, boundsOf, type Query } from "./query.js";
import type { Value } from "./value.js";

const LARGEST_EXPONENT = 1000;

/** Why no statistic can have this bound, if none can. */
export function faultOfBound(factor: number, exponent: Fraction): string | undefined {
  const power = Number(exponent);
  if (!Number.isFinite(factor) || power > LARGEST_EXPONENT) return "this bound is too large";
  return factor <= 0 || power < 0 || (power === 0 && factor < 1) ? "a bound must be at least 1" : undefined;
}

/** The names of the parameters that stand in an exponent, without their `$`. */
export function exponentParametersOf(query: Query): string[] {
  return [...new Set(boundsOf(query).flatMap(({ slopes = [] }) => slopes.map(({ name }) => name)))];
}

/** How much the exponent grows when the parameter grows by 1. */
export function slopeOf({ slopes = [] }: Bound, parameter: string): Fraction {
  return slopes.reduce(
    (sum, { name, slope }) => (name === parameter ? sum.add(parseFraction(slope)) : sum),
    fraction(0),
  );
}

/** The bound with those of its parameters that have a value added to its exponent. */
export function boundWith({ slopes = [], ...bound }: Bound, valueNamed: (name: string) => Value | undefined): Bound {
  let exponent = parseFraction(bound.exponent);
  const settings: string[] = [];
  const open = slopes.filter(({ name, slope }) => {
    const given = valueNamed(name);
    if (given === undefined) return true;
    const value = fractionOfText(String(given));
    const shown = `$${excerpt(name)}`;
    if (!value) {
      throw new InputError(
        `${shown} stands in an exponent, so it takes a number such as 1/3, not "${excerpt(String(given))}"`,
      );
    }
    exponent = exponent.add(value.mul(parseFraction(slope)));
    settings.push(`${shown} = ${value.toFraction()}`);
    return false;
  });
  const filled = { ...bound, exponent: exponent.toFraction() };
  if (open.length > 0) return { ...filled, slopes: open };
  const fault = settings.length > 0 && faultOfBound(bound.factor, exponent);
  if (fault)
    throw new InputError(`at ${settings.join(" and ")}, a statistic has the exponent ${filled.exponent}; ${fault}`);
  return filled;
}
