import {
  type Expression,
  inputsOf,
  partsOf,
  type Query,
  rewritten,
  setOf,
  variablesIn,
  variablesOf,
} from "#hypergraph";
import { expressionsOf, planElimination, type RunOptions } from "#planner";

/**
 * Whether the run only joins and counts the atoms' rows, and never splits, projects or measures them. That is so for an
 * acyclic query that has no condition across atoms, and whose groups and measures each lie in one atom.
 */
export function isOnePass(query: Query, { algorithm, match = "any" }: RunOptions): boolean {
  const { select, atoms, comparisons, predicates, negations, degrees, norms, moments, derived } = query;
  if (!select || algorithm === "paper" || match !== "any" || atoms.some(({ exists }) => exists)) return false;
  if ([predicates, negations, degrees, norms, moments, derived].some((list) => list?.length)) return false;
  if (comparisons.some(({ left, right }) => variablesIn([left, right]).length > 1)) return false;

  const edges = atoms.map(({ terms }) => variablesIn(terms));
  const isInOneAtom = (names: readonly string[]) => edges.some((edge) => names.every((name) => edge.includes(name)));
  const read = expressionsOf(select);
  const aggregates = read.flatMap(partsOf).filter((part) => part.kind === "aggregate");
  if (aggregates.length > 0 || select.groupBy?.length) {
    const groups = read.flatMap((expression) => inputsOf(withoutMeasures(expression)));
    if (![groups, ...aggregates.map(inputsOf)].every(isInOneAtom)) return false;
  }

  const names = variablesOf(query);
  const relations = edges.map((edge) => ({ variables: setOf(edge.map((name) => names.indexOf(name))), size: 1 }));
  return planElimination(relations, [], setOf(names.keys()), { distinct: () => 1, agreement: () => 1 }).cost === 0;
}

/** What is left is computed from the groups. */
function withoutMeasures(expression: Expression): Expression {
  return rewritten(expression, (part) =>
    part.kind === "aggregate" && !part.distinct ? { kind: "constant", value: null } : undefined,
  );
}
