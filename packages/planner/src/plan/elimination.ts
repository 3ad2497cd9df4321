import { type Deadline, isOrdering, isSubset, membersOf, setOf, type VertexSet } from "#hypergraph";
import type { Condition, Relation } from "../contract/store.js";
import { bagsOf, type NextBag, type PlanFactor, type RestOfQuery, type Roles, variablesOfEdges } from "./bags.js";
import { earsOf } from "./ears.js";
import { cheapest, type Degrees } from "./estimate.js";
import { type Move, moveFor, scanning } from "./moves.js";
import type { Checked, Plan } from "./step.js";
import { MOST_TRIALS, PLANNING_COST, STORING_COST } from "./thresholds.js";

export interface PlanOptions<C extends Checked> {
  /** Each goes to one step, whose bag holds its variables. */
  readonly checks?: readonly C[];
  /** Free variables that are never eliminated. The last step keeps just these. */
  readonly groups?: VertexSet;
  /** Those of them by which the last step should begin, so that its groups need no hashing. */
  readonly clusters?: VertexSet;
}

type PlanningRequest<C extends Checked> = [
  relations: readonly Relation[],
  conditions: readonly Condition[],
  free: VertexSet,
  degrees: Degrees,
  options?: PlanOptions<C>,
];

/** A plan in the making: its steps, and what they have not yet taken in. */
interface PlanDraft<C extends Checked> extends Plan<C>, RestOfQuery<C> {}

/** Work that yields wherever it may be paused. */
type Planning<Result> = Generator<void, Result>;

/**
 * Chooses a free-connex decomposition and its loops by eliminating variables, the bound ones first. Acyclic parts go
 * without a look at the data. For the rest, each variable is tried as the anchor, along which messages stream.
 */
