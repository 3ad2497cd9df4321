import {
  expressionOf,
  InputError,
  isSubset,
  LimitError,
  type Query,
  type Select,
  singleton,
  variablesOf,
} from "#hypergraph";
import { pushDown } from "../aggregate/push-down.js";
import { summaryOf } from "../aggregate/summary.js";
import type { RunOptions } from "../contract/engine.js";
import type { Meter } from "../contract/meter.js";
import type { Cost, Prediction } from "../contract/report.js";
import type { Leaf, Relation, Store } from "../contract/store.js";
import { Jaguar } from "../jaguar/jaguar.js";
import { PaperJaguar } from "../jaguar/paper.js";
import { type Context, Search, type Wanted } from "../jaguar/search.js";
import { Trace } from "../jaguar/trace.js";
import { bind, type Problem } from "../problem/problem.js";
import { countedVariables, isGrouped, mindsRepeats, variablesRead } from "../problem/select-list.js";
import { checkDeclared, measureDegrees } from "../problem/statistics.js";
import { prepared } from "./prepared.js";
import { type Batches, printed } from "./printed.js";

const ALL = Number.POSITIVE_INFINITY;
// Listing an answer takes about as long as this many streamed steps.
const STEPS_PER_LISTED_ANSWER = 30;

export function checkOptions({ algorithm, epsilon, limit, memory, match, threads }: RunOptions): void {
  const refuse = (name: string, wanted: string, found: unknown) => {
    throw new InputError(`${name} must be ${wanted}, not ${found}`);
  };
  if (algorithm !== undefined && !["jaguar", "paper", "single"].includes(algorithm)) {
    refuse("the algorithm", "jaguar, paper or single", algorithm);
  }
  if (epsilon !== undefined && !(epsilon > 0 && epsilon <= 1)) refuse("epsilon", "above 0 and at most 1", epsilon);
  if (limit !== undefined && !(limit >= 0 && Math.floor(limit) === limit)) refuse("the limit", "a whole number", limit);
  if (match !== undefined && !["any", "injective", "copies"].includes(match))
    refuse("the match", "any, injective or copies", match);
  if (threads !== undefined && !(Number.isInteger(threads) && threads > 0))
    refuse("the threads", "a whole number above 0", threads);
  if (memory !== undefined && !(memory > 0)) refuse("the memory limit", "a number of bytes", memory);
}

/** Counts or lists the answers of queries in one store, and remembers how. */
export class Execution<R extends Relation = Relation, L extends Leaf = Leaf> {
  readonly trace = new Trace();
  counted: Cost["counted"] = "listing";
  /** The width that bounds the way taken. */
  boundedBy: Prediction["bound"]["width"] = "subw";
  /** The query as it is run, once `prepare` has made it. */
  query?: Query;
  /** The query that `boundedBy` is of, if its head is not the one that was asked. */
  searched?: Query;

  constructor(
    readonly store: Store<R, L>,
    readonly meter: Meter,
    private readonly options: RunOptions,
  ) {}

  async prepare(query: Query): Promise<Query> {
    this.query = await prepared(this.store, query, this.options, this.meter.deadline);
    return this.query;
  }

  /** The values of the named variables in each answer. There may be more than `limit`. */
  async list(query: Query, names: readonly string[], limit: number): Promise<Batches> {
    const search = await this.search(await this.bind(query), {
      list: true,
      limit: Math.min(limit, Number.MAX_SAFE_INTEGER),
    });
    const { graph, numberOf, printerOf } = search.context.problem;
    if (search.leaves.length === 0) return [];
    if (graph.free === 0n) return [[[]]];
    const columns = names.map((input) => ({ kind: "input", input }) as const);
    return printed(this.store.answers(search.leaves, names.map(numberOf), search.disjoint), columns, printerOf);
  }

