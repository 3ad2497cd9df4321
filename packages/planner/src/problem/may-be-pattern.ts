import { type Atom, allAtomsOf, type Filter, indexOfName, type Query } from "#hypergraph";
import { variablesMatchingNull } from "./numbering.js";
import { keepsDuplicates } from "./select-list.js";

/** A quick look, which spares most queries the loading of `patterns`: whether `!=` or `<` compares two variables. */
export function mayBePattern(query: Query): boolean {
  const { atoms, comparisons } = query;
  // A pipeline counts the pairs of two tables' rows as fast, and need not look for their repeats.
  if (atoms.length <= 2 && keepsDuplicates(query)) return false;
  const comparesVariables = ({ filter, columns }: Atom) =>
    comparedColumns(filter ? [filter] : []).some(
      ({ column, other }) => !columns || [column, other].every((name) => indexOfName(columns, name) >= 0),
    );
  const matchesNulls = variablesMatchingNull({ atoms: allAtomsOf(query) }).length > 0;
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
