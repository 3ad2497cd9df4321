import { isSubset, type Query, setOf, singleton } from "#hypergraph";
import type { Check, OuterScans, Relation } from "../contract/store.js";
import { type Body, Pending, predicateChecks, resolveBody } from "../problem/body.js";
import { linksOf } from "../problem/links.js";
import { type BoundAtom, type BoundQuery, COPY, productOfSizes, type Site } from "../problem/problem.js";
import { keepsDuplicates } from "../problem/select-list.js";
import { excludedBy } from "./negation.js";

/** What the store may spare itself when it reads the atoms. */
export interface Liberties {
  /** Relations may lack tuples that are in no answer. N still counts their rows. */
  readonly mayNarrow?: boolean;
  /** As in `Store.scan`. */
  readonly mayAssume?: boolean;
}

/** Reads whole relations, as statistics need them. It begins a new query in the store. */
export async function bindWhole<R extends Relation>(
  site: Site<R>,
  query: Query,
  liberties?: Liberties,
): Promise<BoundQuery<R>> {
  const body = await resolveBody(site.store, query);
  site.store.link?.(linksOf(body));
  return bind(site, body, liberties);
}

/** Reads a body's atoms, and answers its negations. */
export async function bind<R extends Relation>(
  site: Site<R>,
  body: Body,
  liberties: Liberties = {},
  outer?: OuterScans,
): Promise<BoundQuery<R>> {
  const { store } = site;
  const { query, variables, scans, types, facts } = body;
  const { numberOf } = variables;
  const vertices = [...variables.vertices];
  const repeats = keepsDuplicates(query);
  let free = setOf(query.head.map(numberOf));

  const own = scans.map(({ scan }) => scan);
  const leftOut = (liberties.mayNarrow && (own.length > 1 || outer) && (await store.narrow?.(own, outer))) || 0;
  const scanned: BoundAtom<R>[] = [];
  for (const { atom, scan } of scans) {
    const relation = await store.scan(scan, repeats && !atom.exists ? vertices.length : undefined, liberties.mayAssume);
    const copies = isSubset(singleton(vertices.length), relation.variables)
      ? `${COPY}${scanned.length + 1}`
      : undefined;
    if (copies) free |= singleton(vertices.push(copies) - 1);
    scanned.push({ atom, relation, copies });
  }

  const relations = scanned.map(({ relation }) => relation);
  const checks: Check<R>[] = predicateChecks(query, variables, types);
  let negatedBound = 0;
  for (const negation of body.negations) {
    const inner = await bind(
      site,
      negation.body,
      { mayNarrow: liberties.mayNarrow },
      { scans: own, keys: negation.keys },
    );
    const joined = [...inner.atoms, ...(inner.atoms.length > 1 ? scanned : [])];
    negatedBound = Math.max(negatedBound, inner.negatedBound, productOfSizes(joined));
    const excluded = await excludedBy(site, negation, inner, { relations, types });
    for (const relation of excluded.filter(({ size }) => size > 0))
      checks.push({ kind: "absent", variables: relation.variables, relation });
  }
  const pending = new Pending(store, body.conditions, checks);
  const atoms: BoundAtom<R>[] = [];
  for (const bound of scanned) atoms.push({ ...bound, relation: await pending.applyTo(bound.relation) });
  return {
    query,
    graph: { vertices, edges: [...relations.map(({ variables }) => variables), ...pending.edges], free },
    atoms,
    conditions: pending.conditions,
    checks: pending.checks,
    types,
    facts,
    hasTotalArithmetic: store.hasTotalArithmetic ?? false,
    N: atoms.reduce((sum, { relation }) => sum + relation.size, leftOut),
    isEmpty: body.isFalse || atoms.some(({ relation }) => relation.size === 0),
    negatedBound,
    numberOf,
  };
}
