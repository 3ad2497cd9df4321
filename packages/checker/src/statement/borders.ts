import { UndirectedGraph } from "graphology";
import { connectedComponents } from "graphology-components";
import { membersOf, setOf, unionOf, type VertexSet } from "#hypergraph";

/** The free variables next to each connected set of bound ones. */
export function bordersOfBound(edges: readonly VertexSet[], free: VertexSet): VertexSet[] {
  const graph = new UndirectedGraph();
  for (const edge of edges) {
    const bound = membersOf(edge & ~free);
    for (const vertex of bound) graph.mergeEdge(bound[0], vertex);
  }
  return connectedComponents(graph).map((component) => {
    const inside = setOf(component.map(Number));
    return unionOf(edges.filter((edge) => (edge & inside) !== 0n)) & free;
  });
}