export function planElimination<C extends Checked = never>(...request: PlanningRequest<C>): Plan<C> {
  for (const work = planning(...request); ; ) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** The same plan, with pauses. A query of hundreds of atoms takes seconds to plan. */
export async function planWithin<C extends Checked = never>(deadline: Deadline, ...request: PlanningRequest<C>) {
  for (const work = planning(...request); ; ) {
    const { done, value } = work.next();
    if (done) return value;
    if (deadline.wantsPause) await deadline.pause();
  }
}

function* planning<C extends Checked>(...request: PlanningRequest<C>): Planning<Plan<C>> {
  const [given, conditions, free, degrees, { checks = [], groups = 0n, clusters = 0n } = {}] = request;
  const relations = factorsOf<C>(given);
  const planner = new Planner(
    relations,
    { free: new Set(membersOf(free)), groups: membersOf(groups), clusters },
    degrees,
  );
  const restrictions = [
    ...conditions.map((condition) => {
      const variables = [...new Set([condition.left, condition.right])];
      return { variables, ranged: isOrdering(condition.operator) ? variables : [], condition };
    }),
    ...checks.map((check) => ({
      variables: membersOf(check.variables),
      ranged: [...(check.rises?.keys() ?? [])],
      check,
    })),
  ];
  const core = yield* planner.withoutEars({ steps: [], cost: 0, factors: relations, restrictions });
  return planner.closed(yield* planner.cheapestFrom(core));
}

function factorsOf<C extends Checked>(relations: readonly Relation[]): PlanFactor<C>[] {
  return relations.map((relation, input) => {
    const variables = membersOf(relation.variables);
    return { input, variables, size: relation.size, origins: variables.map(() => input) };
  });
}

class Planner<C extends Checked> {
  constructor(
    private readonly relations: readonly PlanFactor<C>[],
    private readonly roles: Roles,
    private readonly degrees: Degrees,
  ) {}

  *withoutEars(start: PlanDraft<C>): Planning<PlanDraft<C>> {
    const [free, groups] = [setOf(this.roles.free), setOf(this.roles.groups)];
    for (let plan = start; ; yield) {
      const relations = plan.factors.map(({ variables, size }) => ({ variables: setOf(variables), size }));
      const [ear] = earsOf(
        relations,
        plan.restrictions.map(({ variables }) => setOf(variables)),
        free,
        groups,
      );
      const cover = plan.factors[ear?.cover ?? -1];
      if (!ear || !cover) return plan;
      const isInside = ({ variables }: { readonly variables: readonly number[] }) =>
        variables.length > 0 && variables.every((variable) => cover.variables.includes(variable));
      const [factors, restrictions] = [plan.factors.filter(isInside), plan.restrictions.filter(isInside)];
      const bag = { variables: cover.variables, kept: membersOf(ear.kept), factors, restrictions, exists: ear.exists };
      plan = { ...after(plan, scanning(bag, cover)), cost: 0 };
    }
  }

  *cheapestFrom(core: PlanDraft<C>): Planning<PlanDraft<C>> {
    if (bagsOf(core, this.roles).length === 0) return core;
    const variables = variablesOfEdges(core.factors);
    const fewestValues = new Map<number, number>();
    for (const { variables, origins } of core.factors) {
      for (const [at, variable] of variables.entries()) {
        const values = this.degrees.distinct(origins[at] ?? 0, variable);
        fewestValues.set(variable, Math.min(values, fewestValues.get(variable) ?? values));
      }
      yield;
    }
    // Around a group, every message is as narrow as for a plain count.
    const promise = (variable: number) =>
      this.roles.groups.includes(variable) ? 0 : (fewestValues.get(variable) ?? 0);
    const anchors = variables
      .sort((a, b) => promise(a) - promise(b))
      .slice(0, Math.ceil(MOST_TRIALS / variables.length));
    const trials = [true, false].flatMap((onlyAnchored) => anchors.map((anchor) => ({ anchor, onlyAnchored })));
    let best: PlanDraft<C> | undefined;
    for (const [done, { anchor, onlyAnchored }] of trials.entries()) {
      if (best && best.cost < done * variables.length * PLANNING_COST) break;
      best = (yield* this.around(core, anchor, onlyAnchored, best?.cost)) ?? best;
    }
    return best ?? core;
  }

  /** Multiplies in the counts of the parts that share no variable, so that one message over the groups is left. */
  closed(plan: PlanDraft<C>): Plan<C> {
    const { factors, restrictions } = plan;
    const cover = factors.find(({ variables }) => variables.length > 0) ?? factors[0];
    if (!cover || (factors.length === 1 && restrictions.length === 0 && typeof cover.input !== "number")) return plan;
    const bag: NextBag<C> = { variables: cover.variables, kept: cover.variables, factors, restrictions, exists: false };
    return { ...after(plan, scanning(bag, cover)), cost: plan.cost };
  }

  /**
   * Takes the cheapest bag again and again, and gives up once the plan costs as much as `toBeat`. With `onlyAnchored`,
   * bags that hold the anchor go first. Without, a cheap bag now may force a dear one later.
   */
  private *around(core: PlanDraft<C>, anchor: number, onlyAnchored: boolean, toBeat?: number) {
    const { relations, roles, degrees } = this;
    let plan = core;
    for (let bags = bagsOf(plan, roles, anchor); bags.length > 0; bags = bagsOf(plan, roles, anchor)) {
      const preferred = bags.filter(({ variables, cover }) => onlyAnchored && (cover || variables.includes(anchor)));
      const moves: Move<C>[] = [];
      for (const bag of preferred.length > 0 ? preferred : bags) {
        moves.push(moveFor(bag, { relations, factors: plan.factors, degrees, anchor }));
        yield;
      }
      plan = after(plan, cheapest(moves));
      if (toBeat !== undefined && plan.cost >= toBeat) return undefined;
    }
    const last = plan.steps.at(-1);
    const isHashed = last && roles.clusters !== 0n && !isSubset(setOf(last.variables.slice(0, 1)), roles.clusters);
    const cost = plan.cost + (isHashed ? last.estimate.message * STORING_COST : 0);
    return toBeat !== undefined && cost >= toBeat ? undefined : { ...plan, cost };
  }
}

function after<C extends Checked>(plan: PlanDraft<C>, { bag, message }: Move<C>): PlanDraft<C> {
  return {
    steps: [...plan.steps, message.input],
    cost: plan.cost + message.input.estimate.cost,
    factors: [...plan.factors.filter((factor) => !bag.factors.includes(factor)), message],
    restrictions: plan.restrictions.filter((restriction) => !bag.restrictions.includes(restriction)),
  };
}
