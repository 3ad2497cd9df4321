import { type Atom, type Filter, indexOfName, type Query } from "#hypergraph";

/** A quick look, which spares most queries the loading of `patterns`: whether `!=` or `<` compares two variables. */
export function mayBePattern({ atoms, comparisons }: Query): boolean {
  const comparesVariables = ({ filter, columns }: Atom) =>
    comparedColumns(filter ? [filter] : []).some(
      ({ column, other }) => !columns || [column, other].every((name) => indexOfName(columns, name) >= 0),
    );
  const matchesNulls = atoms.some(({ terms }) => terms.some((term) => term.kind === "variable" && term.matchesNull));
  return (
    !matchesNulls &&
    (comparisons.some(
      ({ left, operator, right }) => operator !== "=" && left.kind === "variable" && right.kind === "variable",
    ) ||
      atoms.some(comparesVariables))
  );
}

/** The comparisons of two columns that every row must pass. */
export function comparedColumns<Column>(
  filters: readonly Filter<Column>[],
): (Filter<Column> & { kind: "compareColumns" })[] {
  return filters.flatMap((filter) =>
    filter.kind === "and" ? comparedColumns(filter.filters) : filter.kind === "compareColumns" ? filter : [],
  );
}
