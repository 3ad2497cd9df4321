import {
  type Deadline,
  type DecompositionSpace,
  decompositionSpace,
  greedyDecomposition,
  type Hypergraph,
  LimitError,
  unionOf,
  type VertexSet,
} from "#hypergraph";
import type { Relation } from "../contract/store.js";
import { type Instance, smallestAround } from "./instance.js";

/** Finds the bags of the best decomposition that an instance covers, if it covers one. */
export function coverFinder(graph: Hypergraph, deadline: Deadline) {
  // A negated query has numbers for the outer variables too.
  const used = unionOf(graph.edges);
  let space: Pick<DecompositionSpace, "best"> | undefined;
  return (instance: Instance<Relation>): readonly VertexSet[] | undefined => {
    space ??= spaceOf(graph, deadline);
    const { decomposition, width } = space.best(
      (bag) => smallestAround(instance, bag & used)?.size ?? Number.POSITIVE_INFINITY,
    );
    return Number.isFinite(width) ? decomposition.bags.map((bag) => bag & used) : undefined;
  };
}

function spaceOf(graph: Hypergraph, deadline: Deadline): Pick<DecompositionSpace, "best"> {
  try {
    return decompositionSpace(graph, { deadline });
  } catch (error) {
    if (!(error instanceof LimitError) || error.limit !== "size") throw error;
    return { best: (cost) => greedyDecomposition(graph, cost) };
  }
}
