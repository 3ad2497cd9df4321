import type { Deadline, Query, VertexSet } from "#hypergraph";
import { cheapest, type Meter, type Store, scoped } from "#planner";
import { keysOf, type PlanJoin, type PlanNegation, type PlanNode, variablesOfAtom } from "../format/plan.js";
import type { ShapedJoin } from "../shape/join.js";
import { type Costed, type LeafDemand, LeafPlanner } from "./leaves.js";
import { assumedAtoms, measuredAtoms, numbersOf, type SizedAtoms } from "./relations.js";
import { Splitter } from "./splitter.js";
import { SOLVER_SECONDS } from "./thresholds.js";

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
export function demandOfList(
  join: ShapedJoin,
  outputs: readonly string[],
  enough = Number.POSITIVE_INFINITY,
): LeafDemand {
  const isLocal = join.atoms.some((atom) => outputs.every((variable) => variablesOfAtom(atom).includes(variable)));
  return !join.repeats && isLocal
    ? { way: "tally", outputs, carried: outputs, enough }
    : { way: "list", outputs, carried: [], enough };
}

export async function chooseJoin(join: ShapedJoin, demand: LeafDemand, site: PlanningSite): Promise<JoinChoices> {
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
    const rules = { sizes, deadline: meter.deadline, within, describes };
    const leaves = new LeafPlanner(join, demand, rules);
    const plain = await leaves.plain(extents);
    const single = await leaves.leaf(extents, plain.answers);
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
    const choices = [joinOf(single)];
    const splitter = store && new Splitter(join, atoms, { store, meter });
    const calls = await splitter?.calls();
    if (splitter && calls) {
      if (meter.force.splits) choices.pop();
      choices.push(joinOf(await splitter.node(calls, leaves, plain.answers)));
      // Splits make the bare join small. Where bags must carry more than that, listing it first may be cheaper.
      if (demand.carried.length + conditions.length + negations.length > 0) {
        const listing = new LeafPlanner(join, { ...demand, way: "list", carried: [], defers: true }, rules);
        choices.push(joinOf(await splitter.node(calls, listing, (await listing.plain(extents)).answers), "list"));
      }
    }
    const withNegations = ({ part, cost }: Costed<PlanJoin>) => ({ part, cost: cost + negated });
    return {
      best: withNegations(cheapest(choices)),
      single: withNegations(joinOf(single)),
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
