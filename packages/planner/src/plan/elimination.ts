import { membersOf, type VertexSet } from "#hypergraph";
import type { Condition, Relation } from "../contract/store.js";
import { cheapest, cheapestLoops, type Degrees, EVEN, type Sketch } from "./estimate.js";
import { type Input, type Plan, type Step, streamsAlong } from "./step.js";

// Storing and indexing a tuple takes about as long as this many streamed steps.
const STORING_COST = 30;
// Weighing one elimination takes about as long as this many. Planning stops once it has cost what running would.
const PLANNING_COST = 50_000;
// Anchors tried times variables, which keeps planning a large query short.
const MOST_TRIALS = 64;

interface Factor extends Sketch {
  readonly input: Input;
}

/** A plan in the making: its steps, and what they have not yet taken in. */
interface Draft extends Plan {
  readonly factors: readonly Factor[];
  readonly conditions: readonly Condition[];
}

/** With `onlyAnchored`, bags that hold the anchor go first. Without, a cheap bag now may force a dear one later. */
interface Trial {
  readonly anchor: number;
  readonly onlyAnchored: boolean;
}

/** What eliminating a variable would take in. */
interface Bag {
  readonly variables: readonly number[];
  readonly kept: readonly number[];
  readonly factors: readonly Factor[];
  readonly conditions: readonly Condition[];
  readonly exists: boolean;
  /** The smallest factor that has every variable. */
  readonly cover?: Factor;
}

/**
 * Chooses a free-connex decomposition and its loops by eliminating variables, the bound ones first. Acyclic parts go
 * without a look at the data. For the rest, each variable is tried as the anchor, along which messages stream.
 */
export function planElimination(
  relations: readonly Relation[],
  conditions: readonly Condition[],
  free: VertexSet,
  degrees: Degrees,
): Plan {
  const planner = new Planner(relations, membersOf(free));
  const core = planner.removeEars(conditions);
  const variables = variablesOf(core.factors);
  if (variables.length === 0) return planner.close(core);
  const fewestValues = (variable: number) =>
    Math.min(
      ...core.factors
        .flatMap(({ variables, origins }) => origins[variables.indexOf(variable)] ?? [])
        .map((origin) => degrees.distinct(origin, variable)),
    );
  const anchors = variables
    .sort((a, b) => fewestValues(a) - fewestValues(b))
    .slice(0, Math.ceil(MOST_TRIALS / variables.length));
  const trials = [true, false].flatMap((onlyAnchored) => anchors.map((anchor) => ({ anchor, onlyAnchored })));
  let best: Draft | undefined;
  for (const [done, trial] of trials.entries()) {
    if (best && best.cost < done * variables.length * PLANNING_COST) break;
    best = planner.eliminateAround(core, trial, degrees, best?.cost) ?? best;
  }
  return planner.close(best ?? core);
}

class Planner {
  private readonly relations: readonly Factor[];

  constructor(
    relations: readonly Relation[],
    private readonly free: readonly number[],
  ) {
    this.relations = relations.map((relation, input) => {
      const variables = membersOf(relation.variables);
      return { input, variables, size: relation.size, origins: variables.map(() => input) };
    });
  }

  /** Narrow messages go first: a wide table then takes them all in, in one pass. */
  removeEars(conditions: readonly Condition[]): Draft {
    let plan: Draft = { steps: [], cost: 0, factors: this.relations, conditions };
    while (true) {
      const ears = this.bagsOf(plan).flatMap((bag) => (bag.cover ? { bag, cover: bag.cover } : []));
      const [ear] = ears.sort((a, b) => a.bag.kept.length - b.bag.kept.length || a.cover.size - b.cover.size);
      if (!ear) return plan;
      plan = { ...scanning(plan, ear.bag, ear.cover), cost: 0 };
    }
  }

  /** Takes the cheapest bag again and again. Gives up once the plan costs as much as `toBeat`. */
  eliminateAround(core: Draft, { anchor, onlyAnchored }: Trial, degrees: Degrees, toBeat?: number): Draft | undefined {
    let plan = core;
    for (let bags = this.bagsOf(plan, anchor); bags.length > 0; bags = this.bagsOf(plan, anchor)) {
      const preferred = bags.filter(({ variables, cover }) => onlyAnchored && (cover || variables.includes(anchor)));
      const choices = (preferred.length > 0 ? preferred : bags).map((bag) => {
        const next = this.eliminate(plan, bag, anchor, degrees);
        return { next, cost: next.cost + storingCost(next.factors.slice(-1), anchor) };
      });
      plan = cheapest(choices).next;
      if (toBeat !== undefined && plan.cost >= toBeat) return undefined;
    }
    return plan;
  }

  /** Multiplies the counts of parts that share no variable. */
  close(plan: Draft): Plan {
    const { factors } = plan;
    const [cover] = factors;
    if (!cover || (factors.length === 1 && typeof cover.input !== "number")) return plan;
    return scanning(plan, { variables: [], kept: [], factors, conditions: [], exists: false }, cover);
  }

