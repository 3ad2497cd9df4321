import { isSubset, maximalSets, PrimalGraph, sizeOf, type VertexSet } from "#hypergraph";
import { gaveUp, unlessOutOfRoom } from "../contract/gave-up.js";
import { type Leaf, type Relation, type Store, scoped } from "../contract/store.js";
import type { GuardedDegree } from "../problem/statistics.js";
import { Budgets, type Prospect } from "./budgets.js";
import { Calibrator } from "./calibrate.js";
import { coverFinder } from "./cover.js";
import { augment, hasEmptyRelation, type Instance, instanceOf, relationOn, smallestAround } from "./instance.js";
import { type Context, Search, type Wanted } from "./search.js";
import type { Call } from "./trace.js";
import { hiddenViolation, type ViolatedPair, violationsOf } from "./violations.js";

/** A violation whose true join is too large to store, with that join's size by degree. */
interface Skewed<R extends Relation> {
  readonly violation: ViolatedPair<R>;
  readonly joinSizes: readonly number[];
  readonly size: number;
}

/** Searches by the default algorithm. If that meets the memory limit of a store that cannot spill, one decomposition goes on. */
export async function searchByJaguar<R extends Relation, L extends Leaf>(
  context: Context<R, L>,
  wanted: Wanted,
  declared: readonly GuardedDegree<R>[] = [],
  epsilon?: number,
): Promise<Search<R, L>> {
  const { store, trace } = context;
  const search = new Search(context, wanted);
  const run = () => new Jaguar(search, epsilon).run(declared);
  if (!gaveUp(await (store.hasRoomFor ? scoped(store, () => unlessOutOfRoom(run())) : run()))) return search;
  // That is slower, but streams its bags.
  trace.restart();
  const single = new Search(context, wanted);
  single.lacksMemory = true;
  await single.finish(single.atoms, Number.POSITIVE_INFINITY, trace.root);
  return single;
}

/** The default algorithm: the paper's loop over true sizes, within `Budgets`. docs/algorithm.md has its bound. */
export class Jaguar<R extends Relation, L extends Leaf> {
  private readonly store: Store<R, L>;
  private readonly budgets: Budgets;
  private readonly calibrator: Calibrator<R>;
  private readonly findCover: ReturnType<typeof coverFinder>;
  /** Tuples joined and pairs weighed so far. */
  private spent = 0;

  constructor(
    private readonly search: Search<R, L>,
    epsilon?: number,
  ) {
    const { store, problem, meter, trace } = search.context;
    this.store = store;
    this.budgets = new Budgets(problem.N, trace, epsilon, meter.force.splits);
    this.calibrator = new Calibrator(store, (variables) => search.isInsideAtom(variables));
    this.findCover = coverFinder(search.graph, meter.deadline);
  }

  async run(declared: readonly GuardedDegree<R>[]): Promise<void> {
    const { root } = this.search.context;
    const { atoms } = this.search;
    if (await this.search.finish(atoms, this.budgets.firstTry(this.prospect()), root)) return;
    const instance = await instanceOf(this.store, atoms);
    for (const { guard, key, variables } of declared) {
      for (const set of [key, variables].filter((set) => set !== 0n && !instance.has(set))) {
        instance.set(set, await this.store.project(guard.relation, set));
      }
    }
    await this.call(instance, root);
  }

  /** Splits pay mainly by letting each part choose its decomposition, and their stored joins neither test nor measure. */
  private prospect(): Prospect {
    const { graph, atoms, wanted, context } = this.search;
    const { conditions, checks } = context.problem;
    const { tally, best } = wanted;
    const onlyCounts =
      !tally || (sizeOf(tally.groups) < 2 && tally.measures.every(({ factors }) => factors.length === 0));
    const isPlain = conditions.length + checks.length === 0 && onlyCounts && !best;
    const shape = isPlain ? graph : { ...graph, edges: atoms.map(({ variables }) => variables), free: 0n };
    return atoms.length < 2 || PrimalGraph.freeConnex(shape).isChordal() ? "poor" : isPlain ? "good" : "fair";
  }

  /** The five steps of docs/algorithm.md. */
  private async call(instance: Instance<R>, call: Call): Promise<void> {
    // 1. Calibrate.
    await this.calibrate(instance);
    if (hasEmptyRelation(instance)) {
      call.step = { kind: "empty" };
      return;
    }

    // 2. Find the least violation.
    const violations = this.violationsOf(instance);
    const [least] = violations;
    const leastCost = least?.cost ?? Number.POSITIVE_INFINITY;
    const skewed = await this.mostSkewed(violations, leastCost);

    // 3. Finish if that is as cheap.
    const cost = skewed ? leastCost : this.budgets.withoutSplit(leastCost);
    if ((await this.finish(instance, cost, call)) || !least) return;

    // 4. Join, or 5. split.
    return skewed ? this.split(instance, skewed, leastCost, call) : this.join(instance, least, call);
  }

  private async calibrate(instance: Instance<R>): Promise<void> {
    const { search, budgets } = this;
    await search.context.meter.deadline.pause();
    await this.calibrator.calibrate(instance);
    if (!search.needsDisjointSplits || hasEmptyRelation(instance)) return;
    const atoms = search.context.problem.atoms.map(({ relation }) => relation.variables);
    const leastCost = this.violationsOf(instance)[0]?.cost ?? Number.POSITIVE_INFINITY;
    const hidden = hiddenViolation(instance, budgets.violation, atoms, leastCost / budgets.slack);
    if (!hidden) return;
    instance.set(hidden.variables, await this.store.project(hidden.relation, hidden.variables));
    return this.calibrate(instance);
  }

