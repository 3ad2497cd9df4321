import {
  greedyBags,
  maximalSets,
  type PieceSpace,
  type PrimalGraph,
  pieceSpace,
  piecesOf,
  shared,
  unlessTooLarge,
  type VertexSet,
  type Work,
} from "#hypergraph";

/** What the widths of one query share, each found when it is first needed. */
export interface SharedDecompositions {
  readonly primal: PrimalGraph;
  pieces(): Work<VertexSet[]>;
  greedyBags(piece: VertexSet): Work<VertexSet[]>;
  /** The decompositions of a connected set. Undefined if it has too many bags. */
  space(vertices: VertexSet): Work<PieceSpace | undefined>;
}

export function sharedDecompositionsOf(primal: PrimalGraph): SharedDecompositions {
  return {
    primal,
    pieces: shared(piecesOf(primal)),
    greedyBags: sharedBySet(function* (piece) {
      return primal.isClique(piece) ? [piece] : maximalSets(yield* greedyBags(primal.induced(piece)));
    }),
    space: sharedBySet((vertices) => unlessTooLarge(pieceSpace(primal.induced(vertices)))),
  };
}

function sharedBySet<Result>(start: (set: VertexSet) => Work<Result>): (set: VertexSet) => Work<Result> {
  const started = new Map<VertexSet, () => Work<Result>>();
  return (set) => {
    const work = started.get(set) ?? shared(start(set));
    started.set(set, work);
    return work();
  };
}
