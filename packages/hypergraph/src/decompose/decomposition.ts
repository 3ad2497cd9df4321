import { maximalSets, sizeOf, type VertexSet } from "../graph/vertex-set.js";

/**
 * A free-connex tree decomposition. The root comes first, with the parent −1, and parents come before their children.
 * The bags of free variables that are connected to the root hold every free variable.
 */
export interface Decomposition {
  readonly bags: readonly VertexSet[];
  readonly parents: readonly number[];
}

/** The cost of a bag. It must not fall when the bag grows, and may be Infinity. */
export type BagCost = (bag: VertexSet) => number;

/** A decomposition with the largest cost of its bags. */
export interface CostedDecomposition {
  readonly decomposition: Decomposition;
  readonly width: number;
}

/** Arranges the cliques of a triangulation of `PrimalGraph.freeConnex` in a tree, below their free parts. */
export function decompositionOf(cliques: readonly VertexSet[], free: VertexSet): Decomposition {
  const top = free === 0n ? [] : maximalSets(cliques.map((clique) => clique & free));
  const below = maximalSets(cliques).filter((clique) => !top.includes(clique));
  if (top.length + below.length === 0) return { bags: [0n], parents: [-1] };

  // A spanning tree with the largest overlaps is a join tree. Prim's algorithm grows it, through the top first.
  const [bags, parents]: [VertexSet[], number[]] = [[], []];
  const waiting = [...top, ...below].map((bag) => ({ bag, parent: -1, overlap: -1 }));
  while (waiting.length > 0) {
    const candidates = bags.length < top.length ? waiting.slice(0, top.length - bags.length) : waiting;
    const next = candidates.reduce((best, other) => (other.overlap > best.overlap ? other : best));
    waiting.splice(waiting.indexOf(next), 1);
    for (const other of waiting) {
      const overlap = sizeOf(other.bag & next.bag);
      if (overlap > other.overlap) [other.overlap, other.parent] = [overlap, bags.length];
    }
    bags.push(next.bag);
    parents.push(next.parent);
  }
  return { bags, parents };
}