  /** The rows of a select list that groups, computes or orders. */
  async summarize(query: Query, select: Select): Promise<Batches> {
    const counted = mindsRepeats(select) ? countedVariables(query) : undefined;
    // The paper's algorithm only lists.
    if (isGrouped(select) && this.options.algorithm !== "paper")
      return this.tally({ ...query, head: counted ?? variablesOf(query) }, select);
    const read = counted ?? variablesRead(select);
    this.searched = { ...query, head: read };
    const problem = await this.bind(this.searched);
    // A leaf without a free variable lists nothing, but as a tally it has its one row.
    const isOverNothing = problem.graph.free === 0n;
    const tally = isOverNothing ? { groups: 0n, measures: [], types: problem.types } : undefined;
    const needsAll = isGrouped(select) || select.distinct || select.orderBy?.length;
    const enough = (select.offset ?? 0) + (needsAll ? ALL : (select.limit ?? ALL));
    const { leaves, disjoint } = await this.search(
      problem,
      tally ? { list: false, limit: ALL, tally } : { list: true, limit: Math.min(enough, Number.MAX_SAFE_INTEGER) },
    );
    const rows = await this.store.summarize(
      isOverNothing ? leaves.slice(0, 1) : leaves,
      summaryOf(select, problem),
      disjoint,
    );
    return printed(rows, select.columns.map(expressionOf), problem.printerOf);
  }

  private async tally(query: Query, select: Select): Promise<Batches> {
    const problem = await this.bind(query);
    const { tally, summary } = pushDown(select, problem);
    this.searched = {
      ...query,
      head: variablesOf(query).filter((name) => isSubset(singleton(problem.numberOf(name)), tally.groups)),
    };
    // Sums need leaves that share no answer, which splits cannot promise once a variable is bound.
    const { edges, free } = problem.graph;
    const maySplit = !mindsRepeats(select) || edges.every((edge) => isSubset(edge, free));
    const search = await this.search(problem, { list: false, limit: ALL, tally }, maySplit ? undefined : "single");
    this.noteCounting(search);
    return printed(
      await this.store.summarize(search.leaves, summary, true),
      select.columns.map(expressionOf),
      problem.printerOf,
    );
  }

  /** Exact if below `limit`. */
  async count(query: Query, limit: number): Promise<bigint> {
    const problem = await this.bind(query);
    const search = await this.search(problem, { list: false, limit });
    if (search.disjoint || search.hasEnough || search.leaves.length <= 1) {
      this.noteCounting(search);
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

  private noteCounting(search: Search<R, L>): void {
    const isPaper = this.options.algorithm === "paper";
    if (search.needsDisjointSplits && this.boundedBy === "subw" && !isPaper) this.boundedBy = "sharp-subw";
    const hasSplits = (search.disjoint || search.wanted.tally) && this.trace.leaves > 1 && !isPaper;
    this.counted = hasSplits ? "disjoint splits" : "one decomposition";
  }

  private bind(query: Query): Promise<Problem<R>> {
    this.meter.deadline.check();
    // Declared statistics are checked on whole relations, and the paper's algorithm starts from them.
    const declaresNothing =
      query.degrees.length === 0 && !query.norms?.length && query.atoms.every(({ size }) => !size);
    return bind(this.store, query, declaresNothing && this.options.algorithm !== "paper");
  }

  private async search(problem: Problem<R>, wanted: Wanted, algorithm = this.options.algorithm): Promise<Search<R, L>> {
    const { store, meter, trace } = this;
    const { epsilon } = this.options;
    const declared = await checkDeclared(store, problem);
    const context: Context<R, L> = { store, problem, meter, trace, root: trace.root };
    const search = new Search(context, problem.graph.free === 0n && !wanted.tally ? { ...wanted, limit: 1 } : wanted);
    if (algorithm === "single") this.boundedBy = "fhw";
    if (problem.isEmpty) trace.root.step = { kind: "empty" };
    else if (algorithm === "single") {
      const atoms = problem.atoms.map(({ relation }) => relation);
      await search.finish(atoms, ALL, trace.root);
    } else if (algorithm === "paper") {
      const statistics = [...declared, ...(await measureDegrees(store, problem))];
      await new PaperJaguar(search, statistics, epsilon).run();
    } else if (!(await this.fitsInMemory(() => new Jaguar(search, epsilon).run(declared)))) {
      // One decomposition is slower, but streams its bags.
      trace.restart();
      return this.search(problem, wanted, "single");
    }
    if (search.lacksMemory) this.boundedBy = "fhw";
    return search;
  }

  /** False if the work met the memory limit of a store that cannot spill. What it made is then freed. */
  private async fitsInMemory(work: () => Promise<void>): Promise<boolean> {
    if (!this.store.hasRoomFor) return work().then(() => true);
    let fits = true;
    await this.store.scope(async () => {
      await work().catch((error: unknown) => {
        if (!(error instanceof LimitError && error.limit === "memory")) throw error;
        fits = false;
      });
      return [];
    });
    return fits;
  }
}
