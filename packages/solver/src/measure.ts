import type { PrimalGraph, VertexSet, Work } from "#hypergraph";
import type { Ceiling } from "./bounds.js";
import type { Fraction } from "./fraction.js";
import type { Witness } from "./witness.js";

/** The cost of one bag. */
export interface Rating {
  /** The cost as a float, to steer by. */
  readonly estimate: number;
  /** The cost is at least this. */
  readonly lower: Fraction;
  readonly witness?: Witness;
  /** Proves the cost from above, which most bags never need. */
  ceiling(): Work<Ceiling>;
}

/** A cost of bags that does not fall when a bag grows. */
export interface Measure {
  /** A bound from above that takes no search. */
  quickCeiling(bag: VertexSet): Ceiling;
  rate(bag: VertexSet): Work<Rating>;
  /** A bound from below on the width of a graph that is too large to search. */
  quickFloor?(graph: PrimalGraph): Fraction;
}

/** The same measure, rating each bag once. */
export function remembering(measure: Measure): Measure {
  const ratings = new Map<VertexSet, Rating>();
  return {
    ...measure,
    *rate(bag) {
      const rating = ratings.get(bag) ?? (yield* measure.rate(bag));
      if (ratings.size < 20_000) ratings.set(bag, rating);
      return rating;
    },
  };
}
