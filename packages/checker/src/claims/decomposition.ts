import { isSubset, sizeOf, type VertexSet } from "#hypergraph";
import { demand, type Vocabulary } from "../statement/statement.js";

/** The bags hold every edge, and can be put in a tree: taken by largest overlap, each meets the earlier ones within one. */
export function checkDecomposition(bags: readonly VertexSet[], edges: readonly VertexSet[], names: Vocabulary): void {
  const homeless = edges.find((edge) => edge !== 0n && !bags.some((bag) => isSubset(edge, bag)));
  if (homeless) demand(false, `the bags are no decomposition: none holds ${names.show(homeless)}`);
  const [placed, waiting] = [[0n], [...bags]];
  for (let seen = 0n; waiting.length > 0; ) {
    const overlaps = waiting.map((bag) => sizeOf(bag & seen));
    const [next = 0n] = waiting.splice(overlaps.indexOf(Math.max(...overlaps)), 1);
    demand(
      placed.some((bag) => isSubset(next & seen, bag)),
      "the bags are no decomposition: they form no tree",
    );
    placed.push(next);
    seen |= next;
  }
}
