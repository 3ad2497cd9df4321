import { type Expression, expressionOf, inputsOf, setOf, type VertexSet } from "#hypergraph";
import { type BoundQuery, countedVariables, isBareCount, isGrouped, type Relation } from "#planner";

/** How the number of a result's rows follows from the number of distinct values that some variables take together. */
export interface RowCount {
  readonly variables: VertexSet;
  /** If not, there may be fewer rows, as after HAVING. */
  readonly isExact: boolean;
  rowsFor(values: number): number;
}

/** As in a run, the answers of `SELECT COUNT(*)` are those that it counts, unless its one row is listed. */
export function rowCountOf(problem: BoundQuery<Relation>, lists: boolean, limit: number): RowCount {
  const { query, graph, numberOf } = problem;
  const { select } = query;
  const cut = (values: number) => Math.min(limit, Math.max(0, values - (select?.offset ?? 0)));
  if (!select) return { variables: graph.free, isExact: true, rowsFor: cut };

  const counted = graph.free | setOf(countedVariables(query).map(numberOf));
  if (isBareCount(select) && !lists) return { variables: counted, isExact: true, rowsFor: (values) => values };
  if (!isGrouped(select) && !select.distinct) return { variables: counted, isExact: true, rowsFor: cut };

  const keys: readonly Expression[] = isGrouped(select) ? (select.groupBy ?? []) : select.columns.map(expressionOf);
  const dropsGroups = isGrouped(select) && (select.having !== undefined || (select.distinct && keys.length > 0));
  return {
    variables: setOf(keys.flatMap(inputsOf).map(numberOf)),
    isExact: !dropsGroups && keys.every(({ kind }) => kind === "input"),
    // Without GROUP BY there is one group, even of nothing.
    rowsFor: keys.length === 0 ? () => cut(1) : cut,
  };
}
