// Chooses the encoding of a column that is read from cells.

import type { Value, ValueType } from "#hypergraph";
import { type Cells, NUMBER_CODE } from "../cells/column.js";
import { placesOf, SHORT, scaledOf } from "../scalar/arithmetic.js";
import { scaleOfTime } from "../scalar/clock.js";
import { scaleOfInstant } from "./calendar.js";
import { Dictionary } from "./dictionary.js";
import { sharedArray } from "./shared-memory.js";
import {
  decoded,
  type Encoding,
  encoded,
  isBlank,
  isFloat,
  isInstantType,
  magnitudeOf,
  numberAt,
  packed,
  packingBase,
  taken,
  type Vector,
  valueAt,
  vectorOfEntries,
  vectorOfNumbers,
} from "./vector.js";

/** A column's values. Row i holds `values[codes[i]]`, or `numbers[i]` where there is no code. */
export interface CodedValues extends Pick<Cells, "length" | "fixed" | "numbers" | "codes"> {
  readonly type?: ValueType;
  readonly values: readonly Value[];
}

export function vectorOf(column: CodedValues): Vector {
  const { type, values, numbers, codes } = column;
  const hasOnlyNumbers = values.every((value) => value === null);
  if (numbers && (column.fixed || (numbers instanceof Int32Array && type === "number" && hasOnlyNumbers)))
    return vectorOfUnits(type, column.fixed?.scale ?? 0, numbers, codes);
  const scale = scaleOf(column);
  const isNumeric = type === "number" && values.every((value) => value === null || typeof value === "number");
  if (scale >= 0) return scaledVectorOf(column, scale) ?? listedVectorOf(column);
  return isNumeric ? scaledVectorOf(column, undefined)! : listedVectorOf(column);
}

/** Values that are given by row. */
export function vectorOfValues(type: ValueType | undefined, values: readonly Value[]): Vector {
  const codes = Int32Array.from(values, (_, row) => row + 1);
  return vectorOf({ type, length: values.length, codes, values: [null, ...values] });
}

/** A result in the encoding that it would have as a table's column, so that later joins and kernels find it fit. */
export function tidied(vector: Vector): Vector {
  const { type, entries, data } = vector;
  if (entries && type !== undefined && type !== "text") {
    return vectorOfValues(
      type,
      Array.from(data, (_, row) => valueAt(vector, row)),
    );
  }
  return data instanceof Float64Array ? packed(vectorOfNumbers(vector, data)) : vector;
}

/** Whole counts of 10^-scale, at the least scale that holds them all. A row that has a code is null. */
function vectorOfUnits(
  type: ValueType | undefined,
  given: number,
  units: Int32Array | Float64Array,
  codes?: Int32Array,
): Vector {
  const nulls = codes && boundsOf(codes)[1] !== NUMBER_CODE ? codes : undefined;
  let scale = 0;
  while (scale < given && !areMultiples(units, 10 ** (given - scale), nulls)) scale++;
  const step = 10 ** (given - scale);
  const [least, greatest] = boundsOf(units, nulls).map((end) => end / step) as [number, number];
  const encoding = { type, scale, least, greatest, hasNull: nulls !== undefined };
  const base = packingBase(encoding);
  const { length } = codes ?? units;
  const data = base === undefined ? sharedArray(Float64Array, length) : sharedArray(Int32Array, length);
  if (step === 1 && data instanceof Int32Array && units instanceof Int32Array) shiftInto(data, units, base ?? 0);
  else for (let row = 0, from = base ?? 0; row < units.length; row++) data[row] = units[row]! / step - from;
  // In an Int32Array, NaN becomes 0.
  if (nulls) for (let row = 0; row < nulls.length; row++) if (nulls[row] !== NUMBER_CODE) data[row] = Number.NaN;
  return { ...encoding, data, base: base ?? 0 };
}

function shiftInto(target: Int32Array, source: Int32Array, base: number): void {
  for (let row = 0; row < source.length; row++) target[row] = source[row]! - base;
}

