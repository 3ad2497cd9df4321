import type { Work } from "../base/work.js";
import type { PrimalGraph } from "../graph/primal-graph.js";
import { isSubset, maximalSets, membersOf, singleton, sizeOf, type VertexSet } from "../graph/vertex-set.js";

/**
 * Cuts a graph along every separator that is a clique. The minimal triangulations of the graph are exactly the free
 * choices of one for each piece, so the pieces can be searched apart.
 */
export function* piecesOf(graph: PrimalGraph): Work<VertexSet[]> {
  // Most of a real query peels off as cliques, which costs far less than looking for separators.
  const cliques: VertexSet[] = [];
  let core = graph.vertices;
  for (const waiting = new Set(membersOf(core)); waiting.size > 0; yield) {
    const [vertex = 0] = waiting;
    const around = graph.around(vertex) & core;
    if (graph.isClique(around)) {
      cliques.push(around);
      core ^= singleton(vertex);
      for (const neighbour of membersOf(around)) waiting.add(neighbour);
    }
    waiting.delete(vertex);
  }
  return maximalSets([...cliques, ...(yield* cutAlongSeparators(graph.induced(core)))]);
}

function* cutAlongSeparators(graph: PrimalGraph): Work<VertexSet[]> {
  let pieces = graph.componentsWithout(0n).map(({ inside }) => inside);
  // Smallest first, so that each part that a separator cuts off touches all of it.
  for (const separator of (yield* cliqueSeparators(graph)).sort((a, b) => sizeOf(a) - sizeOf(b))) {
    yield;
    pieces = pieces.flatMap((piece) => {
      if (piece === separator || !isSubset(separator, piece)) return piece;
      return graph.componentsWithout(separator | (graph.vertices ^ piece)).map(({ inside }) => inside | separator);
    });
  }
  return pieces;
}

/** Every minimal triangulation uses all of them, so we make one (Berry's LB-Triang) and watch its separators. */
function* cliqueSeparators(graph: PrimalGraph): Work<VertexSet[]> {
  const filled = graph.induced(graph.vertices);
  const separators = new Set<VertexSet>([0n]);
  for (const vertex of membersOf(graph.vertices)) {
    yield;
    for (const { border } of filled.componentsWithout(filled.around(vertex))) {
      if (!separators.has(border)) filled.makeClique(border);
      separators.add(border);
    }
  }
  return [...separators].filter((separator) => separator !== 0n && graph.isClique(separator));
}
