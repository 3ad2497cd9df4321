// A leaf in memory. Its cheap ears go first. What is left is joined by one pipeline if that looks cheaper, and else, or if
// the pipeline is given up, by variable elimination, whose cost the widths bound.

import { isSubset, maximalSets, membersOf, setOf, unionOf, type VertexSet } from "#hypergraph";
import {
  BENEFIT_OF_THE_DOUBT,
  type Best,
  type GaveUp,
  type Goal,
  gaveUp,
  type JoinOrder,
  type Leaf,
  type Plan,
  planWithin,
  type Tally,
  unlessOutOfRoom,
} from "#planner";
import { blocksOf } from "#values";
import { onAllThreads } from "../driver/steps.js";
import { type Limits, NO_LIMITS } from "../driver/task.js";
import {
  PATIENCE,
  PIPELINED_STEP_FACTOR,
  PLANNING_COST,
  SEARCH_SHARE,
  STEPS_PER_GIVEN_TUPLE,
  STEPS_PER_WIDE_TUPLE,
} from "../driver/thresholds.js";
import { stopsEarly } from "../pipeline/run.js";
import { type TupleSource, tuplesInRows } from "../pipeline/tuple-source.js";
import { degreesOf } from "../relations/join-sizes.js";
import { project, semijoin } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Reduced } from "../tail/summary.js";
import type { MemoryRestraint, Message } from "./bag.js";
import { bestFirst } from "./best-first.js";
import { type Consumer, countIn, toMessage, toRelation } from "./consumers.js";
import { Elimination, type EliminationOptions } from "./elimination.js";
import { BagJoin } from "./join.js";
import { type Demand, orderOfBag } from "./ordering.js";
import { LeafQuery } from "./query.js";
import { toSummary } from "./to-summary.js";

export interface MemoryLeaf extends Leaf {
  /** If the goal was to list. */
  readonly answers?: TupleSource;
  /** The relations whose join the answers are, unless they had no room. */
  readonly stored?: readonly MemoryRelation[];
  /** If the goal was a tally: its groups, or what its summary has made of them so far. */
  readonly groups?: Message & { readonly tally?: Tally };
  readonly reduced?: Reduced;
}

/** What a consumer made of a join, unless that was empty. */
interface Finished<Result> {
  readonly result: Result | undefined;
  readonly bags: readonly VertexSet[];
  /** If it went that way. */
  readonly elimination?: Elimination;
}

const NO_ANSWER = { count: 0n };

export async function finishLeaf(
  memory: RunMemory,
  relations: readonly MemoryRelation[],
  goal: Goal<MemoryRelation>,
): Promise<MemoryLeaf | GaveUp> {
  const [only, second] = relations;
  const isBare = !goal.tally && goal.conditions.length === 0 && !goal.checks?.length;
  if (only && !second && isBare) {
    const free = membersOf(goal.free);
    if (only.size > 1 && goal.free !== only.variables)
      await onAllThreads(memory.meter, only.rows.grouped(only.positionsOf(free)));
    return leafOfRelation(project(only, free), [only.variables]);
  }
  const query = LeafQuery.of(memory, relations, goal);
  await query.removeEars(goal.list ? query.free : (goal.tally?.groups ?? 0n));
  if (query.isEmpty) return { ...NO_ANSWER, bags: maximalSets([...query.ears, query.variables]) };
  const finisher = new Finisher(query, goal);
  return goal.tally ? finisher.tally(goal.tally) : goal.list ? finisher.list() : finisher.count();
}

function leafOfRelation(relation: MemoryRelation, bags: readonly VertexSet[]): MemoryLeaf {
  const answers = tuplesInRows(
    (variable) => relation.attributeOf(variable),
    relation.size,
    () => blocksOf(relation.size),
  );
  return { bags, count: BigInt(relation.size), stored: [relation], answers };
}

class Finisher {
  private readonly memory: RunMemory;
  private clusters: VertexSet | undefined;
  private plan: Plan<MemoryRestraint> | undefined;

  constructor(
    private readonly query: LeafQuery,
    private readonly goal: Goal<MemoryRelation>,
  ) {
    this.memory = query.memory;
  }

  async count(): Promise<MemoryLeaf | GaveUp> {
    const { memory, query } = this;
    const { limit } = this.goal;
    // Where bound variables are left, a pipeline must drop repeated answers to count them.
    const isProjection = query.counts && query.hasBoundVariables;
    const total = toMessage(memory, [], query.counts);
    const direct = isProjection ? toMessage(memory, membersOf(query.free & query.variables), false) : total;
    const finished = await this.byEitherNode(direct, limit, (budget) =>
      this.byElimination(total, budget, { enough: limit }),
    );
    if (gaveUp(finished)) return finished;
    const { bags, result, elimination } = finished;
    return {
      bags,
      count: !result ? 0n : isProjection && !elimination ? BigInt(result.relation.size) : countIn(result),
    };
  }

