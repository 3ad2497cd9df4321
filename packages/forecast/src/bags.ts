import { sizeOf, unionOf, type VertexSet } from "#hypergraph";
import type { PlannedBag, Relation } from "#planner";
import type { AcyclicCounter } from "./acyclic.js";

/** The bags of a decomposition, given children first, as a tree. Each is bounded while `mayGoOn`. */
export async function bagTree<R extends Relation>(
  bags: readonly VertexSet[],
  counter: AcyclicCounter<R>,
  namesOf: (variables: VertexSet) => string[],
  mayGoOn: () => boolean,
): Promise<PlannedBag[]> {
  const nodes = joinTree(bags);
  const below = (top: number): VertexSet =>
    unionOf(nodes.map(({ bag, parent }, at) => (at === top ? bag : parent === top ? below(at) : 0n)));

  const planned = [];
  for (const [at, { bag, parent }] of nodes.entries()) {
    // A bag holds a projection of the join below it. So both that join and the projections of the atoms bound it.
    const bound = async (variables: VertexSet) => (await counter.least(variables, () => false)).count;
    const atMost = mayGoOn() ? Math.min(await bound(bag), await bound(below(at))) : null;
    planned.push({ variables: namesOf(bag), parent, atMost });
  }
  return planned;
}

/** The spanning tree with the widest overlaps is a tree decomposition. The last bag is its root. */
function joinTree(bags: readonly VertexSet[]): { bag: VertexSet; parent: number }[] {
  const rest = bags.toReversed();
  const nodes = rest.splice(0, 1).map((bag) => ({ bag, parent: -1 }));
  while (rest.length > 0) {
    const links = rest.flatMap((bag) => nodes.map((node, parent) => ({ bag, parent, shared: sizeOf(bag & node.bag) })));
    const { bag, parent } = links.reduce((widest, link) => (link.shared > widest.shared ? link : widest));
    nodes.push({ bag, parent });
    rest.splice(rest.indexOf(bag), 1);
  }
  return nodes;
}
