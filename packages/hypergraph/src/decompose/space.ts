import type { Deadline } from "../base/deadline.js";
import { finishNow, type Work } from "../base/work.js";
import type { Hypergraph } from "../graph/hypergraph.js";
import { PrimalGraph } from "../graph/primal-graph.js";
import { type BagCost, type CostedDecomposition, decompositionOf } from "./decomposition.js";
import { bestBags, type PieceSpace, pieceSpace } from "./piece-space.js";
import { piecesOf } from "./pieces.js";

/** Every non-dominated free-connex decomposition of a hypergraph, in a form that is quick to search again and again. */
export interface DecompositionSpace {
  readonly pieces: readonly PieceSpace[];
  /** A decomposition whose largest bag cost is least. */
  best(cost: BagCost): CostedDecomposition;
}

export interface SpaceOptions {
  readonly deadline?: Deadline;
  /** A piece with more possible bags than this is refused. */
  readonly mostBags?: number;
}

export function* pieceSpaces(graph: Hypergraph, mostBags?: number): Work<PieceSpace[]> {
  const primal = PrimalGraph.freeConnex(graph);
  const spaces: PieceSpace[] = [];
  for (const piece of yield* piecesOf(primal)) spaces.push(yield* pieceSpace(primal.induced(piece), mostBags));
  return spaces;
}

/** Throws a LimitError at the deadline, or when there are too many bags: `greedyDecomposition` is the way out. */
export function decompositionSpace(graph: Hypergraph, { deadline, mostBags }: SpaceOptions = {}): DecompositionSpace {
  const pieces = finishNow(pieceSpaces(graph, mostBags), deadline);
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
