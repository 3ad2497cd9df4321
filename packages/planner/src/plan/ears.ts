// Ear removal, the heart of Yannakakis's algorithm. An ear is a relation that holds all the neighbours of some variable.
// One pass over it eliminates that variable, with no look at the data beforehand.

import { sizeOf, unionOf, type VertexSet } from "#hypergraph";
import type { Relation } from "../contract/store.js";

export interface Ear {
  /** The position of the relation. */
  readonly cover: number;
  /** The variables that the rest of the query still needs. */
  readonly kept: VertexSet;
  /** It drops bound variables, which all go before any free one. */
  readonly exists: boolean;
}

/** The ears that may come next, narrow ones first: a wide table then takes all their messages in, in one pass. */
export function earsOf(
  relations: readonly Relation[],
  restrictions: readonly VertexSet[],
  free: VertexSet,
  groups: VertexSet,
): Ear[] {
  const edges = [...relations.map(({ variables }) => variables), ...restrictions];
  const all = unionOf(edges);
  const exists = (all & ~free) !== 0n;
  const eliminable = all & ~(exists ? free : groups);
  const ears = relations.flatMap(({ variables, size }, cover) => {
    if ((variables & eliminable) === 0n) return [];
    let kept = variables & ~eliminable;
    for (const edge of edges) if ((edge & ~variables) !== 0n) kept |= edge & variables;
    return kept === variables ? [] : { cover, kept, exists, width: sizeOf(kept), size };
  });
  return ears.sort((a, b) => a.width - b.width || a.size - b.size);
}
