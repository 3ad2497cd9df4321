import {
  fraction,
  membersOf,
  type PrimalGraph,
  singleton,
  sizeOf,
  smallBags,
  unlessTooLarge,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import type { Ceiling, ProvedInterval } from "../proof/proved-interval.js";
import { leastBy } from "./atom-cost.js";

/** One less than the number of variables. */
export function vertexCeiling(bag: VertexSet): Ceiling {
  return { bag, value: fraction(Math.max(0, sizeOf(bag) - 1)) };
}

/** Starts from greedy decompositions, and then tries each width in turn, from below. */
export function* narrowTreewidth(decompositions: SharedDecompositions, interval: ProvedInterval): Work {
  const raise = (width: number, within: VertexSet) => interval.raise({ value: fraction(width), within, witnesses: [] });
  const pieces = yield* decompositions.pieces();
  for (const piece of pieces) interval.cap(piece, (yield* decompositions.greedyBags(piece)).map(vertexCeiling));
  for (const piece of pieces.toSorted((a, b) => interval.upperOf(b).compare(interval.upperOf(a)))) {
    const graph = decompositions.primal.induced(piece);
    if (interval.isOpen(piece)) raise(graph.isClique(piece) ? sizeOf(piece) - 1 : contractionDegeneracy(graph), piece);
    function* tryWidths(): Work {
      while (interval.isOpen(piece)) {
        const bags = yield* smallBags(graph, interval.lower + 1);
        if (bags) interval.cap(piece, bags.map(vertexCeiling));
        else raise(interval.lower + 1, piece);
      }
    }
    yield* unlessTooLarge(tryWidths());
  }
}

/** Treewidth is at least the least degree of any minor. We keep contracting a vertex of least degree. */
function contractionDegeneracy(graph: PrimalGraph): number {
  const near = new Map(membersOf(graph.vertices).map((vertex) => [vertex, graph.around(vertex) ^ singleton(vertex)]));
  const neighboursOf = (vertex: number) => near.get(vertex) ?? 0n;
  let most = 0;
  while (near.size > most + 1) {
    const vertex = leastBy([...near.keys()], (each) => sizeOf(neighboursOf(each)));
    const neighbours = neighboursOf(vertex);
    most = Math.max(most, sizeOf(neighbours));
    const heir = leastBy(membersOf(neighbours), (each) => sizeOf(neighboursOf(each) & neighbours));
    for (const other of membersOf(neighbours)) {
      const gained = other === heir ? neighbours : singleton(heir);
      near.set(other, (neighboursOf(other) | gained) & ~singleton(vertex) & ~singleton(other));
    }
    near.delete(vertex);
  }
  return most;
}
