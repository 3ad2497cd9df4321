import { compareValues, input, type Value, type ValueType } from "#hypergraph";
import { compareNumerics } from "../scalar/arithmetic.js";
import { blocksOf } from "./block.js";
import { Coder } from "./coding.js";
import { VectorCompiler } from "./compiler.js";
import { copyInto, countFrom, gatherInto } from "./kernels.js";
import { sharedArray } from "./shared-memory.js";
import type { Vector } from "./vector.js";

/** The distinct values of a vector in their order, and the place of each row among them. */
export interface Ranks {
  /** From 1 up, and 0 for null. */
  readonly ranks: Int32Array;
  /** The value of each rank. */
  readonly distinct: Vector;
}

/** Without `order`, entries are numbered as they come, which spares sorting texts that nothing compares. */
export function ranksOf(
  vector: Vector,
  order?: (left: NonNullable<Value>, right: NonNullable<Value>) => number,
): Ranks {
  const { length } = vector.data;
  const coder = new Coder(new VectorCompiler(length).compile(input({ vector, source: 0 })), length);
  const ranks = sharedArray(Int32Array, length);
  for (const block of blocksOf(length)) copyInto(ranks, block.firstRowOf(), coder.codesOf(block), 0, block.count);
  const size = ranks.reduce((most, code) => Math.max(most, code + 1), 1);
  const seen = coder.decode(countFrom(new Int32Array(size), 0, size));
  const { entries, data } = seen;
  if (entries && !order) return { ranks, distinct: seen };

  const rankOf = new Int32Array(size);
  let distinct: Vector;
  if (entries) {
    const codes = Array.from(data.subarray(1)).sort((one, other) => order!(entries[one]!, entries[other]!));
    for (const [at, code] of codes.entries()) rankOf[code] = at + 1;
    distinct = { ...seen, entries: [null, ...codes.map((code) => entries[code]!)] };
  } else {
    const numbers = sharedArray(Float64Array, size);
    numbers.set(data);
    numbers.subarray(1).sort();
    for (let code = 1; code < size; code++) rankOf[code] = placeIn(numbers, data[code]!);
    distinct = { ...seen, data: numbers };
  }
  return { ranks: gatherInto(ranks, rankOf, ranks, 0, length), distinct };
}

/** The first position from 1 on that holds at least this number. */
export function placeIn(sorted: Float64Array, number: number): number {
  let [low, high] = [1, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < number) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The order of ORDER BY, MIN and MAX in a type. */
export function orderOf(type: ValueType | undefined): (left: NonNullable<Value>, right: NonNullable<Value>) => number {
  return type === "number" ? compareNumerics : (left, right) => compareValues(left, right, type);
}
