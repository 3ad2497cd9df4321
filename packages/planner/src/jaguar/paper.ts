import { isSubset, LimitError, maximalSets, type VertexSet } from "#hypergraph";
import type { Leaf, Relation, Store } from "../contract/store.js";
import type { GuardedDegree } from "../problem/statistics.js";
import { coverFinder } from "./cover.js";
import { augment, hasEmptyRelation, type Instance, instanceOf, relationOn } from "./instance.js";
import type { Search } from "./search.js";
import { SetFunction, TOLERANCE } from "./set-function.js";
import type { Call } from "./trace.js";

const DEFAULT_EPSILON = 0.1;
// Each call weighs 4^n pairs of sets.
const MOST_VARIABLES = 10;
const LEAVES_BETWEEN_MERGES = 64;

/** Algorithms 1 and 2 of Abo Khamis and Chen, as printed. The comments give the lines of Algorithm 1. */
export class PaperJaguar<R extends Relation, L extends Leaf> {
  private readonly store: Store<R, L>;
  /** The base of logarithms. N = 1 would be none. */
  private readonly N: number;
  private readonly findCover: ReturnType<typeof coverFinder>;
  /** For each decomposition and each of its bags, the leaves' relations on it. */
  private readonly bagsByDecomposition = new Map<string, R[][]>();

  constructor(
    private readonly search: Search<R, L>,
    private readonly statistics: readonly GuardedDegree<R>[],
    private readonly epsilon = DEFAULT_EPSILON,
  ) {
    const { store, problem, meter } = search.context;
    const variables = problem.graph.vertices.length;
    if (variables > MOST_VARIABLES) {
      const limit = `the paper's algorithm takes at most ${MOST_VARIABLES} variables`;
      throw new LimitError("size", `${limit}, and the query has ${variables}; use the default algorithm`);
    }
    this.store = store;
    this.N = Math.max(2, problem.N);
    this.findCover = coverFinder(problem.graph, meter.deadline);
  }

  async run(): Promise<void> {
    const { problem, root } = this.search.context;
    const atoms = problem.atoms.map(({ relation }) => relation);
    await this.call(await instanceOf(this.store, atoms), undefined, root);

    // Leaves that share a decomposition are merged bag by bag, so an answer can repeat only a few times.
    this.search.disjoint = this.bagsByDecomposition.size <= 1;
    for (const bags of this.bagsByDecomposition.values()) {
      if (this.search.hasEnough) return;
      await this.merge(bags);
      await this.search.finish(bags.flat(), Number.POSITIVE_INFINITY, undefined, true);
    }
  }

  private async call(D: Instance<R>, given: SetFunction | undefined, call: Call): Promise<void> {
    const { store, search, N } = this;
    const { meter, trace, problem } = search.context;
    await meter.deadline.pause();
    if (hasEmptyRelation(D)) {
      call.step = { kind: "empty" };
      return;
    }
    // 1-4
    const g = given ?? SetFunction.ofSizes(D, problem.graph.vertices.length, N);
    if (!given) {
      await this.calibrate(D, g);
      return this.call(D, g, call);
    }

    // 5-7
    const bags = this.findCover(D);
    if (bags) return this.finish(D, maximalSets(bags), call);

    // 9-14
    const { X, Y, c } = g.leastViolation();
    const W = X & Y;
    const theta = N ** (g.of(Y) - g.of(W));
    const threshold = theta * N ** this.epsilon * (1 + TOLERANCE);
    const keys = await store.splitByDegree(relationOn(D, Y), W, threshold);
    const light = await store.semijoin(relationOn(D, Y), keys.light);
    const parts = await store.partition(light, W, Math.max(1, Math.floor(theta * (1 + TOLERANCE))));
    const violation = { X: search.namesOf(X), Y: search.namesOf(Y), c, theta };
    const heavyTuples = relationOn(D, Y).size - light.size;
    call.step = {
      kind: "split",
      violation,
      threshold,
      lightTuples: light.size,
      heavyTuples,
      heavyKeys: keys.heavy.size,
    };

    // 16-22
    for (const part of parts) {
      await this.branch(D, async (lightD) => {
        const lightG = g.with(X | Y, c);
        await augment(store, lightD, await store.join(relationOn(D, X), part));
        await this.calibrate(lightD, lightG);
        await this.call(lightD, lightG, trace.child(call, "light"));
      });
    }
    // 23-24
    await this.branch(D, async (heavyD) => {
      await augment(store, heavyD, keys.heavy);
      await this.call(heavyD, undefined, trace.child(call, "heavy"));
    });
  }

  /** Algorithm 2, in place. R(∅) comes with the other projections. */
  private async calibrate(D: Instance<R>, g: SetFunction): Promise<void> {
    const { store } = this;
    const logOf = (degree: number) => Math.log(degree) / Math.log(this.N);
    while (true) {
      for (const { X, Y } of g.monotonicityViolations()) {
        g.set(X, X === 0n ? 0 : g.of(Y));
        await augment(store, D, await store.project(relationOn(D, Y), X));
      }
      const broken = this.statistics.find(
        ({ key, variables, degree }) => g.of(variables) > g.of(key) + logOf(degree) + TOLERANCE,
      );
      if (!broken) return;
      const { guard, key, variables, degree } = broken;
      g.set(variables, g.of(key) + logOf(degree));
      const guarded = await store.project(relationOn(D, guard.relation.variables), variables);
      await augment(store, D, await store.join(relationOn(D, key), guarded));
    }
  }

  /** Works on a copy of D, and frees all that it made but the leaves' bags. */
  private async branch(D: Instance<R>, work: (copy: Instance<R>) => Promise<void>): Promise<void> {
    await this.store.scope(async () => {
      await work(new Map(D));
      return [...this.bagsByDecomposition.values()].flat(2);
    });
  }

  private async finish(D: Instance<R>, bags: VertexSet[], call: Call): Promise<void> {
    const key = bags.sort((a, b) => Number(a - b)).join();
    const gathered = this.bagsByDecomposition.get(key) ?? bags.map((): R[] => []);
    this.bagsByDecomposition.set(key, gathered);
    for (const [index, bag] of bags.entries()) {
      let reduced = relationOn(D, bag);
      for (const [set, relation] of D) {
        if (set !== bag && isSubset(set, bag)) reduced = await this.store.semijoin(reduced, relation);
      }
      gathered[index]?.push(reduced);
    }
    if (gathered.some(({ length }) => length > LEAVES_BETWEEN_MERGES)) await this.merge(gathered);
    this.search.context.trace.finished(
      call,
      bags.map((bag) => this.search.namesOf(bag)),
    );
  }

  private async merge(bags: R[][]): Promise<void> {
    for (const [index, [first, ...others]] of bags.entries()) {
      if (first) bags[index] = [await this.store.union(first, others)];
    }
  }
}
