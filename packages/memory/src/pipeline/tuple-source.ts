import type { Value, ValueType } from "#hypergraph";
import { isInstantType, type Slice, type TupleBlock } from "#values";
import type { Attribute } from "../relations/rows.js";
import { idSlice } from "./pipeline.js";

/** A variable's values, in the type that the query gives it. */
export type SliceOf = (variable: number, type: ValueType | undefined) => Slice;

/** Tuples of some variables, a block at a time. */
export interface TupleSource {
  readonly sliceOf: SliceOf;
  idOf(variable: number): Slice;
  attributeOf(variable: number): Attribute;
  /** About how many. */
  readonly output: number;
  blocks(): Iterable<TupleBlock>;
}

/** Tuples that are each one row of all the attributes. */
export function tuplesInRows(
  attributeOf: TupleSource["attributeOf"],
  output: number,
  blocks: TupleSource["blocks"],
): TupleSource {
  return {
    attributeOf,
    sliceOf: (variable, type) => retyped({ ...attributeOf(variable).values, source: 0 }, type),
    idOf: (variable) => idSlice(attributeOf(variable), 0),
    output,
    blocks,
  };
}

const AS_IT_IS = (value: Value) => value;

/** Columns of different types may share a variable, whose type is then the one that they have in common. */
export function retyped(slice: Slice, type: ValueType | undefined): Slice {
  const { vector } = slice;
  if (vector.type === type) return slice;
  return isInstantType(type) && isInstantType(vector.type)
    ? { ...slice, vector: { ...vector, type } }
    : { ...slice, mapped: { type, apply: AS_IT_IS } };
}