function areMultiples(units: Int32Array | Float64Array, step: number, nulls?: Int32Array): boolean {
  for (let row = 0; row < units.length; row++)
    if (Math.floor(units[row]! / step) * step !== units[row] && !nulls?.[row]) return false;
  return true;
}

function boundsOf(units: Int32Array | Float64Array, nulls?: Int32Array): number[] {
  const first = nulls ? nulls.indexOf(NUMBER_CODE) : 0;
  let least = units[first] ?? 0;
  let greatest = least;
  for (let row = 0; row < units.length; row++) {
    if (nulls && nulls[row] !== NUMBER_CODE) continue;
    const number = units[row]!;
    if (number < least) least = number;
    if (number > greatest) greatest = number;
  }
  return [least, greatest];
}

/** The most digits after the point, or -1 if some value is no whole count of any power of ten. */
function scaleOf({ type, values, numbers, codes }: CodedValues): number {
  if (type === "boolean") return 0;
  if (type === "time" || type === "interval")
    return values.reduce<number>((most, time) => Math.max(most, scaleOfTime(String(time))), 0);
  if (type !== "number" && !isInstantType(type)) return -1;
  let scale = 0;
  for (const value of values) {
    const places = value === null ? 0 : type === "number" ? placesOfValue(value) : scaleOfInstant(value);
    if (places < 0) return -1;
    scale = Math.max(scale, places);
  }
  for (let row = 0, power = 10 ** scale; numbers instanceof Float64Array && row < numbers.length; row++) {
    const number = numbers[row]!;
    const units = Math.round(number * power);
    if ((units / power === number && Math.abs(units) < SHORT) || (codes && codes[row] !== NUMBER_CODE)) continue;
    const places = placesOfValue(number);
    if (places < 0) return -1;
    scale = Math.max(scale, places);
    power = 10 ** scale;
  }
  return scale;
}

function placesOfValue(value: NonNullable<Value>): number {
  if (typeof value === "number") return Number.isSafeInteger(value) ? 0 : placesOf(value);
  return typeof value === "string" ? (scaledOf(value)?.scale ?? -1) : -1;
}

/** Undefined if the whole numbers would be too large for a double. */
function scaledVectorOf(
  { type, length, values, numbers, codes }: CodedValues,
  scale: number | undefined,
): Vector | undefined {
  const encoding = { type, scale, least: 0, greatest: 0, hasNull: false };
  const ofCode = new Float64Array(values.length);
  for (let code = 0; code < values.length; code++) ofCode[code] = encoded(encoding, values[code]!);
  if (codes && !numbers && !codes.includes(NUMBER_CODE)) {
    // The rows only pick among the values, whose bounds are theirs. The code of plain numbers is not one of them.
    ofCode[NUMBER_CODE] = Number.NaN;
    const distinct = packed(vectorOfNumbers(encoding, ofCode));
    if (scale !== undefined && magnitudeOf(distinct) > Number.MAX_SAFE_INTEGER) return undefined;
    const picked = taken(distinct, codes);
    return { ...picked, hasNull: picked.data.includes(picked.data instanceof Int32Array ? 0 : Number.NaN) };
  }
  const data = sharedArray(Float64Array, length);
  if (numbers) data.set(numbers);
  if (numbers && scale) rescale(data, encoding);
  if (codes) decodeInto(data, codes, ofCode);
  const vector = vectorOfNumbers(encoding, data);
  return scale === undefined || magnitudeOf(vector) <= Number.MAX_SAFE_INTEGER ? packed(vector) : undefined;
}

function rescale(data: Float64Array, encoding: Encoding): void {
  const power = 10 ** encoding.scale!;
  for (let row = 0; row < data.length; row++) {
    const units = data[row]! * power;
    data[row] = Math.abs(units) < SHORT ? Math.round(units) : encoded(encoding, data[row]!);
  }
}

