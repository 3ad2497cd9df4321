import { membersOf, type Query, sizeOf } from "#hypergraph";
import { bind } from "../bind/bind.js";
import type { GraphPattern } from "../contract/pattern.js";
import type { Relation } from "../contract/store.js";
import { resolveBody } from "../problem/body.js";
import type { BoundAtom, BoundQuery, Site } from "../problem/problem.js";
import type { Pattern } from "./pattern.js";
import { Symmetries } from "./symmetries.js";

/** Binds one of a pattern's queries. Merging variables can make two edges the same, and one is then left out. */
export async function bindPattern<R extends Relation>(
  site: Site<R>,
  { catalog }: Pattern,
  query: Query,
): Promise<BoundQuery<R>> {
  const problem = await bind(site, await resolveBody(site.store, query), { mayNarrow: true });
  const edgeOf = ({ atom, copies }: BoundAtom<R>): string | undefined => {
    const { id, isUndirected } = catalog.tableOf(atom);
    const ends = catalog.endsOf(atom);
    if (!ends || copies || atom.filter || atom.test || atom.terms.some(({ kind }) => kind === "constant"))
      return undefined;
    const positions = catalog.positionsOf(atom);
    const terms = ends.map((end) => atom.terms[positions.indexOf(end)]);
    const variables = terms.map((term) => (term?.kind === "variable" ? problem.numberOf(term.name) : -1));
    return `${id} ${ends} ${isUndirected && ends[1] === 1 ? variables.sort() : variables}`;
  };
  const edges = problem.atoms.map(edgeOf);
  return { ...problem, atoms: problem.atoms.filter((_, at) => !edges[at] || edges.indexOf(edges[at]) === at) };
}

/** Undefined if the pattern is more than a graph with `!=` and `<`. The problem has only the comparisons inside atoms. */
export function graphOf<R extends Relation>(pattern: Pattern, problem: BoundQuery<R>): GraphPattern<R> | undefined {
  const { atoms, conditions, checks, types } = problem;
  const { roles, apart, adjacent, parts } = pattern;
  const absent = checks.flatMap((check) =>
    check.kind === "absent" && sizeOf(check.variables) === 2 ? check.relation : [],
  );
  const [order, ...otherOrders] = new Set(membersOf(parts.less.variables).map((variable) => types[variable]));
  const hasOnlyEdges = atoms.every(({ relation, copies }) => !copies && sizeOf(relation.variables) <= 2);
  if (!hasOnlyEdges || conditions.length + otherOrders.length > 0 || absent.length < checks.length) return undefined;
  const symmetries = new Symmetries(pattern.structure());
  return {
    roles,
    relations: atoms.map(({ relation }) => relation),
    absent,
    order,
    isApart: (one, other) => apart.has(one, other),
    isLess: (one, other) => parts.less.has(one, other) && !adjacent.has(one, other),
    orbit: (variable, fixed) => symmetries.orbit(variable, fixed),
  };
}
