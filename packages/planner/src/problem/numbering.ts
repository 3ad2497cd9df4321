import { InputError, type Query, variablesIn, variablesOf } from "#hypergraph";
import type { Numbering } from "./scans.js";

/** A query's variables as numbers. */
export interface Variables extends Numbering {
  /** The name of each number. */
  readonly vertices: readonly string[];
}

/**
 * Variables that are compared as equal get one number, which turns the comparison into a join. The head of a negated
 * query keeps the numbers that it has in the `outer` one.
 */
export function numberVariables(query: Query, outer?: Variables): Variables {
  const names = variablesOf(query);
  const inherited = outer ? query.head : [];
  const leaderOf = new Map(names.map((name) => [name, name]));
  for (const { left, operator, right } of query.comparisons) {
    if (operator !== "=" || left.kind !== "variable" || right.kind !== "variable") continue;
    const [first = "", second = ""] = [leaderOf.get(left.name), leaderOf.get(right.name)];
    const [leader, merged] = inherited.includes(second) ? [second, first] : [first, second];
    if (inherited.includes(merged)) continue;
    for (const name of names) if (leaderOf.get(name) === merged) leaderOf.set(name, leader);
  }
  const own = [...new Set(leaderOf.values())].filter((name) => !inherited.includes(name));
  const vertices = [...(outer?.vertices ?? []), ...own];
  const numberOf = (name: string) => {
    const leader = leaderOf.get(name);
    if (leader === undefined) throw new InputError(`the variable ${name} is in no atom of the body`);
    return outer && inherited.includes(leader) ? outer.numberOf(leader) : vertices.lastIndexOf(leader);
  };
  const uses = [
    ...query.atoms.flatMap((atom) => variablesIn(atom.terms)),
    ...query.comparisons.flatMap(({ left, right }) => variablesIn([left, right])),
  ].map(numberOf);
  const notNull = new Set(uses.filter((variable, at) => uses.indexOf(variable) < at));
  return { vertices, numberOf, notNull };
}
