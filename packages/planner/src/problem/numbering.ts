import { type Comparison, numberVariables, type Query, variablesIn } from "#hypergraph";
import type { Numbering } from "./scans.js";

/** A query's variables as numbers. Those that are compared as equal have one, which turns the comparison into a join. */
export interface Variables extends Numbering {
  /** The name of each number. */
  readonly vertices: readonly string[];
}

export function variablesOfBody(query: Query): Variables {
  const { vertices, numberOf } = numberVariables(query);
  return { vertices, numberOf, notNull: joinedOrCompared(query, numberOf) };
}

/** For a negated query: its head keeps the numbers that it has outside, and its own variables get new ones. */
export function variablesInside(query: Query, outer: Variables): Variables {
  // Two variables of the head cannot share a number, so an equality that would link them stays a comparison.
  const comparisons: Comparison[] = [];
  const head = [...new Set(query.head)];
  for (const comparison of query.comparisons) {
    const { numberOf } = numberVariables({ ...query, comparisons: [...comparisons, comparison] });
    if (new Set(head.map(numberOf)).size === head.length) comparisons.push(comparison);
  }
  const own = numberVariables({ ...query, comparisons });
  const numberOf = (name: string) => {
    const inherited = head.find((other) => own.numberOf(other) === own.numberOf(name));
    return inherited === undefined ? outer.vertices.length + own.numberOf(name) : outer.numberOf(inherited);
  };
  return { vertices: [...outer.vertices, ...own.vertices], numberOf, notNull: joinedOrCompared(query, numberOf) };
}

export function variablesMatchingNull({ atoms }: Pick<Query, "atoms">): string[] {
  return variablesIn(
    atoms.flatMap(({ terms }) => terms.filter((term) => term.kind === "variable" && term.matchesNull)),
  );
}

function joinedOrCompared({ atoms, comparisons }: Query, numberOf: Numbering["numberOf"]): Set<number> {
  const uses = atoms.flatMap((atom) => variablesIn(atom.terms)).map(numberOf);
  const nullable = variablesMatchingNull({ atoms }).map(numberOf);
  const joined = uses.filter((variable, at) => uses.indexOf(variable) < at && !nullable.includes(variable));
  return new Set([...joined, ...comparisons.flatMap(({ left, right }) => variablesIn([left, right])).map(numberOf)]);
}
