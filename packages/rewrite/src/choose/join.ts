import { type Deadline, isSubset, membersOf, type Query, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import { type Meter, type Relation, type Store, scoped, type TraceNode } from "#planner";
import {
  entryAt,
  type PlanJoin,
  type PlanLeaf,
  type PlanNegation,
  type PlanNode,
  variablesOfAtom,
} from "../format/plan.js";
import { keysOf, type ShapedJoin } from "../shape/join.js";
import { type Costed, type Demand, LeafPlanner } from "./leaves.js";
import { assumedAtoms, measuredAtoms, numbersOf, type SizedAtoms } from "./relations.js";
import type { Extent } from "./sizes.js";
import { rehearsed } from "./splits.js";
import { GROUPING, PROBING, SOLVER_SECONDS, STORING } from "./thresholds.js";

/** Where planning takes place. Without a store there is no data. */
export interface PlanningSite {
  readonly meter: Meter;
  readonly store?: Store;
  /** Whether to measure the statistics of each leaf, which only its bounds need. */
  readonly wantsStatistics?: boolean;
}

/** The plans of one join. */
export interface JoinChoices {
  readonly best: Costed<PlanJoin>;
  /** The best without a split. */
  readonly single: Costed<PlanJoin>;
  /** One bag, whose order is left to the engine. It is for listing. */
  readonly plain: Costed<PlanJoin>;
}

/** A set of answers is carried up only if one atom holds it, since it would else widen every bag on its way. */
export function demandOfList(join: ShapedJoin, outputs: readonly string[], enough = Number.POSITIVE_INFINITY): Demand {
  const isLocal = join.atoms.some((atom) => outputs.every((variable) => variablesOfAtom(atom).includes(variable)));
  return !join.repeats && isLocal
    ? { way: "tally", outputs, carried: outputs, enough }
    : { way: "list", outputs, carried: [], enough };
}

export async function chooseJoin(join: ShapedJoin, demand: Demand, site: PlanningSite): Promise<JoinChoices> {
  const { store, meter } = site;
  const negations: PlanNegation[] = [];
  let negated = 0;
  for (const negation of join.negations) {
    const outputs = [...new Set(keysOf(negation).map(({ inner }) => inner))];
    const { best, plain } = await chooseJoin(negation.join, demandOfList(negation.join, outputs), site);
    const chosen = best.cost < plain.cost || meter.force.splits ? best : plain;
    negations.push({ ...negation, join: chosen.part });
    negated += chosen.cost;
  }
  const choose = async (atoms: SizedAtoms, within?: () => Promise<VertexSet[]>): Promise<JoinChoices> => {
    const { extents, sizes, problem } = atoms;
    const describes = site.wantsStatistics ? store : undefined;
    const leaves = new LeafPlanner(join, demand, { sizes, deadline: meter.deadline, within, describes });
    const plain = await leaves.plain(extents);
    const single = await leaves.leaf(extents, plain.answers);
    const tree = store && (await new Splitter(join, atoms, { store, meter }, leaves, plain.answers).tree());
    const { atoms: planned, conditions, nullable, repeats } = join;
    const joinOf = ({ part, cost }: Costed<PlanNode>, way = demand.way): Costed<PlanJoin> => ({
      part: {
        atoms: planned,
        conditions,
        negations,
        nullable,
        outputs: demand.outputs,
        repeats,
        way,
        N: problem?.N ?? null,
        tree: part,
      },
      cost,
    });
    const withNegations = ({ part, cost }: Costed<PlanNode>) => joinOf({ part, cost: cost + negated });
    return {
      best: withNegations(tree && (tree.cost < single.cost || meter.force.splits) ? tree : single),
      single: withNegations(single),
      plain: joinOf(plain, "list"),
    };
  };
  if (store) return scoped(store, async () => choose(await measuredAtoms(join, { store, meter })));
  let bags: Promise<VertexSet[]> | undefined;
  return choose(assumedAtoms(join), () => {
    bags ??= leastWidthBags(join, meter.deadline);
    return bags;
  });
}

/** Follows Jaguar's calls, and plans a leaf wherever they end. */
class Splitter {
  /** The atoms outside subqueries, by position. Only their keys divide the answers. */
  private readonly outer: readonly number[];

  constructor(
    private readonly join: ShapedJoin,
    private readonly atoms: SizedAtoms,
    private readonly site: { readonly store: Store; readonly meter: Meter },
    private readonly leaves: LeafPlanner,
    private readonly answers: number,
  ) {
    this.outer = [...join.atoms.keys()].filter((at) => !join.subqueries.some(({ atoms }) => atoms.includes(at)));
  }

  /** Undefined if Jaguar makes no split. */
  async tree(): Promise<Costed<PlanNode> | undefined> {
    const { extents, problem, sizes } = this.atoms;
    const outer = this.outer.map((at) => entryAt(extents, at));
    const shared = unionOf(
      outer.flatMap((one, at) => outer.slice(0, at).map((other) => one.variables & other.variables)),
    );
    if (!problem || problem.isEmpty) return undefined;
    const relations = extents.map(({ relation }, at) => (this.outer.includes(at) ? relation : undefined));
    const root = await rehearsed(
      this.site,
      problem,
      relations,
      shared & ~numbersOf(this.join, this.join.nullable),
      sizes,
    );
    return this.splitIn(root) && this.node(root, extents, this.answers);
  }

  /** The first split at or below a call. Its degrees are those of the atom that has most of the relation that was split. */
  private splitIn({
    step,
    children,
  }: TraceNode): (TraceSplit & { readonly children: readonly TraceNode[] }) | undefined {
    if (step.kind === "join") return children[0] && this.splitIn(children[0]);
    if (step.kind !== "split") return undefined;
    const [X = 0n, Y = 0n] = [step.violation.X, step.violation.Y].map((names) =>
      numbersOf(this.join, names.map(this.join.nameOf)),
    );
    const key = X & Y;
    const [widest] = this.outer
      .map((atom) => ({ atom, variables: entryAt(this.atoms.extents, atom).variables & Y }))
      .filter(({ variables }) => isSubset(key, variables) && variables !== key)
      .sort((one, other) => sizeOf(other.variables) - sizeOf(one.variables));
    return widest && { ...widest, key, threshold: Math.floor(step.threshold), children };
  }

  private async node(
    call: TraceNode | undefined,
    extents: readonly Extent[],
    answers: number,
  ): Promise<Costed<PlanNode>> {
    const { store } = this.site;
    const split = call && this.splitIn(call);
    const relation = split && entryAt(extents, split.atom).relation;
    if (!split || !relation) return scoped<Costed<PlanLeaf>>(store, () => this.leaves.leaf(extents, answers));

    const { key, atom, variables, threshold, children } = split;
    const { heavy: keys } = await store.splitByDegree(await store.project(relation, variables), key, threshold);
    const side = async (branch: "light" | "heavy") => {
      const parts: Extent[] = [];
      for (const extent of extents) parts.push(await this.restricted(extent, keys, branch));
      return this.node(
        children.find((child) => child.branch === branch),
        parts,
        answers / 2,
      );
    };
    const [light, heavy] = [await side("light"), await side("heavy")];
    const divided = extents.reduce((sum, extent) => sum + (isSubset(key, extent.variables) ? extent.tuples : 0), 0);
    const named = (set: VertexSet) => membersOf(set).map((variable) => entryAt(this.join.names, variable));
    return {
      part: {
        kind: "split",
        key: named(key),
        atom,
        variables: named(variables),
        threshold,
        heavyKeys: keys.size,
        light: light.part,
        heavy: heavy.part,
      },
      cost: light.cost + heavy.cost + 2 * GROUPING * relation.size + (2 * PROBING + STORING) * divided,
    };
  }

  private async restricted(extent: Extent, keys: Relation, branch: "light" | "heavy"): Promise<Extent> {
    const { store } = this.site;
    if (!extent.relation || !isSubset(keys.variables, extent.variables)) return extent;
    const relation = await (branch === "heavy"
      ? store.semijoin(extent.relation, keys)
      : store.where(extent.relation, [], [{ kind: "absent", variables: keys.variables, relation: keys }]));
    return { ...extent, relation, tuples: relation.size };
  }
}

interface TraceSplit {
  readonly key: VertexSet;
  readonly atom: number;
  readonly variables: VertexSet;
  readonly threshold: number;
}

/** A decomposition of least fractional hypertree width. */
async function leastWidthBags(join: ShapedJoin, deadline: Deadline): Promise<VertexSet[]> {
  const { name, atoms, comparisons, degrees, N } = join.query;
  const equalities = comparisons.filter(
    ({ left, operator, right }) => operator === "=" && left.kind === "variable" && right.kind === "variable",
  );
  const body: Query = { name, head: [], atoms, comparisons: equalities, degrees, N };
  const { decompose } = await import("#solver");
  const { bags } = await decompose(body, { timeout: Math.min(SOLVER_SECONDS, deadline.secondsLeft) });
  return bags.map((bag) => numbersOf(join, bag.map(join.nameOf)));
}
