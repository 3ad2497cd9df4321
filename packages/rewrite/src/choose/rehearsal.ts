import { unionOf, type VertexSet } from "#hypergraph";
import {
  type BoundQuery,
  type Call,
  Jaguar,
  type Leaf,
  type Relation,
  Search,
  type Site,
  scoped,
  Trace,
  type TraceNode,
} from "#planner";
import { Contraction } from "./contraction.js";
import type { SizeEstimator } from "./sizes.js";
import { FORCED_EPSILON, MOST_CALLS } from "./thresholds.js";

const ALL = Number.POSITIVE_INFINITY;

/** A search whose leaves are weighed and not run, as an engine with joins of pairs would run them. */
class Rehearsal extends Search<Relation, Leaf> {
  constructor(
    site: Site<Relation>,
    problem: BoundQuery<Relation>,
    private readonly sizes: SizeEstimator,
  ) {
    const trace = new Trace();
    super({ ...site, problem, trace, root: trace.root }, { list: false, limit: ALL });
  }

  override async finish(relations: readonly Relation[], budget: number, call?: Call): Promise<boolean> {
    const { store, meter, trace } = this.context;
    const inputs = relations.map((relation, atom) => {
      return { atom, relation, variables: relation.variables, tuples: relation.size, guess: relation.size };
    });
    const contraction = new Contraction({
      sizes: this.sizes,
      deadline: meter.deadline,
      budget: meter.force.splits ? 0 : budget,
    });
    const fits =
      budget === ALL ||
      trace.nodes > MOST_CALLS ||
      (await scoped(store, () => contraction.contract({ inputs, tests: [], carried: 0n }))) !== undefined;
    if (fits && call) trace.finished(call, []);
    return fits;
  }
}

/**
 * The calls that Jaguar makes to count the join of some relations, on the variables that join them. A count splits only
 * on keys that an atom holds, so its leaves share no answer, and serve every select list.
 */
export async function rehearsed(
  site: Site<Relation>,
  problem: BoundQuery<Relation>,
  relations: readonly (Relation | undefined)[],
  joining: VertexSet,
  sizes: SizeEstimator,
): Promise<TraceNode> {
  const atoms = [];
  for (const [at, bound] of problem.atoms.entries()) {
    const relation = relations[at];
    const variables = (relation?.variables ?? 0n) & joining;
    if (relation && variables !== 0n)
      atoms.push({ atom: bound.atom, relation: await site.store.project(relation, variables) });
  }
  const edges = atoms.map(({ relation }) => relation.variables);
  const graph = { ...problem.graph, edges, free: unionOf(edges) };
  const search = new Rehearsal(site, { ...problem, atoms, graph, conditions: [], checks: [] }, sizes);
  if (atoms.length > 2) await new Jaguar(search, site.meter.force.splits ? FORCED_EPSILON : undefined).run([]);
  return search.context.root;
}
