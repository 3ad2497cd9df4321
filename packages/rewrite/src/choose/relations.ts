import { type Atom, type Filter, type Query, setOf, singleton, tuplesOf } from "#hypergraph";
import { type BoundQuery, bindWhole, type Relation, type Site, surveyOf } from "#planner";
import { entryAt, variablesOfAtom } from "../format/plan.js";
import { isOpen } from "../shape/constants.js";
import type { ShapedJoin } from "../shape/join.js";
import { type Extent, SizeEstimator } from "./sizes.js";
import { ASSUMED_ROWS } from "./thresholds.js";

/** How large a join's atoms are, and how to tell that of what is made from them. */
export interface SizedAtoms {
  readonly extents: readonly Extent[];
  readonly sizes: SizeEstimator;
  /** With data. */
  readonly problem?: BoundQuery<Relation>;
}

export const numbersOf = ({ names }: ShapedJoin, variables: readonly string[]) =>
  setOf(variables.map((variable) => names.indexOf(variable)));

export function assumedAtoms(join: ShapedJoin): SizedAtoms {
  const keys = join.keys.flat();
  const domains = join.names.map((name) => ASSUMED_ROWS ** (keys.some((key) => `${key}` === name) ? 1 : 1 / 2));
  const extents = join.atoms.map((atom, at) => {
    const { size } = entryAt(join.query.atoms, entryAt(join.origins, at));
    const guess = size ? Math.min(tuplesOf(size, join.query.N ?? ASSUMED_ROWS), ASSUMED_ROWS ** 2) : ASSUMED_ROWS;
    return { variables: numbersOf(join, variablesOfAtom(atom)), tuples: guess, guess, isSet: atom.distinct };
  });
  return { extents, sizes: new SizeEstimator(domains) };
}

/** It begins a new query in the store. */
export async function measuredAtoms(join: ShapedJoin, site: Site<Relation>): Promise<SizedAtoms> {
  const { store } = site;
  const problem = await bindWhole(site, rowsOf(join.query), { mayAssume: true });
  const extents: Extent[] = [];
  for (const [at, atom] of join.atoms.entries()) {
    const variables = numbersOf(join, variablesOfAtom(atom));
    const { relation: rows } = entryAt(problem.atoms, entryAt(join.origins, at));
    const relation = atom.distinct ? await store.project(rows, variables) : rows;
    extents.push({ variables, relation, tuples: relation.size, guess: Math.max(1, relation.size) });
  }
  const domains: number[] = [];
  for (const variable of join.names.keys()) {
    const holders = extents.flatMap(({ relation, variables }) =>
      relation && variables & singleton(variable) ? relation : [],
    );
    const counts = [];
    for (const relation of holders) counts.push((await store.project(relation, singleton(variable))).size);
    domains.push(Math.max(...counts));
  }
  return {
    extents,
    problem,
    sizes: new SizeEstimator(domains, { store, survey: await surveyOf(store), types: problem.types }),
  };
}

/** The atoms with all their rows, and without what needs a parameter's value. Its variables keep their numbers. */
function rowsOf({ name, atoms, comparisons }: Query): Query {
  const isKnown = (part: object) => !("parameter" in part) || part.parameter === undefined;
  const isClosed = (filter: Filter): boolean =>
    "filters" in filter
      ? filter.filters.every(isClosed)
      : filter.kind === "not"
        ? isClosed(filter.filter)
        : isKnown(filter);
  const closed = ({ exists, size, filter, test, terms, ...atom }: Atom): Atom => {
    const filters = (filter?.kind === "and" ? filter.filters : filter ? [filter] : []).filter(isClosed);
    return {
      ...atom,
      terms: terms.map((term) => (isKnown(term) ? term : { kind: "unnamed" })),
      ...(filters.length > 0 && { filter: { kind: "and", filters } }),
      ...(test && !isOpen(test) && { test }),
    };
  };
  return {
    name,
    head: [],
    atoms: atoms.map(closed),
    comparisons: comparisons.filter(({ left, right }) => isKnown(left) && isKnown(right)),
    degrees: [],
    select: { columns: [{ kind: "count", name: "count" }], distinct: false },
  };
}