  /** Least first. */
  private violationsOf(instance: Instance<R>): ViolatedPair<R>[] {
    const { search } = this;
    if (hasEmptyRelation(instance)) return [];
    return violationsOf(
      instance,
      this.budgets.violation,
      (key) => !search.needsDisjointSplits || search.isInsideAtom(key),
    );
  }

  private async join(instance: Instance<R>, violation: ViolatedPair<R>, call: Call): Promise<void> {
    const { X, Y } = violation;
    const tuples = (await this.store.joinSizes(X, Y)).reduce((sum, part) => sum + part, 0);
    const fits = this.store.hasRoomFor?.(tuples, X.variables | Y.variables) ?? true;
    this.search.lacksMemory ||= !fits;
    const cost = fits ? this.budgets.sparing(tuples) : Number.POSITIVE_INFINITY;
    if (cost !== undefined && (await this.finish(instance, cost, call))) return;
    const joined = await this.store.join(X, Y);
    this.spent += 2 * joined.size;
    call.step = { kind: "join", violation: this.describe(violation), tuples: joined.size };
    return this.branch(call, "whole", () => this.extended(instance, joined));
  }

  private async split(instance: Instance<R>, { violation, joinSizes }: Skewed<R>, leastCost: number, call: Call) {
    const { budgets, store } = this;
    const { Y, W, theta } = violation;
    const threshold = Math.max(budgets.slack * theta, degreeWithin(joinSizes, budgets.lightJoin(leastCost)));
    const { light, heavy } = await store.splitByDegree(Y, W, threshold);

    const heavyPart = await this.restricted(instance, heavy);
    await this.calibrate(heavyPart);
    const heavyCost = this.violationsOf(heavyPart)[0]?.cost ?? 0;
    if (budgets.isFutile(heavyCost, leastCost) && (await this.finish(instance, heavyCost, call))) return;

    const [heavyTuples = 0] = await store.joinSizes(Y, heavy);
    const sizes = { threshold, lightTuples: Y.size - heavyTuples, heavyTuples, heavyKeys: heavy.size };
    call.step = { kind: "split", violation: this.describe(violation), ...sizes };
    this.search.noteSplit(W);
    await this.branch(call, "light", () => this.restricted(instance, light));
    await this.branch(call, "heavy", async () => heavyPart);
  }

  private async branch(parent: Call, name: Call["branch"], makeInstance: () => Promise<Instance<R>>): Promise<void> {
    const call = this.search.context.trace.child(parent, name);
    if (this.search.hasEnough) return;
    await this.store.scope(async () => {
      await this.call(await makeInstance(), call);
      return [];
    });
  }

  /** Ends the branch if stored relations cover a decomposition, or if streaming one fits the budget for `cost`. */
  private async finish(instance: Instance<R>, cost: number, call: Call): Promise<boolean> {
    const { search, store } = this;
    const { problem } = search.context;
    const atomSets = new Set(problem.atoms.map(({ relation }) => relation.variables));
    const relations = [...atomSets].map((set) => relationOn(instance, set));
    const hasJoined = [...instance.keys()].some((set) => !search.isInsideAtom(set));
    const bags = hasJoined ? this.findCover(instance) : undefined;
    for (const bag of maximalSets(bags ?? []).filter((bag) => !search.isInsideAtom(bag))) {
      const around = smallestAround(instance, bag);
      if (around) relations.push(await store.project(around, bag));
    }
    const budget = bags ? Number.POSITIVE_INFINITY : this.budgets.leaf(cost, this.spent);
    this.spent += this.budgets.weighing(instance.size);
    return search.finish(relations, budget, call, bags !== undefined);
  }

  /** Among the violations within the slack of the least, the one with the largest true join, if that is too large. */
  private async mostSkewed(violations: readonly ViolatedPair<R>[], leastCost: number) {
    const limit = this.budgets.join(leastCost);
    let worst: Skewed<R> | undefined;
    for (const violation of violations.filter(({ W, cost }) => W !== 0n && cost <= this.budgets.slack * leastCost)) {
      const joinSizes = await this.store.joinSizes(violation.X, violation.Y);
      const size = joinSizes.reduce((sum, part) => sum + part, 0);
      if (size > (worst?.size ?? limit)) worst = { violation, joinSizes, size };
    }
    return worst;
  }

  private async extended(instance: Instance<R>, relation: R): Promise<Instance<R>> {
    const extended = new Map(instance);
    await augment(this.store, extended, relation);
    return extended;
  }

  private async restricted(instance: Instance<R>, keys: R): Promise<Instance<R>> {
    const restricted = new Map<VertexSet, R>();
    for (const [set, relation] of instance) {
      restricted.set(set, isSubset(keys.variables, set) ? await this.store.semijoin(relation, keys) : relation);
    }
    return restricted;
  }

  private describe({ X, Y, theta, cost }: ViolatedPair<R>) {
    const c = Math.log(cost) / Math.log(this.search.context.problem.N);
    return { X: this.search.namesOf(X.variables), Y: this.search.namesOf(Y.variables), c, theta };
  }
}

/** The largest power of two such that the keys of at most that degree join to at most `limit` tuples. */
function degreeWithin(joinSizes: readonly number[], limit: number): number {
  let size = 0;
  const firstOver = joinSizes.findIndex((part) => {
    size += part;
    return size > limit;
  });
  return Math.floor(2 ** (firstOver - 1));
}
