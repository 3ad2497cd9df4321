import { isSubset, type VertexSet } from "#hypergraph";

/** The pairs that share a variable or complete a restriction. Only if there are none, all pairs. */
export function pairsToJoin<Part extends { readonly variables: VertexSet }>(
  parts: readonly Part[],
  restrictions: readonly VertexSet[],
): (readonly [Part, Part])[] {
  const pairs = parts.flatMap((right, at) => parts.slice(0, at).map((left) => [left, right] as const));
  const linked = pairs.filter(([{ variables: left }, { variables: right }]) => {
    const completes = (edge: VertexSet) =>
      isSubset(edge, left | right) && !isSubset(edge, left) && !isSubset(edge, right);
    return (left & right) !== 0n || restrictions.some(completes);
  });
  return linked.length > 0 ? linked : pairs;
}
