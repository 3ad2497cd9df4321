import fc from "fast-check";
import { maximalSets, membersOf, setOf } from "#hypergraph";

/** Random hypergraphs with small edges, any head, and no vertex outside the edges. */
export const hypergraphs = (mostVertices) =>
  fc.integer({ min: 1, max: mostVertices }).chain((count) => {
    const vertex = fc.nat(count - 1);
    const edge = fc.oneof({ arbitrary: fc.tuple(vertex, vertex), weight: 6 }, fc.tuple(vertex, vertex, vertex));
    const edges = fc.array(edge, { minLength: count, maxLength: 2 * count });
    return fc.tuple(edges, fc.oneof(fc.constant([]), fc.array(vertex, { maxLength: count }))).map(([edges, free]) => {
      const vertices = Array.from({ length: count }, (_, index) => `v${index}`);
      return { vertices, edges: [...edges.map(setOf), ...vertices.map((_, v) => setOf([v]))], free: setOf(free) };
    });
  });

export const keyOf = (bags) => maximalSets(bags).map(String).sort().join();

/** The maximal bags of every elimination order with the bound variables first, without the dominated ones. */
export function bruteDecompositions({ vertices, edges, free }) {
  const found = new Map();
  const eliminate = (rest, edges, bags) => {
    if (rest === 0n) found.set(keyOf(bags), maximalSets(bags));
    for (const vertex of membersOf(rest & ~free || rest)) {
      const bit = setOf([vertex]);
      const bag = edges.reduce((union, edge) => (edge & bit ? union | edge : union), bit);
      eliminate(rest ^ bit, [...edges.filter((edge) => !(edge & bit)), bag ^ bit], [...bags, bag]);
    }
  };
  eliminate(setOf(vertices.keys()), edges, []);
  const all = [...found.values()];
  const refines = (fine, coarse) => fine.every((bag) => coarse.some((other) => (bag & ~other) === 0n));
  return all.filter((bags) => !all.some((other) => other !== bags && refines(other, bags)));
}
