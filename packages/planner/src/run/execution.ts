import { expressionOf, isSubset, type Query, type Select, singleton, variablesOf } from "#hypergraph";
import { pushDown } from "../aggregate/push-down.js";
import { summaryOf } from "../aggregate/summary.js";
import type { Leaf, Relation } from "../contract/store.js";
import { Search } from "../jaguar/search.js";
import { countedVariables, isGrouped, mindsRepeats, variablesRead } from "../problem/select-list.js";
import { prepared } from "./prepared.js";
import { type Batches, printed } from "./printed.js";
import { Searcher } from "./searcher.js";

const ALL = Number.POSITIVE_INFINITY;
// Listing an answer takes about as long as this many streamed steps.
const STEPS_PER_LISTED_ANSWER = 30;

/** Turns the leaves of a search into what was asked: a list of answers, their number, or a select list's rows. */
export class Execution<R extends Relation = Relation, L extends Leaf = Leaf> extends Searcher<R, L> {
  /** The query as it is run, once `prepare` has made it. */
  query?: Query;

  async prepare(query: Query): Promise<Query> {
    this.query = await prepared(this.store, query, this.options, this.meter.deadline);
    return this.query;
  }

  /** The values of the named variables in each answer. There may be more than `limit`. */
  async list(query: Query, names: readonly string[], limit: number): Promise<Batches> {
    const wanted = { list: true, limit: Math.min(limit, Number.MAX_SAFE_INTEGER) };
    const search = (await this.asPattern(query, wanted)) ?? (await this.search(await this.bind(query), wanted));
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
    const needsAll = isGrouped(select) || select.distinct || select.orderBy?.length;
    const enough = (select.offset ?? 0) + (needsAll ? ALL : (select.limit ?? ALL));
    const wanted = { list: true, limit: Math.min(enough, Number.MAX_SAFE_INTEGER) };
    const found = read.length > 0 ? await this.asPattern(this.searched, wanted) : undefined;
    const problem = found?.context.problem ?? (await this.bind(this.searched));
    // A leaf without a free variable lists nothing, but as a tally it has its one row.
    const isOverNothing = problem.graph.free === 0n;
    const tally = isOverNothing ? { groups: 0n, measures: [], types: problem.types } : undefined;
    const { leaves, disjoint } =
      found ?? (await this.search(problem, tally ? { list: false, limit: ALL, tally } : wanted));
    const rows = await this.store.summarize(
      isOverNothing ? leaves.slice(0, 1) : leaves,
      summaryOf(select, problem),
      disjoint,
    );
    return printed(rows, select.columns.map(expressionOf), problem.printerOf);
  }

  private async tally(query: Query, select: Select): Promise<Batches> {
    const found = await this.asPattern(query, { list: false, limit: ALL }, select);
    const problem = found?.context.problem ?? (await this.bind(query));
    const { tally, summary } = pushDown(select, problem);
    this.searched ??= {
      ...query,
      head: variablesOf(query).filter((name) => isSubset(singleton(problem.numberOf(name)), tally.groups)),
    };
    // Sums need leaves that share no answer, which splits cannot promise once a variable is bound.
    const { edges, free } = problem.graph;
    const maySplit = !mindsRepeats(select) || edges.every((edge) => isSubset(edge, free));
    const search =
      found ?? (await this.search(problem, { list: false, limit: ALL, tally }, maySplit ? undefined : "single"));
    this.noteCounting(search);
    return printed(
      await this.store.summarize(search.leaves, summary, true),
      select.columns.map(expressionOf),
      problem.printerOf,
    );
  }

  /** Exact if below `limit`. */
  async count(query: Query, limit: number): Promise<bigint> {
    const wanted = { list: false, limit };
    const search = (await this.asPattern(query, wanted)) ?? (await this.search(await this.bind(query), wanted));
    const { problem } = search.context;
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
}
