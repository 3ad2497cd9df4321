import { isSubset, maximalSets, PrimalGraph, type VertexSet } from "#hypergraph";
import type { Statistic } from "../run/statistics.js";
import type { Call } from "../run/trace.js";
import type { Leaf, Relation, Store } from "../store.js";
import { Calibrator } from "./calibrate.js";
import { coverFinder } from "./cover.js";
import { augment, hasEmptyRelation, type Instance, instanceOf, relationOn, smallestAround } from "./instance.js";
import type { Search } from "./search.js";
import { type Violation, violationsOf } from "./violations.js";

const DEFAULT_SLACK = 2;

/** The default algorithm: the paper's loop over true sizes, with a slack factor s. docs/algorithm.md has its bound. */
export class Jaguar<R extends Relation, L extends Leaf> {
  private readonly store: Store<R, L>;
  private readonly s: number;
  private readonly calibrator: Calibrator<R>;
  private readonly findCover: ReturnType<typeof coverFinder>;
  /** Tuples joined and pairs weighed so far. A leaf may cost in proportion, which ends splitting that does not pay. */
  private spent = 0;

  constructor(
    private readonly search: Search<R, L>,
    epsilon?: number,
  ) {
    const { store, problem, meter } = search.context;
    this.store = store;
    this.s = epsilon === undefined ? DEFAULT_SLACK : problem.N ** epsilon;
    this.calibrator = new Calibrator(store, (variables) => search.isInsideAtom(variables));
    this.findCover = coverFinder(problem.graph, meter.deadline);
  }

  async run(declared: readonly Statistic<R>[]): Promise<void> {
    const { problem, root } = this.search.context;
    const atoms = problem.atoms.map(({ relation }) => relation);
    // Most queries are acyclic or cheap, and need not pay for calibration. Splits pay mainly by letting each part
    // choose its decomposition, so a query that has only one may cost more before they are tried.
    const hasChoice = !PrimalGraph.freeConnex(problem.graph).isChordal();
    if (await this.search.finish(atoms, this.s ** (hasChoice ? 5 : 10) * problem.N, root)) return;
    const instance = await instanceOf(this.store, atoms);
    for (const { guard, key, variables } of declared) {
      for (const set of [key, variables].filter((set) => set !== 0n && !instance.has(set))) {
        instance.set(set, await this.store.project(guard.relation, set));
      }
    }
    await this.call(instance, root);
  }

  private async call(instance: Instance<R>, call: Call): Promise<void> {
    const { s, search, store } = this;
    const violations = await this.calibratedViolations(instance);
    if (hasEmptyRelation(instance)) {
      call.step = { kind: "empty" };
      return;
    }
    const [least] = violations;
    const skewed = least && (await this.mostSkewed(violations, least.cost));
    // Joining costs far more than splitting, so where no split is on offer a leaf may cost more too.
    const cost = (least?.cost ?? Number.POSITIVE_INFINITY) * (skewed ? 1 : s ** 4);
    if ((await this.finish(instance, cost, call)) || !least) return;

    if (!skewed) {
      const joined = await store.join(least.X, least.Y);
      this.spent += 2 * joined.size;
      call.step = { kind: "join", violation: this.describe(least), tuples: joined.size };
      return this.branch(call, "whole", () => this.extended(instance, joined));
    }

    const { Y, W, theta } = skewed.violation;
    const threshold = Math.max(s * theta, degreeWithin(skewed.joinSizes, s ** 2 * least.cost));
    const { light, heavy } = await store.splitByDegree(Y, W, threshold);
    const heavyPart = await this.restricted(instance, heavy);
    // A split gains nothing if its heavy part alone may cost what the whole does.
    const [heavyLeast] = await this.calibratedViolations(heavyPart);
    const heavyCost = heavyLeast?.cost ?? 0;
    if (heavyCost > s * Math.max(cost, search.context.problem.N) && (await this.finish(instance, heavyCost, call)))
      return;

    const [heavyTuples = 0] = await store.joinSizes(Y, heavy);
    const sizes = { threshold, lightTuples: Y.size - heavyTuples, heavyTuples, heavyKeys: heavy.size };
    call.step = { kind: "split", violation: this.describe(skewed.violation), ...sizes };
    search.noteSplit(W);
    await this.branch(call, "light", () => this.restricted(instance, light));
    await this.branch(call, "heavy", async () => heavyPart);
  }

  /** Calibrates the instance, and gives its violations, least first. */
  private async calibratedViolations(instance: Instance<R>): Promise<Violation<R>[]> {
    const { search } = this;
    await search.context.meter.deadline.pause();
    await this.calibrator.calibrate(instance);
    if (hasEmptyRelation(instance)) return [];
    return violationsOf(instance, this.s ** 4, (key) => !search.needsDisjointSplits || search.isInsideAtom(key));
  }

  private async branch(parent: Call, name: Call["branch"], makeInstance: () => Promise<Instance<R>>): Promise<void> {
    const call = this.search.context.trace.child(parent, name);
    if (this.search.hasEnough) return;
    await this.store.scope(async () => {
      await this.call(await makeInstance(), call);
      return [];
    });
  }

  /** Ends the branch if stored relations cover a decomposition, or if streaming one takes at most s⁴ times `cost`. */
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
    const budget = bags ? Number.POSITIVE_INFINITY : this.s ** 4 * (Math.max(problem.N, cost) + this.spent);
    this.spent += instance.size ** 2 * (this.s - 1);
    return search.finish(relations, budget, call);
  }

  /** Among the violations within a factor s of the least, the one with the largest true join, if that is too large. */
  private async mostSkewed(violations: readonly Violation<R>[], leastCost: number) {
    const limit = this.s ** 3 * leastCost;
    let worst: { violation: Violation<R>; joinSizes: number[]; size: number } | undefined;
    for (const violation of violations.filter(({ W, cost }) => W !== 0n && cost <= this.s * leastCost)) {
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

  private describe({ X, Y, theta, cost }: Violation<R>) {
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
