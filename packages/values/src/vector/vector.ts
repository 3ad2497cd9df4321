// Every value is held as a number in a typed array, and an encoding says what the numbers mean. There are three:
// exact numbers, instants and truths are scaled to whole numbers; floats are themselves; all else is an entry of a list.

import { intervalOfLength, lengthOfInterval, type Value, type ValueType } from "#hypergraph";
import { numericOf, POWERS, SHORT, scaledOf, settled, unitsAt } from "../scalar/arithmetic.js";
import { timeOfUnits, unitsOfTime } from "../scalar/clock.js";
import { instantOfUnits, unitsOfInstant } from "./calendar.js";
import { gatherInto, gatherReals } from "./kernels.js";
import { sharedArray } from "./shared-memory.js";

/** What the numbers of a vector stand for. */
export interface Encoding {
  readonly type?: ValueType;
  /** Each number is a whole count of 10^-scale: of ones, of seconds since 1970 or since midnight, or for a Boolean 0 or 1. */
  readonly scale?: number;
  /** Each number is a position in this list. It starts with null, and may hold a value twice. */
  readonly entries?: readonly Value[];
  /** No number lies outside these two. */
  readonly least: number;
  readonly greatest: number;
  readonly hasNull: boolean;
}

/** A column of values. In a Float64Array, NaN is null. In an Int32Array, 0 is null, and all else counts from `base`. */
export interface Vector extends Encoding {
  readonly data: Int32Array | Float64Array;
  readonly base: number;
}

export const isFloat = ({ scale, entries }: Encoding): boolean => scale === undefined && !entries;

/** A column of nothing but nulls has no type to speak for, unless one was declared. */
export const isBlank = ({ type, entries }: Encoding): boolean =>
  type === undefined && !entries?.some((entry) => entry !== null);

export const isInstantType = (type: ValueType | undefined): boolean => type === "date" || type === "timestamp";

/** The largest size that a number may have. */
export const magnitudeOf = ({ least, greatest }: Encoding): number => Math.max(Math.abs(least), Math.abs(greatest));

export function encodingOf({ type, scale, entries, least, greatest, hasNull }: Encoding): Encoding {
  return { type, scale, entries, least, greatest, hasNull };
}

export function numberAt({ data, base }: Vector, row: number): number {
  const stored = data[row]!;
  return data instanceof Float64Array ? stored : stored === 0 ? Number.NaN : stored + base;
}

/** The value that a number stands for. A decimal of over 15 digits is text, so that further arithmetic stays exact. */
export function decoded({ type, scale, entries }: Encoding, number: number): Value {
  if (Number.isNaN(number)) return null;
  if (entries) return entries[number]!;
  if (scale === undefined) return number;
  if (type === "boolean") return number === 0 ? "false" : "true";
  if (isInstantType(type)) return instantOfUnits(number, scale);
  if (type === "interval") return intervalOfLength(number / 10 ** (scale - 3));
  if (type === "time") return timeOfUnits(number, scale);
  if (scale === 0) return number + 0;
  return Math.abs(number) < SHORT && scale < POWERS.length
    ? number / POWERS[scale]! + 0
    : numericOf({ units: BigInt(number), scale });
}

/** The same in the one form that a result has, so that `===` is equality. */
export function resultOf(encoding: Encoding, number: number): Value {
  const value = decoded(encoding, number);
  return encoding.type === "number" && encoding.scale !== 0 ? settled(value) : value;
}

export const valueAt = (vector: Vector, row: number): Value => resultOf(vector, numberAt(vector, row));

/** The inverse of `decoded`, for a value that the encoding can hold. */
export function encoded({ type, scale, entries }: Encoding, value: Value): number {
  if (value === null) return Number.NaN;
  if (entries) return entries.indexOf(value);
  if (scale === undefined) return Number(value);
  if (type === "boolean") return Number(value === "true");
  if (isInstantType(type)) return unitsOfInstant(String(value), scale);
  if (type === "interval") return Math.round(lengthOfInterval(String(value)) * 10 ** (scale - 3));
  if (type === "time") return unitsOfTime(String(value), scale);
  if (typeof value === "number" && Math.abs(value) * 10 ** scale < SHORT) return Math.round(value * 10 ** scale);
  return Number(unitsAt(scaledOf(value)!, scale));
}

/** Entries that are given by row. */
export function vectorOfEntries(type: ValueType | undefined, values: readonly Value[]): Vector {
  const data = Int32Array.from(values, (value, row) => (value === null ? 0 : row + 1));
  return {
    type,
    entries: [null, ...values],
    least: 1,
    greatest: values.length,
    hasNull: data.includes(0),
    data,
    base: 0,
  };
}

/** Numbers in some encoding, with their true bounds. */
export function vectorOfNumbers(
  { type, scale, entries }: Omit<Encoding, "least" | "greatest" | "hasNull">,
  data: Float64Array,
): Vector {
  let [least, greatest, hasNull] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, false];
  for (let row = 0; row < data.length; row++) {
    const number = data[row]!;
    if (number < least) least = number;
    if (number > greatest) greatest = number;
    hasNull ||= Number.isNaN(number);
  }
  if (least > greatest) [least, greatest] = [0, 0];
  return { type, scale, entries, least, greatest, hasNull, data, base: 0 };
}

/** The same values in half the bytes, if they are whole numbers that lie close enough together. */
export function packed(vector: Vector): Vector {
  const { data } = vector;
  const base = packingBase(vector);
  if (data instanceof Int32Array || base === undefined) return vector;
  const stored = sharedArray(Int32Array, data.length);
  // NaN becomes 0.
  for (let row = 0; row < data.length; row++) stored[row] = data[row]! - base;
  return { ...vector, data: stored, base };
}

/** What an Int32Array of these numbers would count from, if one can hold them. */
export function packingBase(encoding: Encoding): number | undefined {
  const { entries, least, greatest } = encoding;
  const base = entries ? 0 : least > KEY_BASE && greatest - KEY_BASE <= MOST_PACKED ? KEY_BASE : least - 1;
  return !isFloat(encoding) && greatest - base <= MOST_PACKED ? base : undefined;
}

/** Whole numbers count from one base where they can, so that stored numbers can serve as ids. Keys such as −1 are common. */
export const KEY_BASE = -8;

const MOST_PACKED = 2 ** 31 - 2;

/** The values at some rows. */
export function taken(vector: Vector, rows: Int32Array): Vector {
  const { data } = vector;
  if (data instanceof Int32Array)
    return { ...vector, data: gatherInto(sharedArray(Int32Array, rows.length), data, rows, 0, rows.length) };
  return { ...vector, data: gatherReals(sharedArray(Float64Array, rows.length), data, rows, rows.length) };
}