  async tally(tally: Tally): Promise<MemoryLeaf | GaveUp> {
    const { memory, query } = this;
    const { summary } = tally;
    const leafOf = <Result>(
      outcome: Finished<Result> | GaveUp,
      finish: (result: Result) => Omit<MemoryLeaf, "bags">,
    ) => (gaveUp(outcome) ? outcome : { bags: outcome.bags, ...(outcome.result ? finish(outcome.result) : NO_ANSWER) });
    const mayPipeline = !query.counts || !query.hasBoundVariables;
    const joined = <Result>(consumer: Consumer<Result>) => {
      this.clusters = consumer.clusters;
      return this.byEitherNode(mayPipeline ? consumer : undefined, NO_LIMITS.enough, (budget) =>
        this.byElimination(consumer, budget),
      );
    };
    if (summary) {
      const outcome = await joined(toSummary(memory, summary, tally.groups, this.goal.isOnly ?? false));
      return leafOf(outcome, (reduced) => ({ count: BigInt(reduced.groups), reduced }));
    }
    const outcome = await joined(toMessage(memory, membersOf(tally.groups), query.counts));
    return leafOf(outcome, (message) => ({ count: BigInt(message.relation.size), groups: { ...message, tally } }));
  }

  /** Elimination counts first, which stores next to nothing. It then stores bags only for the anchors that have answers. */
  async list(): Promise<MemoryLeaf | GaveUp> {
    const { memory, query } = this;
    const { limit, budget, best } = this.goal;
    const free = membersOf(query.free);
    const whole = query.hasBoundVariables ? toMessage(memory, free, false) : toRelation(memory, free);
    const counting = (steps: number) =>
      this.byElimination(toMessage(memory, [], true), steps, { enough: limit, wantsSurvivors: true });
    const finished =
      (best && !query.hasBoundVariables ? await this.bestAnswers(best, whole) : undefined) ??
      (await this.byEitherNode(whole, limit, counting));
    if (gaveUp(finished)) return finished;
    const { bags, result, elimination } = finished;
    if (!elimination) return leafOfRelation(result!.relation, bags);
    const count = result ? countIn(result) : 0n;
    if (count === 0n) return { bags, count };
    const { survivors } = elimination;
    const narrowed = query.relations.map((relation) => ({
      relation:
        survivors && isSubset(survivors.variables, relation.variables) ? semijoin(relation, survivors) : relation,
    }));
    const listing = new Elimination(query, narrowed, this.plan!.steps, { list: true, earlier: elimination });
    const held = memory.meter.bytes;
    const outcome = await unlessOutOfRoom(listing.run(toMessage(memory, [], false)));
    if (!gaveUp(outcome)) return this.listed(bags, count, listing.bags.toReversed());
    // With a budget, the caller has other ways left, and may want the union of several leaves.
    if (budget < Number.POSITIVE_INFINITY) return outcome;
    memory.meter.release(memory.meter.bytes - held);
    return { bags, count, answers: await elimination.unstoredAnswers() };
  }

  /** The bags come parents first, and every tuple of each extends into the later ones. So no probe is in vain. */
  private async listed(
    bags: readonly VertexSet[],
    count: bigint,
    given: readonly MemoryRelation[],
  ): Promise<MemoryLeaf> {
    const stored = given.filter(
      ({ variables }, at) => !isSubset(variables, unionOf(given.slice(0, at).map((bag) => bag.variables))),
    );
    const steps = stored.map(({ order }, input) => {
      const key = order.filter((variable) => stored.slice(0, input).some((above) => above.order.includes(variable)));
      return { input, key, within: [], after: [], folds: false };
    });
    const bag = { inputs: stored.map((relation) => ({ relation })), restraints: [], factors: [], counts: false };
    const order = { steps, cost: 0, tuples: Number(count), output: Number(count) };
    return {
      bags,
      count,
      stored: given,
      answers: await onAllThreads(this.memory.meter, BagJoin.of(this.memory, bag, undefined, order)),
    };
  }

  private async bestAnswers(best: Best, consumer: Consumer<Message>): Promise<Finished<Message> | undefined> {
    const { memory, query } = this;
    const { meter } = memory;
    const order = orderOfBag(memory, query, { ...consumer, isOrderFixed: true });
    const given = query.relations.reduce((sum, { size }) => sum + size, 0);
    // Scoring sorts every input, which a join that does not grow would not repay.
    if (meter.force.join === "generic" || (order.output < given && meter.force.join !== "pipeline")) return undefined;
    const join = await unlessOutOfRoom(onAllThreads(meter, bestFirst(memory, query, order, best)));
    const result =
      !join || gaveUp(join) ? undefined : await consumer.consume(join, { ...NO_LIMITS, budget: this.goal.budget });
    return !result || gaveUp(result) ? undefined : { result, bags: [query.variables] };
  }

