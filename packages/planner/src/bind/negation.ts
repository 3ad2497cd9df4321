import { call, input, isSubset, singleton, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import type { Relation, Store, VariableTypes } from "../contract/store.js";
import { searchByJaguar } from "../jaguar/jaguar.js";
import { Trace } from "../jaguar/trace.js";
import { checkOf, type ResolvedNegation } from "../problem/body.js";
import type { BoundAtom, BoundQuery, Site } from "../problem/problem.js";

/** The body that a negation stands in. */
export interface Outer<R extends Relation> {
  readonly relations: readonly R[];
  readonly types: VariableTypes;
}

/** The relations that the outer body's answers must be absent from. `inner` is the negated query, bound. */
export async function excludedBy<R extends Relation>(
  site: Site<R>,
  { keys, compared }: ResolvedNegation,
  inner: BoundQuery<R>,
  outer: Outer<R>,
): Promise<R[]> {
  const { store } = site;
  const answers = await answersOf(site, await restricted(store, inner, keys, outer.relations));
  if (!answers || compared === undefined) return answers ? [answers] : [];

  // NOT IN also fails on a null in the list, and on a null beside a list that is not empty.
  const nullsOf = (relation: R) => store.where(relation, [], [checkOf(call("is null", input(compared)), outer.types)]);
  const excluded = [answers, await store.project(await nullsOf(answers), keys)];
  const home = outer.relations.find(({ variables }) => isSubset(singleton(compared), variables));
  if (!home || isSubset(singleton(compared), keys)) return excluded;
  const outerNull = await store.project(await nullsOf(home), singleton(compared));
  return [...excluded, await store.join(await store.project(answers, keys), outerNull)];
}

/**
 * The negated query, for the keys that the outer body asks about. Keys that lie in different atoms could make all pairs,
 * so the outer atoms that tie them together join in.
 */
async function restricted<R extends Relation>(
  store: Store<R>,
  inner: BoundQuery<R>,
  keys: VertexSet,
  outer: readonly R[],
): Promise<BoundQuery<R>> {
  if (inner.atoms.length < 2 || inner.isEmpty) return inner;
  const atoms: BoundAtom<R>[] = [];
  for (const bound of inner.atoms) {
    let { relation } = bound;
    for (const other of outer) {
      const shared = relation.variables & other.variables & keys;
      if (shared !== 0n) relation = await store.semijoin(relation, await store.project(other, shared));
    }
    atoms.push({ ...bound, relation });
  }
  const isEmpty = [...outer, ...atoms.map(({ relation }) => relation)].some(({ size }) => size === 0);
  const hasKeys = ({ variables }: Relation) => isSubset(keys, variables);
  const [first] = atoms;
  if (!first || isEmpty || atoms.some(({ relation }) => hasKeys(relation))) return { ...inner, atoms, isEmpty };

  const whole = outer.find(hasKeys);
  const ties: R[] = [];
  for (const relation of whole ? [whole] : outer) {
    const others = whole ? 0n : unionOf(outer.filter((other) => other !== relation).map(({ variables }) => variables));
    // NOT IN must see every value of the variable that it compares.
    const kept = relation.variables & (keys | (others & ~inner.graph.free));
    if (sizeOf(kept) > 1) ties.push(await store.project(relation, kept));
  }
  return {
    ...inner,
    atoms: [...atoms, ...ties.map((relation) => ({ atom: first.atom, relation }))],
    graph: { ...inner.graph, edges: [...inner.graph.edges, ...ties.map(({ variables }) => variables)] },
    N: ties.reduce((sum, { size }) => sum + size, inner.N),
  };
}

/** Undefined if there is none. */
async function answersOf<R extends Relation>(
  { store, meter }: Site<R>,
  problem: BoundQuery<R>,
): Promise<R | undefined> {
  const { free } = problem.graph;
  const [first, second] = problem.atoms;
  if (problem.isEmpty || !first) return undefined;
  if (!second) return store.project(first.relation, free);
  const trace = new Trace();
  const wanted = { list: free !== 0n, limit: free === 0n ? 1 : Number.MAX_SAFE_INTEGER };
  const { leaves } = await searchByJaguar({ store, meter, problem, trace, root: trace.root }, wanted);
  if (leaves.length === 0) return undefined;
  return free === 0n ? store.project(first.relation, free) : store.gather(leaves, free);
}
