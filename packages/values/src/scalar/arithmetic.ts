import { InputError, LimitError, type Value, valueOfCell } from "#hypergraph";

/**
 * A number on its way through a calculation. A double of at most 15 significant digits stands for the decimal that it
 * prints as, and any other double is a float. A longer decimal is text, even if a double would print it, to stay exact.
 */
export type Numeric = NonNullable<Value>;

/** The exact decimal `units / 10^scale`. */
export interface Scaled {
  readonly units: bigint;
  readonly scale: number;
}

/** Whole numbers below this have at most 15 digits. */
export const SHORT = 1e15;
export const MOST_DIGITS = 1000;
/** The powers of ten that a double holds exactly. */
export const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

const powerOf = (exponent: number) => POWERS[exponent] ?? Number.NaN;
const tenTo = (exponent: number) => 10n ** BigInt(exponent);

/** The decimal places of a double, or -1 if it has more than 15 digits or 22 places. */
export function placesOf(number: number): number {
  for (let places = 0; places < POWERS.length; places++) {
    const units = Math.round(number * powerOf(places));
    if (!(Math.abs(units) < SHORT)) return -1;
    if (units / powerOf(places) === number) return places;
  }
  return -1;
}

/** A number as an exact decimal, or undefined for a float. */
export function scaledOf(value: Numeric): Scaled | undefined {
  if (typeof value === "bigint") return { units: value, scale: 0 };
  if (typeof value === "string") return scaledOfText(value);
  if (Number.isSafeInteger(value)) return { units: BigInt(value), scale: 0 };
  const scale = placesOf(value);
  return scale < 0 ? undefined : { units: BigInt(Math.round(value * powerOf(scale))), scale };
}

function scaledOfText(text: string): Scaled | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const scale = fraction.length - Number(exponent);
  if (text.length + Math.abs(scale) > 2 * MOST_DIGITS) {
    throw new LimitError("size", `a number in a calculation has more than ${MOST_DIGITS} digits`);
  }
  const units = BigInt(`${sign}${whole}${fraction}`);
  return scale < 0 ? { units: units * tenTo(-scale), scale: 0 } : { units, scale };
}

/** The inverse of `scaledOf`. */
export function numericOf({ units, scale }: Scaled): Numeric {
  for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
  const number = Number(units);
  if (scale === 0) return Number.isSafeInteger(number) ? number : units;
  if (Math.abs(number) < SHORT && scale < POWERS.length) return number / powerOf(scale);
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The one form in which a number leaves a calculation: a decimal stays text only if no double prints it. */
export function settled(value: Numeric | null): Value {
  if (value === null || typeof value === "bigint") return value;
  const number = Number(value);
  if (typeof value === "string") {
    const exact = scaledOfText(value);
    const printed = exact && scaledOfText(String(number));
    return exact && printed && exact.scale > 0 && differenceOf(exact, printed) === 0n ? number : value;
  }
  return valueOfCell(number) ?? null;
}

export function add(left: Numeric, right: Numeric): Numeric {
  if (typeof left === "number" && typeof right === "number") {
    const sum = left + right;
    if (Number.isSafeInteger(sum) && Number.isInteger(left) && Number.isInteger(right)) return sum;
    const [leftPlaces, rightPlaces] = [placesOf(left), placesOf(right)];
    if (leftPlaces >= 0 && rightPlaces >= 0) {
      const power = powerOf(Math.max(leftPlaces, rightPlaces));
      const size = (Math.abs(left) + Math.abs(right)) * power;
      if (size < SHORT) return (Math.round(left * power) + Math.round(right * power)) / power;
    }
  }
  const [first, second] = [scaledOf(left), scaledOf(right)];
  if (!first || !second) return Number(left) + Number(right);
  const scale = Math.max(first.scale, second.scale);
  return numericOf({ units: unitsAt(first, scale) + unitsAt(second, scale), scale });
}

export function multiply(left: Numeric, right: Numeric): Numeric {
  if (typeof left === "number" && typeof right === "number") {
    const product = left * right;
    if (Number.isSafeInteger(product) && Number.isInteger(left) && Number.isInteger(right)) return product + 0;
    const [leftPlaces, rightPlaces] = [placesOf(left), placesOf(right)];
    const power = POWERS[leftPlaces + rightPlaces];
    if (leftPlaces >= 0 && rightPlaces >= 0 && power !== undefined) {
      const units = Math.round(left * powerOf(leftPlaces)) * Math.round(right * powerOf(rightPlaces));
      if (Math.abs(units) < SHORT) return units / power + 0;
    }
  }
  const [first, second] = [scaledOf(left), scaledOf(right)];
  if (!first || !second) return Number(left) * Number(right);
  return numericOf({ units: first.units * second.units, scale: first.scale + second.scale });
}

export const negate = (value: Numeric): Numeric => multiply(value, -1);

/** It has the sign of `left`, and is null for a `right` of 0. */
export function remainder(left: Numeric, right: Numeric): Numeric | null {
  if (right === 0) return null;
  if (Number.isSafeInteger(left) && Number.isSafeInteger(right)) return (Number(left) % Number(right)) + 0;
  const [first, second] = [scaledOf(left), scaledOf(right)];
  if (!first || !second) return Number(left) % Number(right);
  const scale = Math.max(first.scale, second.scale);
  return numericOf({ units: unitsAt(first, scale) % unitsAt(second, scale), scale });
}

/** Rounds to some places, which may be negative. `half` takes halves away from zero. */
export function rounded(value: Numeric, places: number, toward: "half" | "floor" | "ceil"): Numeric {
  if (Math.abs(places) > MOST_DIGITS) throw new InputError(`a number is rounded to at most ${MOST_DIGITS} places`);
  const exact = scaledOf(value);
  if (!exact) return roundedFloat(Number(value), places, toward);
  if (exact.scale <= places) return value;
  const step = tenTo(exact.scale - places);
  const [rest, sign] = [exact.units % step, exact.units < 0n ? -1n : 1n];
  const isAway = toward === "half" ? 2n * rest * sign >= step : toward === "floor" ? rest < 0n : rest > 0n;
  const units = exact.units / step + (isAway ? sign : 0n);
  return numericOf(places < 0 ? { units: units * tenTo(-places), scale: 0 } : { units, scale: places });
}

export function roundedFloat(number: number, places: number, toward: "half" | "floor" | "ceil"): number {
  if (toward !== "half") return Math[toward](number);
  const power = Number(`1e${Math.abs(places)}`);
  const whole = (shifted: number) => Math.sign(shifted) * Math.round(Math.abs(shifted));
  const result = places < 0 ? whole(number / power) * power : whole(number * power) / power;
  return Number.isFinite(result) ? result : number;
}

/** Orders numbers by size. As in SQL, NaN equals itself and is above all others. */
export function compareNumerics(left: Numeric, right: Numeric): number {
  if (typeof left === "string" || typeof right === "string") {
    const [first, second] = [scaledOf(left), scaledOf(right)];
    if (first && second) return Math.sign(Number(differenceOf(first, second)));
    [left, right] = [Number(left), Number(right)];
  }
  return left < right ? -1 : left > right ? 1 : Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

export const unitsAt = ({ units, scale }: Scaled, places: number): bigint => units * tenTo(places - scale);

function differenceOf(left: Scaled, right: Scaled): bigint {
  const scale = Math.max(left.scale, right.scale);
  return unitsAt(left, scale) - unitsAt(right, scale);
}
