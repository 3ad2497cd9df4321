import { type Deadline, isOrdering, membersOf, type VertexSet } from "#hypergraph";
import type { Condition, Relation } from "../contract/store.js";
import { type Bag, bagsOf, type Factor, type Rest, type Roles, variablesOf } from "./bags.js";
import { cheapest, type Degrees } from "./estimate.js";
import { type Move, moveFor, scanning } from "./moves.js";
import type { Checked, Plan } from "./step.js";

// Weighing one elimination takes about as long as this many steps. Planning stops once it has cost what running would.
const PLANNING_COST = 50_000;
// Anchors tried times variables, which keeps planning a large query short.
const MOST_TRIALS = 64;

export interface PlanOptions<C extends Checked> {
  /** Each goes to one step, whose bag holds its variables. */
  readonly checks?: readonly C[];
  /** Free variables that are never eliminated. The last step keeps just these. */
  readonly groups?: VertexSet;
}

type Request<C extends Checked> = [
  relations: readonly Relation[],
  conditions: readonly Condition[],
  free: VertexSet,
  degrees: Degrees,
  options?: PlanOptions<C>,
];

/** A plan in the making: its steps, and what they have not yet taken in. */
interface Draft<C extends Checked> extends Plan<C>, Rest<C> {}

/** Work that yields wherever it may be paused. */
type Planning<Result> = Generator<void, Result>;

/**
 * Chooses a free-connex decomposition and its loops by eliminating variables, the bound ones first. Acyclic parts go
 * without a look at the data. For the rest, each variable is tried as the anchor, along which messages stream.
 */
export function planElimination<C extends Checked = never>(...request: Request<C>): Plan<C> {
  for (const work = planning(...request); ; ) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** The same plan, with pauses. A query of hundreds of atoms takes seconds to plan. */
export async function planWithin<C extends Checked = never>(deadline: Deadline, ...request: Request<C>) {
  for (const work = planning(...request); ; ) {
    const { done, value } = work.next();
    if (done) return value;
    if (deadline.wantsPause) await deadline.pause();
  }
}

function* planning<C extends Checked>(...request: Request<C>): Planning<Plan<C>> {
  const [given, conditions, free, degrees, { checks = [], groups = 0n } = {}] = request;
  const relations = factorsOf<C>(given);
  const planner = new Planner(relations, { free: new Set(membersOf(free)), groups: membersOf(groups) }, degrees);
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

function factorsOf<C extends Checked>(relations: readonly Relation[]): Factor<C>[] {
  return relations.map((relation, input) => {
    const variables = membersOf(relation.variables);
    return { input, variables, size: relation.size, origins: variables.map(() => input) };
  });
}

class Planner<C extends Checked> {
  constructor(
    private readonly relations: readonly Factor<C>[],
    private readonly roles: Roles,
    private readonly degrees: Degrees,
  ) {}

  /** Narrow messages go first: a wide table then takes them all in, in one pass. */
  *withoutEars(start: Draft<C>): Planning<Draft<C>> {
    for (let plan = start; ; yield) {
      const ears = bagsOf(plan, this.roles).flatMap((bag) => (bag.cover ? { bag, cover: bag.cover } : []));
      const [ear] = ears.sort((a, b) => a.bag.kept.length - b.bag.kept.length || a.cover.size - b.cover.size);
      if (!ear) return plan;
      plan = { ...after(plan, scanning(ear.bag, ear.cover)), cost: 0 };
    }
  }

  *cheapestFrom(core: Draft<C>): Planning<Draft<C>> {
    if (bagsOf(core, this.roles).length === 0) return core;
    const variables = variablesOf(core.factors);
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
    let best: Draft<C> | undefined;
    for (const [done, { anchor, onlyAnchored }] of trials.entries()) {
      if (best && best.cost < done * variables.length * PLANNING_COST) break;
      best = (yield* this.around(core, anchor, onlyAnchored, best?.cost)) ?? best;
    }
    return best ?? core;
  }

  /** Multiplies in the counts of the parts that share no variable, so that one message over the groups is left. */
  closed(plan: Draft<C>): Plan<C> {
    const { factors, restrictions } = plan;
    const cover = factors.find(({ variables }) => variables.length > 0) ?? factors[0];
    if (!cover || (factors.length === 1 && restrictions.length === 0 && typeof cover.input !== "number")) return plan;
    const bag: Bag<C> = { variables: cover.variables, kept: cover.variables, factors, restrictions, exists: false };
    return { ...after(plan, scanning(bag, cover)), cost: plan.cost };
  }

  /**
   * Takes the cheapest bag again and again, and gives up once the plan costs as much as `toBeat`. With `onlyAnchored`,
   * bags that hold the anchor go first. Without, a cheap bag now may force a dear one later.
   */
  private *around(core: Draft<C>, anchor: number, onlyAnchored: boolean, toBeat?: number) {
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
    return plan;
  }
}

function after<C extends Checked>(plan: Draft<C>, { bag, message }: Move<C>): Draft<C> {
  return {
    steps: [...plan.steps, message.input],
    cost: plan.cost + message.input.estimate.cost,
    factors: [...plan.factors.filter((factor) => !bag.factors.includes(factor)), message],
    restrictions: plan.restrictions.filter((restriction) => !bag.restrictions.includes(restriction)),
  };
}
