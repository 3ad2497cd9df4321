import type { Fraction, VertexSet, Work } from "#hypergraph";
import type { Witness } from "../problem/witness.js";
import type { Ceiling } from "../proof/proved-interval.js";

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
export interface BagRating {
  /** A bound from above that takes no search. */
  quickCeiling(bag: VertexSet): Ceiling;
  rate(bag: VertexSet): Work<Rating>;
}

/** The same cost, rating each bag once. */
export function remembering(bagCost: BagRating): BagRating {
  const ratings = new Map<VertexSet, Rating>();
  return {
    ...bagCost,
    *rate(bag) {
      const rating = ratings.get(bag) ?? (yield* bagCost.rate(bag));
      if (ratings.size < 20_000) ratings.set(bag, rating);
      return rating;
    },
  };
}
