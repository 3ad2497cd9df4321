import type { Bitmaps } from "./bitmaps.js";

/** For a position that is left empty. */
export const NONE = -1;

/**
 * What the vertex of one variable asks of another's. It must be `in` or `out` of a row of some bitmaps, `above` or
 * `below` in the order of degrees, `greater` or `less` in the order of values, or just an `other` vertex.
 */
export interface VertexConstraint {
  readonly kind: "in" | "out" | "above" | "below" | "greater" | "less" | "other";
  /** The variable after the last stands for none. It is always 0, and so reads bitmaps of one row. */
  readonly variable: number;
  readonly bitmaps: number;
}

/** A set of vertices: an earlier set, narrowed by one variable. Without a `base`, it is that variable's row. */
export interface SetPlan {
  readonly base: number;
  readonly variable: number;
  readonly bitmaps: number;
  /** It keeps the vertices that are not in the row. */
  readonly isNegated: boolean;
  /** Instead of narrowing the base, it has all that the rows of the base's vertices have. */
  readonly isReach: boolean;
  /** 1 keeps the vertices above the variable's, −1 those below, and 0 both. */
  readonly side: number;
  /** Likewise, in the order of values. */
  readonly order: number;
  /** The innermost variable that it depends on. */
  readonly deepest: number;
  /** The next one outwards, if loops lie between the two. Sizes are then remembered for as long as this one stays. */
  readonly rememberedUnder: number;
}

/** The size of a set, without the vertices that variables have taken. */
export interface SizePlan {
  readonly set: number;
  /** An earlier size of the formula, which is at least as large. */
  readonly within: number;
  /** A variable's vertex is in the set if it passes these tests. */
  readonly taken: readonly { readonly variable: number; readonly tests: readonly VertexConstraint[] }[];
}

/** Counts for variables that only `!=` relates: a polynomial, whose factors are a size less an offset. */
export interface FormulaPlan {
  readonly kind: "formula";
  readonly sizes: readonly SizePlan[];
  readonly terms: readonly { readonly coefficient: number; readonly sizes: number[]; readonly offsets: number[] }[];
  /** It only tells whether there is any assignment. */
  readonly exists: boolean;
}

/** Takes a variable through a set. The rest then falls into parts, whose counts multiply. */
export interface LoopPlan {
  readonly kind: "loop";
  readonly variable: number;
  readonly set: number;
  readonly differsFrom: readonly number[];
  /** Sets of later variables. If one is empty, the parts need not be tried. */
  readonly checks: readonly number[];
  readonly parts: readonly (LoopPlan | FormulaPlan)[];
  readonly exists: boolean;
}

/** One backtracking search. */
export interface SearchPlan {
  readonly sets: readonly SetPlan[];
  /** The loops of the shown variables, outermost first; or, where none is shown, the one outermost loop. */
  readonly spine: readonly LoopPlan[];
  readonly shows: boolean;
  /** It breaks symmetries, so each assignment that it finds stands for so many. */
  readonly factor: bigint;
  /** The variables in the order in which they got their loops. */
  readonly order: readonly number[];
}

/** What a plan reads. It is plain data, which worker threads share. */
export interface GraphData {
  readonly variables: number;
  readonly vertices: number;
  readonly bitmaps: readonly Bitmaps[];
  /** Each vertex's place in the order of values, where a plan needs that. */
  readonly ranks: Int32Array;
}
