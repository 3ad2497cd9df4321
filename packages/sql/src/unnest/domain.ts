import type { Place } from "#hypergraph";
import { conjunctsOf, usesOf } from "../resolve/conjuncts.js";
import {
  type ColumnFormula,
  emptyBody,
  type FromWhere,
  input,
  outerColumns,
  type ResolvedSelect,
  selecting,
  type TableUse,
  type UsedColumn,
} from "../resolve/selection.js";

/**
 * The values that some columns take together in a join, each once. Unless it `isExact`, it may have more of them, and
 * then leaves out the tables that neither tie the columns together nor narrow them. `bodies` are the join and those that
 * it is negated in. What their subqueries would add does not count.
 */
export function domainOf(
  keys: readonly UsedColumn[],
  bodies: readonly FromWhere[],
  isExact: boolean,
  place: Place,
): ResolvedSelect {
  const all = bodies.flatMap(({ uses }) => uses);
  const within = (uses: readonly TableUse[]) => (formula: ColumnFormula) =>
    usesOf(formula).every((use) => uses.includes(use));
  const conditions = bodies.flatMap((body) => body.conditions.flatMap(conjunctsOf)).filter(within(all));
  const identities = bodies.flatMap((body) => body.identities).filter((pair) => pair.every(within(all)));
  const uses = isExact ? all : usesNeeded(all, new Set(keys.map(({ use }) => use)), conditions, identities);
  const negations = (isExact ? bodies.flatMap((body) => body.negations) : []).filter(
    ({ body, compared }) => body.subqueries.length === 0 && outerColumns(body, compared).map(input).every(within(uses)),
  );
  const body = {
    ...emptyBody(),
    uses,
    conditions: conditions.filter(within(uses)),
    identities: identities.filter((pair) => pair.every(within(uses))),
    negations,
  };
  return { ...selecting(body, keys.map(input), place), distinct: true };
}

function usesNeeded(
  all: readonly TableUse[],
  holders: ReadonlySet<TableUse>,
  conditions: readonly ColumnFormula[],
  identities: FromWhere["identities"],
): TableUse[] {
  const equalities = conditions.filter((part) => part.kind === "call" && part.name === "=").map(usesOf);
  const links = [...equalities, ...identities.map((pair) => pair.flatMap(usesOf))].filter(({ length }) => length === 2);
  const filtered = conditions.map(usesOf).flatMap((uses) => (uses.length === 1 ? uses : []));
  const narrowing = filtered.some((use) => holders.has(use))
    ? []
    : [...reached(holders, equalities)].filter((use) => filtered.includes(use));
  const needed = [...holders, ...narrowing];
  const staysConnected = (uses: readonly TableUse[]) => {
    const component = reached(
      needed.slice(0, 1),
      links.filter((link) => link.every((use) => uses.includes(use))),
    );
    return needed.every((use) => component.has(use));
  };
  let kept = [...all];
  for (const use of all.filter((each) => !needed.includes(each))) {
    const fewer = kept.filter((other) => other !== use);
    if (staysConnected(fewer)) kept = fewer;
  }
  return kept;
}

function reached(start: Iterable<TableUse>, links: readonly (readonly TableUse[])[]): Set<TableUse> {
  const found = new Set(start);
  for (const use of found) for (const link of links) if (link.includes(use)) for (const other of link) found.add(other);
  return found;
}
