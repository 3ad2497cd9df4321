import { InputError, type Query } from "#hypergraph";
import type { Row, RunOptions } from "../contract/engine.js";
import type { Meter } from "../contract/meter.js";
import type { Cost, Prediction } from "../contract/report.js";
import type { Leaf, Relation, Store } from "../contract/store.js";
import { Jaguar } from "../jaguar/jaguar.js";
import { PaperJaguar } from "../jaguar/paper.js";
import { type Context, Search, type Wanted } from "../jaguar/search.js";
import { Trace } from "../jaguar/trace.js";
import { bind } from "../problem/problem.js";
import { checkDeclared, measureDegrees } from "../problem/statistics.js";

export type Batches = Iterable<Row[]> | AsyncIterable<Row[]>;

// Listing an answer takes about as long as this many streamed steps.
const STEPS_PER_LISTED_ANSWER = 30;

export function checkOptions({ algorithm, epsilon, limit, memory }: RunOptions): void {
  const refuse = (name: string, wanted: string, found: unknown) => {
    throw new InputError(`${name} must be ${wanted}, not ${found}`);
  };
  if (algorithm !== undefined && !["jaguar", "paper", "single"].includes(algorithm)) {
    refuse("the algorithm", "jaguar, paper or single", algorithm);
  }
  if (epsilon !== undefined && !(epsilon > 0 && epsilon <= 1)) refuse("epsilon", "above 0 and at most 1", epsilon);
  if (limit !== undefined && !(limit >= 0 && Math.floor(limit) === limit)) refuse("the limit", "a whole number", limit);
  if (memory !== undefined && !(memory > 0)) refuse("the memory limit", "a number of bytes", memory);
}

/** Counts or lists the answers of queries in one store, and remembers how. */
export class Execution<R extends Relation = Relation, L extends Leaf = Leaf> {
  readonly trace = new Trace();
  counted: Cost["counted"] = "listing";
  /** The width that bounds the way taken. */
  boundedBy: Prediction["bound"]["width"];
  private searches = 0;

  constructor(
    readonly store: Store<R, L>,
    readonly meter: Meter,
    private readonly options: RunOptions,
  ) {
    this.boundedBy = options.algorithm === "single" ? "fhw" : "subw";
  }

  /** The values of the named variables in each answer. There may be more than `limit`. */
  async list(query: Query, names: readonly string[], limit: number): Promise<Batches> {
    const search = await this.search(query, { list: true, limit: Math.min(limit, Number.MAX_SAFE_INTEGER) });
    const { graph, numberOf } = search.context.problem;
    if (search.leaves.length === 0) return [];
    return graph.free === 0n ? [[[]]] : this.store.answers(search.leaves, names.map(numberOf), search.disjoint);
  }

  /** Some values of a query's one free variable, with the least or the greatest among them. */
  async extremes(query: Query, name: string, end: "min" | "max"): Promise<Batches> {
    if (!this.store.extremes) return this.list(query, [name], Number.POSITIVE_INFINITY);
    const { leaves, context } = await this.search(query, { list: true, limit: Number.MAX_SAFE_INTEGER });
    return [await this.store.extremes(leaves, context.problem.numberOf(name), end)];
  }

  /** Exact if below `limit`. */
  async count(query: Query, limit: number): Promise<bigint> {
    const search = await this.search(query, { list: false, limit });
    const { problem } = search.context;
    if (search.needsDisjointSplits && this.boundedBy === "subw" && this.options.algorithm !== "paper") {
      this.boundedBy = "sharp-subw";
    }
    if (search.disjoint || search.hasEnough || search.leaves.length <= 1) {
      this.counted =
        search.disjoint && this.trace.leaves > 1 && this.options.algorithm !== "paper"
          ? "disjoint splits"
          : "one decomposition";
      return search.total;
    }

    // The leaves overlap. Where they hold many answers, one decomposition may count them sooner than listing does.
    const whole = new Search(search.context, search.wanted);
    const atoms = problem.atoms.map(({ relation }) => relation);
    const listingCost = Number(search.total) * STEPS_PER_LISTED_ANSWER;
    if (listingCost > this.meter.work && (await whole.finish(atoms, listingCost))) {
      [this.counted, this.boundedBy] = ["one decomposition", "fhw"];
      return whole.total;
    }
    let count = 0;
    for await (const batch of this.store.answers(search.leaves, [], false)) {
      count += batch.length;
      await this.meter.deadline.pause();
    }
    return BigInt(count);
  }

  private async search(query: Query, wanted: Wanted): Promise<Search<R, L>> {
    const { store, meter, options } = this;
    meter.deadline.check();
    // Declared statistics are checked on whole relations, and the paper's algorithm starts from them.
    const declaresNothing = query.degrees.length === 0 && query.atoms.every(({ size }) => !size);
    const problem = await bind(store, query, declaresNothing && options.algorithm !== "paper");
    const declared = await checkDeclared(store, problem);
    // SQL's aggregates take a search each.
    const { trace } = this;
    const root = this.searches++ === 0 ? trace.root : trace.child(trace.root, "whole");
    const context: Context<R, L> = { store, problem, meter, trace, root };
    const search = new Search(context, problem.graph.free === 0n ? { ...wanted, limit: 1 } : wanted);

    if (problem.isEmpty) root.step = { kind: "empty" };
    else if (options.algorithm === "single") {
      await search.finish(
        problem.atoms.map(({ relation }) => relation),
        Number.POSITIVE_INFINITY,
        root,
      );
    } else if (options.algorithm === "paper") {
      const statistics = [...declared, ...(await measureDegrees(store, problem))];
      await new PaperJaguar(search, statistics, options.epsilon).run();
    } else await new Jaguar(search, options.epsilon).run(declared);
    return search;
  }
}
