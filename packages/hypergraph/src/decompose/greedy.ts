import { finishNow, type Work } from "../base/work.js";
import type { Hypergraph } from "../graph/hypergraph.js";
import { PrimalGraph } from "../graph/primal-graph.js";
import { membersOf, singleton, sizeOf, type VertexSet } from "../graph/vertex-set.js";
import { type BagCost, type CostedDecomposition, decompositionOf } from "./decomposition.js";

/** A good decomposition in polynomial time: the better of eliminating by least fill and by cheapest bag. */
export function greedyDecomposition(graph: Hypergraph, cost: BagCost): CostedDecomposition {
  const primal = PrimalGraph.freeConnex(graph);
  const costed = (rank?: BagCost) => {
    const decomposition = decompositionOf(finishNow(greedyBags(primal, rank)), graph.free);
    return { decomposition, width: decomposition.bags.reduce((most, bag) => Math.max(most, cost(bag)), -Infinity) };
  };
  const [byFill, byCost] = [costed(), costed(cost)];
  return byCost.width < byFill.width ? byCost : byFill;
}

/**
 * The bags of an elimination order. A vertex whose neighbours are a clique goes first; then the one whose bag has the
 * least rank, and among those the one that adds the fewest edges.
 */
export function* greedyBags(graph: PrimalGraph, rank: BagCost = () => 0): Work<VertexSet[]> {
  const filled = graph.induced(graph.vertices);
  const scores = new Map<number, { readonly fill: number; readonly rank: number }>();
  const bags: VertexSet[] = [];
  let [rest, stale] = [graph.vertices, graph.vertices];
  while (rest !== 0n) {
    yield;
    for (const vertex of membersOf(stale & rest)) {
      const bag = filled.around(vertex) & rest;
      const fill = membersOf(bag).reduce((sum, other) => sum + sizeOf(bag & ~filled.around(other)), 0);
      scores.set(vertex, { fill, rank: fill === 0 ? Number.NEGATIVE_INFINITY : rank(bag) });
    }
    const [vertex, { fill }] = [...scores].reduce((best, other) =>
      (other[1].rank - best[1].rank || other[1].fill - best[1].fill) < 0 ? other : best,
    );
    const bag = filled.around(vertex) & rest;
    bags.push(bag);
    filled.makeClique(bag);
    scores.delete(vertex);
    rest ^= singleton(vertex);
    stale = fill === 0 ? bag : membersOf(bag).reduce((near, other) => near | filled.around(other), 0n);
  }
  return bags;
}
