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
  /** The pieces, once they are found. */
  knownPieces(): readonly VertexSet[] | undefined;
  greedyBags(piece: VertexSet): Work<VertexSet[]>;
  /** The decompositions of a connected set. Undefined if it has too many bags. */
  space(vertices: VertexSet): Work<PieceSpace | undefined>;
}

export function sharedDecompositionsOf(primal: PrimalGraph): SharedDecompositions {
  let known: VertexSet[] | undefined = primal.vertices === 0n ? [] : undefined;
  function* findPieces(): Work<VertexSet[]> {
    known ??= yield* piecesOf(primal);
    return known;
  }
  return {
    primal,
    pieces: shared(findPieces()),
    knownPieces: () => known,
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
