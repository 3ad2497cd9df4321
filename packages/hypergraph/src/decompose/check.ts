import { type Hypergraph, namesOf } from "../graph/hypergraph.js";
import type { Decomposition } from "./decomposition.js";

/** Why this is no free-connex decomposition of the hypergraph, or undefined if it is one. It follows the definition. */
export function faultOfDecomposition(graph: Hypergraph, { bags, parents }: Decomposition): string | undefined {
  const isTree = parents.every((parent, node) => (node === 0 ? parent === -1 : parent >= 0 && parent < node));
  if (bags.length === 0 || bags.length !== parents.length || !isTree) return "the bags do not form a rooted tree";
  if (bags.some((bag) => bag >> BigInt(graph.vertices.length) !== 0n)) return "a bag holds an unknown variable";

  const homeless = graph.edges.find((edge) => !bags.some((bag) => (edge & ~bag) === 0n));
  if (homeless !== undefined) return `no bag holds all of ${namesOf(graph, homeless).join(", ")}`;

  // The bags of a variable are connected when just one of them has a parent without it.
  let [entered, covered] = [0n, 0n];
  const top = new Set([-1]);
  for (const [node, bag] of bags.entries()) {
    const parent = parents[node] ?? -1;
    const entering = bag & ~(bags[parent] ?? 0n);
    if ((entering & entered) !== 0n) return `the bags of ${namesOf(graph, entering & entered)[0]} are not connected`;
    entered |= entering;
    if (top.has(parent) && (bag & ~graph.free) === 0n) {
      top.add(node);
      covered |= bag;
    }
  }
  if (covered === graph.free) return undefined;
  return `the free bags at the root leave out ${namesOf(graph, graph.free & ~covered).join(", ")}`;
}
