import type { Atom, Query } from "../query/query.js";

/** A hypergraph as a Boolean query, with an atom for each edge. */
export function queryOfEdges(edges: readonly { name: string; vertices: readonly string[] }[]): Query {
  const atoms = edges.map(({ name, vertices }): Atom => {
    return { relation: name, terms: vertices.map((vertex) => ({ kind: "variable", name: vertex })) };
  });
  return { name: "Q", head: [], atoms, comparisons: [], degrees: [] };
}
