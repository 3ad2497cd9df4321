import type { Filter, Query } from "#hypergraph";

/** A quick look, which spares most queries the loading of this folder: whether `!=` or `<` compares two variables. */
export function mayBePattern({ atoms, comparisons }: Query): boolean {
  const comparesColumns = (filter?: Filter): boolean =>
    filter?.kind === "and" ? filter.filters.some(comparesColumns) : filter?.kind === "compareColumns";
  return (
    comparisons.some(
      ({ left, operator, right }) => operator !== "=" && left.kind === "variable" && right.kind === "variable",
    ) || atoms.some(({ filter }) => comparesColumns(filter))
  );
}
