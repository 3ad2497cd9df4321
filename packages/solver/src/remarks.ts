import { folded, isSettled, type Query, type Width } from "#hypergraph";
import type { AnyWidthName } from "./problem/width-names.js";

/** What the widths mean together, in sentences for a user. */
export function remarksOn(query: Query, { emb, subw }: Partial<Record<AnyWidthName, Width>>): string[] {
  if (!emb || !subw || subw.upper === null || !isSettled({ lower: emb.lower, upper: subw.upper, exact: null }))
    return [];
  const { atoms, comparisons, predicates = [], negations = [] } = query;
  // A self-join or a filter can make a query easier than its shape.
  const isJustItsShape =
    new Set(atoms.map(({ relation }) => folded(relation))).size === atoms.length &&
    atoms.every(({ filter, test }) => !filter && !test) &&
    comparisons.length + predicates.length + negations.length === 0;
  const subject = isJustItsShape ? "this query" : "this join, were its relations all different and unfiltered";
  return [
    `emb equals subw: under the clique hypotheses, no combinatorial algorithm has a better exponent on ${subject}.`,
  ];
}
