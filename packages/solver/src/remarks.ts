import { expressionOf, folded, isSettled, partsOf, type Query, type Width } from "#hypergraph";
import type { AnyWidthName } from "./problem/width-names.js";

/** What the widths mean together, in sentences for a user. Unless it `isWhole`, the query is a part of what was asked. */
export function remarksOn(query: Query, { emb, subw }: Partial<Record<AnyWidthName, Width>>, isWhole = true): string[] {
  if (!emb || !subw || subw.upper === null || !isSettled({ lower: emb.lower, upper: subw.upper, exact: null }))
    return [];
  const { atoms, comparisons, predicates = [], negations = [] } = query;
  // A self-join or a filter can make a query easier than its shape.
  const isJustItsShape =
    new Set(atoms.map(({ relation }) => folded(relation))).size === atoms.length &&
    atoms.every(({ filter, test }) => !filter && !test) &&
    comparisons.length + predicates.length + negations.length === 0;
  const subject =
    !isWhole || !showsEmptiness(query)
      ? "this join by itself, over different tables of any size and with no filter. The query around it may be easier"
      : isJustItsShape
        ? "this query"
        : "this join, were its relations all different and unfiltered";
  return [
    `emb equals subw: under the clique hypotheses, no combinatorial algorithm has a better exponent on ${subject}.`,
  ];
}

/** The hardness is that of telling whether the join has an answer, which a result must then give away. */
function showsEmptiness({ select }: Query): boolean {
  if (!select) return true;
  const { columns, groupBy = [], having, limit, limitParameter, offset, offsetParameter } = select;
  if (having || limit === 0 || offset || (limitParameter ?? offsetParameter) !== undefined) return false;
  const computed = columns.map(expressionOf);
  const isTotal = groupBy.length === 0 && computed.flatMap(partsOf).some(({ kind }) => kind === "aggregate");
  return (
    !isTotal ||
    computed.some((column) => column.kind === "aggregate" && column.operands.every(({ kind }) => kind === "input"))
  );
}
