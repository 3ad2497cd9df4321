import type { Atom, Comparison, Filter, Operator, Query } from "#hypergraph";
import { variablesOfBody } from "../problem/numbering.js";
import { countedVariables } from "../problem/select-list.js";
import type { PatternCatalog } from "./catalog.js";
import { filterParts } from "./describe.js";
import { type Pair, Pairs } from "./pairs.js";

/** A query, taken apart into its `!=` and `<` between variables, and all the rest. */
export interface Distinctions {
  readonly rest: Query;
  /** The variables that are not just a subquery's own, by number. */
  readonly counted: readonly number[];
  /** A name for each of those. */
  readonly names: readonly string[];
  /** The pairs that must differ, both ways. */
  readonly apart: Pairs;
  /** The pairs whose first must be less than their second, with all that follow from them. */
  readonly less: Pairs;
}

/** With `allDiffer`, every two variables are known to differ. */
export function distinctionsOf(query: Query, catalog: PatternCatalog, allDiffer = false): Distinctions {
  const { numberOf } = variablesOfBody(query);
  const names: string[] = [];
  for (const name of countedVariables(query)) names[numberOf(name)] ??= name;
  const lifted = query.atoms.map((atom) => withoutComparisons(atom, catalog));
  const comparisons = [...query.comparisons, ...lifted.flatMap(({ comparisons }) => comparisons)];

  const pairOf = ({ left, operator, right }: Comparison): Pair | undefined => {
    if (left.kind !== "variable" || right.kind !== "variable" || operator === "=") return undefined;
    const [first, second] = [numberOf(left.name), numberOf(right.name)];
    if (first === second || names[first] === undefined || names[second] === undefined) return undefined;
    return operator.startsWith(">") ? [second, first] : [first, second];
  };
  const pairsOf = (some: readonly Comparison[]) => some.map(pairOf).filter((pair) => pair !== undefined);
  const unequal = comparisons.filter((each) => each.operator === "!=" && pairOf(each));
  const declared = Pairs.bothWays(pairsOf(unequal));
  const strict = comparisons.filter((each) => {
    const pair = each.operator === "!=" ? undefined : pairOf(each);
    return pair && (!each.operator.endsWith("=") || allDiffer || declared.has(...pair));
  });
  const less = Pairs.closureOf(pairsOf(strict));
  const taken = new Set([...unequal, ...strict]);
  return {
    rest: {
      ...query,
      atoms: lifted.map(({ atom }) => atom),
      comparisons: comparisons.filter((each) => !taken.has(each)),
    },
    counted: names.flatMap((_, variable) => variable),
    names,
    apart: Pairs.bothWays([...declared.list, ...less.list]),
    less,
  };
}

/** SQL files a comparison between two columns of one table under its atom, even where both are variables. */
function withoutComparisons(atom: Atom, catalog: PatternCatalog): { atom: Atom; comparisons: Comparison[] } {
  const positions = catalog.positionsOf(atom);
  const { types } = catalog.tableOf(atom).shape;
  const [comparisons, filters]: [Comparison[], Filter[]] = [[], []];
  for (const filter of filterParts(atom.filter)) {
    const isComparison = filter.kind === "compareColumns" && filter.operator !== "=";
    const columns = isComparison ? [filter.column, filter.other].map((name) => catalog.positionOf(atom, name)) : [];
    const [left, right] = columns.map((column) => atom.terms[positions.indexOf(column)]);
    const [type, otherType] = columns.map((column) => types?.[column]);
    if (isComparison && left?.kind === "variable" && right?.kind === "variable" && type === otherType) {
      comparisons.push({ left, operator: filter.operator, right });
    } else filters.push(filter);
  }
  if (comparisons.length === 0) return { atom, comparisons };
  return { atom: { ...atom, filter: filters.length > 1 ? { kind: "and", filters } : filters[0] }, comparisons };
}

export function comparisonOf(names: readonly string[], [first, second]: Pair, operator: Operator): Comparison {
  const variable = (number: number) => ({ kind: "variable", name: names[number] ?? "" }) as const;
  return { left: variable(first), operator, right: variable(second) };
}
