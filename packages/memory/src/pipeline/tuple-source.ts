import type { ValueType } from "#hypergraph";
import type { Slice, TupleBlock } from "#values";
import type { Attribute } from "../relations/rows.js";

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
