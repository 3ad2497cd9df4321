import { LimitError } from "../base/errors.js";
import type { Work } from "../base/work.js";
import type { PrimalGraph } from "../graph/primal-graph.js";
import { isSubset, membersOf, singleton, type VertexSet } from "../graph/vertex-set.js";

/**
 * The potential maximal cliques of a connected graph: the bags of all its minimal triangulations. They are listed one
 * vertex at a time, after Bouchitté and Todinca, in time polynomial in the number of minimal separators.
 */
export function* potentialBags(graph: PrimalGraph, most: number): Work<VertexSet[]> {
  let held = graph.vertices & -graph.vertices;
  let bags = [held];
  let separators = new Set<VertexSet>();
  while (held !== graph.vertices) {
    const { border } = graph.componentOf(held, graph.vertices ^ held);
    const added = border & -border;
    held |= added;
    const grown = graph.induced(held);
    const earlier = separators;
    separators = yield* minimalSeparators(grown, most);

    const found = new Set<VertexSet>();
    for (const bag of bags) {
      found.add(isPotentialBag(grown, bag) ? bag : bag | added);
      if (found.size % 64 === 0) yield;
    }
    for (const separator of separators) {
      if ((separator & added) !== 0n) continue;
      refuseBeyond(most, found);
      yield;
      const candidates = new Set([separator | added]);
      if (!earlier.has(separator)) {
        for (const { inside } of grown.componentsWithout(separator).filter(({ border }) => border === separator)) {
          for (const other of separators) candidates.add(separator | (other & inside));
        }
      }
      for (const bag of candidates) if (!found.has(bag) && isPotentialBag(grown, bag)) found.add(bag);
    }
    bags = [...found];
  }
  return bags;
}

/** No component touches the whole set, and every two of its vertices are neighbours or touch one component. */
export function isPotentialBag(graph: PrimalGraph, set: VertexSet, components = graph.componentsWithout(set)): boolean {
  if (components.some(({ border }) => border === set)) return false;
  return membersOf(set).every((vertex) => {
    let reached = graph.around(vertex);
    for (const { border } of components) if ((border & singleton(vertex)) !== 0n) reached |= border;
    return isSubset(set, reached);
  });
}

/** Berry, Bordat and Cogis: start next to each vertex, and push each separator past each of its vertices. */
function* minimalSeparators(graph: PrimalGraph, most: number): Work<Set<VertexSet>> {
  const separators = new Set<VertexSet>();
  const addBeyond = (removed: VertexSet) => {
    for (const { border } of graph.componentsWithout(removed)) separators.add(border);
  };
  for (const vertex of membersOf(graph.vertices)) addBeyond(graph.around(vertex));
  for (const separator of separators) {
    refuseBeyond(most, separators);
    yield;
    for (const vertex of membersOf(separator)) addBeyond(separator | graph.around(vertex));
  }
  return separators;
}

function refuseBeyond(most: number, sets: ReadonlySet<VertexSet>): void {
  if (sets.size > most) throw new LimitError("size", `this query has over ${most} possible bags, too many to list`);
}
