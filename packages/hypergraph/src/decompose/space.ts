import type { Hypergraph } from "../hypergraph.js";
import { PrimalGraph } from "../primal-graph.js";
import { type BagCost, type CostedDecomposition, decompositionOf } from "./decomposition.js";
import { bestBags, type PieceSpace, pieceSpace, type SpaceOptions } from "./piece-space.js";
import { piecesOf } from "./pieces.js";

/** Every non-dominated free-connex decomposition of a hypergraph, in a form that is quick to search again and again. */
export interface DecompositionSpace {
  readonly pieces: readonly PieceSpace[];
  /** A decomposition whose largest bag cost is least. */
  best(cost: BagCost): CostedDecomposition;
}

/** Throws a LimitError at the deadline, or when there are too many bags: `greedyDecomposition` is the way out. */
export function decompositionSpace(graph: Hypergraph, options: SpaceOptions = {}): DecompositionSpace {
  const primal = PrimalGraph.freeConnex(graph);
  const pieces = piecesOf(primal, options.deadline).map((piece) => pieceSpace(primal.induced(piece), options));
  return {
    pieces,
    best(cost) {
      let width = pieces.length === 0 ? cost(0n) : Number.NEGATIVE_INFINITY;
      const cliques = pieces.flatMap((piece) => {
        const best = bestBags(piece, (bag) => cost(piece.bags[bag] ?? 0n));
        width = Math.max(width, best.width);
        return best.bags.map((bag) => piece.bags[bag] ?? 0n);
      });
      return { decomposition: decompositionOf(cliques, graph.free), width };
    },
  };
}