function decodeInto(data: Float64Array, codes: Int32Array, ofCode: Float64Array): void {
  for (let row = 0; row < data.length; row++) if (codes[row] !== NUMBER_CODE) data[row] = ofCode[codes[row]!]!;
}

function listedVectorOf({ type, length, values, numbers, codes }: CodedValues): Vector {
  const entries = values.length > 0 ? values.with(NUMBER_CODE, null) : [null];
  const plain = new Dictionary();
  const data = sharedArray(Int32Array, length);
  for (let row = 0; row < length; row++) {
    const code = codes ? codes[row]! : NUMBER_CODE;
    if (code === NUMBER_CODE) data[row] = entries.length - 1 + plain.idOf(numbers![row]!);
    else data[row] = entries[code] === null ? 0 : code;
  }
  const all = plain.size > 1 ? entries.concat(plain.values.slice(1)) : entries;
  return { type, entries: all, least: 1, greatest: all.length - 1, hasNull: data.includes(0), data, base: 0 };
}

/** The rows of some vectors, one after the other, in an encoding that holds them all. */
export function concatenated(vectors: readonly Vector[]): Vector {
  const telling = vectors.filter((part) => !isBlank(part));
  const parts = vectors.filter(({ data }) => data.length > 0);
  const [only = telling[0] ?? vectors[0]!] = parts;
  if (parts.length < 2 && telling.every((part) => part.type === only.type && isFloat(part) === isFloat(only)))
    return only;
  const types = telling.map((part) => part.type);
  const type = commonType(types) ?? (types.includes("text") ? "text" : undefined);
  const scales = telling.map(({ scale }) => scale ?? Number.POSITIVE_INFINITY);
  const scale = Math.max(0, ...scales);
  const factorOf = (part: Vector) => 10 ** ((Number.isFinite(scale) ? scale : 0) - (part.scale ?? 0));
  const fits = (part: Vector) =>
    !part.entries && (isFloat(part) || magnitudeOf(part) * factorOf(part) <= Number.MAX_SAFE_INTEGER);
  if (type === undefined || !telling.every(fits)) return concatenatedEntries(type, parts);

  const data = sharedArray(
    Float64Array,
    parts.reduce((sum, part) => sum + part.data.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    const [times, over] = Number.isFinite(scale) ? [factorOf(part), 1] : [1, 10 ** (part.scale ?? 0)];
    for (let row = 0; row < part.data.length; row++) data[at++] = (numberAt(part, row) * times) / over;
  }
  return packed(vectorOfNumbers({ type, scale: Number.isFinite(scale) ? scale : undefined }, data));
}

function concatenatedEntries(type: ValueType | undefined, parts: readonly Vector[]): Vector {
  const data = sharedArray(
    Int32Array,
    parts.reduce((sum, part) => sum + part.data.length, 0),
  );
  const lists: (readonly Value[])[] = [[null]];
  const offsets = new Map<readonly Value[] | undefined, number>();
  let [size, at] = [1, 0];
  for (const given of parts) {
    const isShort = given.entries && given.entries.length <= given.data.length + 1;
    const part = isShort
      ? given
      : vectorOfEntries(
          type,
          Array.from(given.data, (_, row) => decoded(given, numberAt(given, row))),
        );
    if (!offsets.has(part.entries)) {
      offsets.set(part.entries, size);
      size += part.entries!.length;
      lists.push(part.entries!);
    }
    const offset = offsets.get(part.entries)!;
    // NaN becomes 0.
    for (let row = 0; row < part.data.length; row++) data[at++] = numberAt(part, row) + offset;
  }
  return { type, entries: lists.flat(), least: 1, greatest: size - 1, hasNull: data.includes(0), data, base: 0 };
}

/** The one type that can stand for some others. */
export function commonType(types: readonly (ValueType | undefined)[]): ValueType | undefined {
  if (types.every((type) => type === types[0])) return types[0];
  return types.every(isInstantType) ? "timestamp" : undefined;
}