  /**
   * Joins all inputs by the node that looks cheaper, and by the other if that proves wrong. Without `consumer`, only
   * elimination can do it.
   */
  private async byEitherNode<Result>(
    consumer: Consumer<Result> | undefined,
    enough: number,
    eliminating: (budget: number) => Promise<Finished<Result> | GaveUp>,
  ): Promise<Finished<Result> | GaveUp> {
    const { memory, query, goal } = this;
    const forced = goal.isCovered ? "generic" : memory.meter.force.join;
    if (!consumer) return eliminating(goal.budget);
    const order = orderOfBag(memory, query, consumer);
    const pipelined = (budget: number) => this.inOnePipeline(consumer, order, { ...NO_LIMITS, budget, enough });
    // Lookups alone take linear time.
    const isLinear = order.steps.every(
      ({ key, input }, at) => at === 0 || key.length === query.relations[input]!.order.length,
    );
    if (forced !== "generic" && isLinear) return pipelined(Number.POSITIVE_INFINITY);

    const patience = forced
      ? forced === "pipeline"
        ? goal.budget
        : 0
      : await this.patienceFor(order, consumer, enough);
    const first = patience > 0 ? await pipelined(Math.min(patience, goal.budget)) : undefined;
    if (first && !gaveUp(first)) return first;
    // The estimates for elimination are the weaker ones, so it may take only as long as an untried pipeline would.
    const mayPipeline = !forced && patience < order.tuples && order.tuples <= BENEFIT_OF_THE_DOUBT * goal.budget;
    const rivalBudget = mayPipeline ? Math.min(goal.budget, order.cost / this.stepFactor) : goal.budget;
    const second = await eliminating(rivalBudget);
    // A pipeline stores no message.
    if (second === "out of room" ? first === "out of room" : !gaveUp(second) || !mayPipeline) return second;
    const third = await pipelined(
      second === "out of room" ? goal.budget : Math.min(goal.budget, PATIENCE * order.tuples),
    );
    return gaveUp(third) && gaveUp(second) && rivalBudget < goal.budget ? eliminating(goal.budget) : third;
  }

  /** How much longer elimination takes for a step than it does where it only counts. */
  private get stepFactor(): number {
    return this.query.stated.length + this.query.factors.length > 0 ? PIPELINED_STEP_FACTOR : 1;
  }

  /** The steps that a pipeline may take before elimination gets its turn. */
  private async patienceFor(order: JoinOrder<MemoryRestraint>, consumer: Demand, enough: number): Promise<number> {
    const { relations } = this.query;
    const given = relations.reduce((sum, { size }) => sum + size, 0);
    const indexing = relations.reduce(
      (sum, { size, order }) => sum + size * (order.length > 2 ? STEPS_PER_WIDE_TUPLE : STEPS_PER_GIVEN_TUPLE),
      PLANNING_COST,
    );
    if (order.cost <= indexing) return PATIENCE * Math.max(order.tuples, given);
    const { steps, cost } = await this.planned();
    // A lone bag has the pipeline's tuples to hand on.
    const rival = indexing + cost * this.stepFactor + (steps.length === 1 ? order.output * consumer.cost : 0);
    if (order.cost <= rival) return Math.max(rival, order.tuples);
    // A search for the first answers often ends long before either would.
    return enough <= rival ? SEARCH_SHARE * rival + PATIENCE * enough * order.steps.length : 0;
  }

  private async inOnePipeline<Result>(
    consumer: Consumer<Result>,
    order: JoinOrder<MemoryRestraint>,
    limits: Limits,
  ): Promise<Finished<Result> | GaveUp> {
    const { memory, query } = this;
    if (order.tuples > BENEFIT_OF_THE_DOUBT * limits.budget && !stopsEarly(limits)) return "over budget";
    const join = await unlessOutOfRoom(
      onAllThreads(memory.meter, BagJoin.of(memory, query, query.tally, order, consumer.clusters)),
    );
    const result = gaveUp(join) ? join : await consumer.consume(join, limits);
    return gaveUp(result) ? result : { result, bags: maximalSets([...query.ears, query.variables]) };
  }

  private async byElimination<Result>(consumer: Consumer<Result>, budget: number, options: EliminationOptions = {}) {
    const { query } = this;
    const { limit } = this.goal;
    const { steps, cost } = await this.planned();
    if (cost > BENEFIT_OF_THE_DOUBT * budget && limit >= Number.MAX_SAFE_INTEGER) return "over budget";
    const elimination = new Elimination(query, query.inputs, steps, { ...options, budget });
    const result = await unlessOutOfRoom(elimination.run(consumer));
    const bags = maximalSets([...query.ears, ...steps.map(({ variables }) => setOf(variables))]);
    return gaveUp(result) ? result : { result, bags, elimination };
  }

  private async planned(): Promise<Plan<MemoryRestraint>> {
    const { memory, query } = this;
    const { relations, stated, free } = query;
    const conditions = stated.flatMap((restraint) => (restraint.kind === "test" ? [] : restraint.condition));
    const options = {
      checks: stated.filter(({ kind }) => kind === "test"),
      groups: query.tally?.groups,
      clusters: this.clusters,
    };
    this.plan ??= await planWithin(memory.meter.deadline, relations, conditions, free, degreesOf(relations), options);
    return this.plan;
  }
}