  /** The bags that may come next. The anchor waits until last. */
  private bagsOf({ factors, conditions }: Draft, anchor?: number): Bag[] {
    const all = variablesOf(factors);
    const bound = all.filter((variable) => !this.free.includes(variable));
    const exists = bound.length > 0;
    const eliminable = exists ? bound : all;
    const edges = [...factors.map(({ variables }) => variables), ...conditions.map(({ left, right }) => [left, right])];
    const bags = new Map<string, Bag>();
    for (const variable of eliminable) {
      if (variable === anchor && eliminable.length > 1) continue;
      const variables = all.filter((other) => edges.some((edge) => edge.includes(variable) && edge.includes(other)));
      if (bags.has(variables.join())) continue;
      const isInside = (edge: readonly number[]) => edge.every((member) => variables.includes(member));
      const outside = edges.filter((edge) => !isInside(edge));
      const inside = factors.filter((factor) => isInside(factor.variables));
      bags.set(variables.join(), {
        variables,
        kept: variables.filter((other) => !eliminable.includes(other) || outside.some((edge) => edge.includes(other))),
        factors: inside.filter((factor) => factor.variables.length > 0),
        conditions: conditions.filter(({ left, right }) => isInside([left, right])),
        exists,
        cover: inside
          .filter((factor) => factor.variables.length === variables.length)
          .sort((a, b) => a.size - b.size)[0],
      });
    }
    return [...bags.values()];
  }

  private eliminate(plan: Draft, bag: Bag, anchor: number, degrees: Degrees): Draft {
    const streamed = bag.factors.flatMap(({ input }) =>
      typeof input !== "number" && streamsAlong(input, input.variables[0]) ? input.variables.slice(0, 1) : [],
    );
    if (bag.cover && streamed.length === 0) return scanning(plan, bag, bag.cover);

    const guards = this.guardsOf(bag, plan);
    const first = bag.variables.includes(anchor) ? anchor : streamed[0];
    const loops = cheapestLoops(bag.variables, [...bag.factors, ...guards], degrees, first);
    const depths = bag.kept.map((variable) => loops.order.indexOf(variable));
    const combinations = depths.reduce((product, depth) => product * (loops.values[depth] ?? 1), 1);
    const originOf = (variable: number) => {
      const origin = loops.origins[loops.order.indexOf(variable)] ?? EVEN;
      return origin === EVEN ? this.relations.findIndex(({ variables }) => variables.includes(variable)) : origin;
    };
    const step = { ...stepOf(bag), variables: loops.order, guards: guards.map(({ input }) => Number(input)) };
    const size = Math.min(combinations, loops.bindings[Math.max(...depths)] ?? 1);
    const message = { input: step, variables: bag.kept, size, origins: bag.kept.map(originOf) };
    return after(plan, bag, message, loops.cost + storingCost(bag.factors, loops.order[0]));
  }

  /** Relations that tie two of the bag's variables together, or give values to one that only a comparison names. */
  private guardsOf({ variables, factors, cover }: Bag, plan: Draft): Factor[] {
    if (cover) return [];
    const shared = (factor: Factor) => factor.variables.filter((variable) => variables.includes(variable));
    const guards = plan.factors.filter(
      (factor) => typeof factor.input === "number" && !factors.includes(factor) && shared(factor).length > 1,
    );
    for (const variable of variables) {
      const has = (factor: Factor) => factor.variables.includes(variable);
      if (!factors.some(has) && !guards.some(has)) guards.push(...this.relations.filter(has).slice(0, 1));
    }
    return guards;
  }
}

function variablesOf(factors: readonly Factor[]): number[] {
  return [...new Set(factors.flatMap(({ variables }) => variables))];
}

function stepOf({ variables, kept, factors, conditions, exists }: Bag): Step {
  return { variables, kept, inputs: factors.map(({ input }) => input), guards: [], conditions, exists };
}

function scanning(plan: Draft, bag: Bag, cover: Factor): Draft {
  const origins = bag.kept.map((variable) => cover.origins[cover.variables.indexOf(variable)] ?? EVEN);
  const message = { input: { ...stepOf(bag), scanned: cover.input }, variables: bag.kept, size: cover.size, origins };
  return after(plan, bag, message, cover.size * bag.factors.length + storingCost(bag.factors, undefined));
}

/** The cost of those messages that are too wide for an array, and do not stream along the anchor. */
function storingCost(factors: readonly Factor[], anchor: number | undefined): number {
  const isStored = ({ input, variables }: Factor) =>
    typeof input !== "number" && input.scanned === undefined && variables.length > 1 && !streamsAlong(input, anchor);
  return factors.filter(isStored).reduce((cost, { size }) => cost + size * STORING_COST, 0);
}

function after(plan: Draft, bag: Bag, message: Factor & { input: Step }, cost: number): Draft {
  return {
    steps: [...plan.steps, message.input],
    cost: plan.cost + cost,
    factors: [...plan.factors.filter((factor) => !bag.factors.includes(factor)), message],
    conditions: plan.conditions.filter((condition) => !bag.conditions.includes(condition)),
  };
}
