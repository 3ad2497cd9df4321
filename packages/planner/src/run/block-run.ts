import { expressionOf, input, isSubset, once, setOf, singleton, variablesOf } from "#hypergraph";
import { bind } from "../bind/bind.js";
import type { BoundingWidth } from "../contract/forecast.js";
import type { Cost } from "../contract/report.js";
import type { Batches, Leaf, Relation, Selected } from "../contract/store.js";
import { searchByJaguar } from "../jaguar/jaguar.js";
import { PaperJaguar } from "../jaguar/paper.js";
import { addsUp, Search, type Surroundings, type Wanted } from "../jaguar/search.js";
import { STEPS_PER_LISTED_ANSWER } from "../plan/thresholds.js";
import { variablesOfScan } from "../problem/body.js";
import type { BoundQuery } from "../problem/problem.js";
import { checkDeclared, measureDegrees } from "../problem/statistics.js";
import type { QueryPlan } from "./plan.js";
import { printed } from "./printed.js";

const loadPatterns = once(() => import("../patterns/solve.js"));
const ALL = Number.POSITIVE_INFINITY;

/** Runs the plan of one block in a store, and remembers which way it went. */
export class BlockRun<R extends Relation = Relation, L extends Leaf = Leaf> {
  counted: Cost["counted"] = "listing";
  /** The width that bounds the way taken. */
  boundedBy: BoundingWidth = "subw";

  constructor(
    private readonly surroundings: Surroundings<R, L>,
    readonly plan: QueryPlan,
    private readonly epsilon?: number,
  ) {}

  /** A block that is not run, with the loosest width that could bound it. */
  static foreseen(surroundings: Surroundings<Relation, Leaf>, plan: QueryPlan): BlockRun {
    const { body, wanted, algorithm, mayBePattern } = plan;
    const free = setOf(body.query.head.map(body.variables.numberOf));
    const isFull = body.scans.every(({ scan }) => isSubset(variablesOfScan(scan), free));
    const isCounted = addsUp(wanted) && isFull && free !== 0n && algorithm !== "paper";
    const mayInvert = mayBePattern && !wanted.list && body.conditions.some(({ operator }) => operator === "!=");
    const block = new BlockRun(surroundings, plan);
    block.boundedBy = mayInvert
      ? "agm"
      : takesOneDecomposition(plan, isFull)
        ? "fhw"
        : isCounted
          ? "sharp-subw"
          : "subw";
    return block;
  }

  /** The head of the query that `boundedBy` is a width of. */
  get head(): readonly string[] {
    const { body, wanted } = this.plan;
    const groups = this.boundedBy === "agm" ? undefined : wanted.tally?.groups;
    if (groups === undefined) return this.boundedBy === "agm" ? variablesOf(body.query) : body.query.head;
    return variablesOf(body.query).filter((name) => isSubset(singleton(body.variables.numberOf(name)), groups));
  }

  /** There may be more than the limit. */
  async rows(): Promise<Batches> {
    const { store } = this.surroundings;
    const { ending, body } = this.plan;
    if (ending.kind === "count") {
      const count = await this.count();
      return [[[count <= Number.MAX_SAFE_INTEGER ? Number(count) : count]]];
    }
    if (ending.kind === "summary")
      return printed(await store.summarize(await this.selected()), ending.select.columns.map(expressionOf), body);
    const { leaves, disjoint, context } = await this.search();
    if (leaves.length === 0) return [];
    if (context.problem.graph.free === 0n) return [[[]]];
    return printed(
      store.answers(leaves, ending.names.map(body.variables.numberOf), disjoint),
      ending.names.map(input),
      body,
    );
  }

  /** The number of rows, except that `SELECT COUNT(*)` gives the number that it selects: nobody asks for the 1. */
  async count(): Promise<bigint> {
    const { ending, wanted } = this.plan;
    if (ending.kind === "summary" && ending.isTotal)
      for await (const [row] of await this.rows()) if (row) return BigInt(row[0] ?? 0);
    if (ending.kind !== "count") return this.countOfRows(await this.rows());
    const answers = await this.countOfAnswers(await this.search());
    const rows = (answers < wanted.limit ? answers : BigInt(wanted.limit)) - BigInt(ending.offset);
    return rows > 0n ? rows : 0n;
  }

  /** For a plan that ends in a summary. */
  async selected(): Promise<Selected<L>> {
    const { ending, wanted } = this.plan;
    if (ending.kind !== "summary") throw new Error("only a summary makes a table");
    const search = await this.search();
    if (wanted.tally) this.noteCounting(search);
    const isOverNothing = !wanted.tally && search.context.problem.graph.free === 0n;
    return {
      leaves: isOverNothing ? search.leaves.slice(0, 1) : search.leaves,
      summary: ending.summary,
      disjoint: search.disjoint,
    };
  }

  private async countOfAnswers(search: Search<R, L>): Promise<bigint> {
    if (search.disjoint || search.hasEnough || search.leaves.length <= 1) {
      this.noteCounting(search);
      return search.total;
    }
    // The leaves overlap. Where they hold many answers, one decomposition may count them sooner than listing does.
    const { store, meter } = this.surroundings;
    const whole = new Search(search.context, search.wanted);
    const listingCost = Number(search.total) * STEPS_PER_LISTED_ANSWER;
    if (listingCost <= meter.work || !(await whole.finish(whole.atoms, listingCost)))
      return this.countOfRows(store.answers(search.leaves, [], false));
    [this.counted, this.boundedBy] = ["one decomposition", "fhw"];
    return whole.total;
  }

  private async countOfRows(batches: Batches): Promise<bigint> {
    let count = 0;
    for await (const batch of batches) {
      count += batch.length;
      await this.surroundings.meter.deadline.pause();
    }
    return BigInt(count);
  }

  private noteCounting(search: Search<R, L>): void {
    if (this.boundedBy === "agm") return;
    const isPaper = this.plan.algorithm === "paper";
    if (search.needsDisjointSplits && this.boundedBy === "subw" && !isPaper) this.boundedBy = "sharp-subw";
    const hasSplits = (search.disjoint || search.wanted.tally) && this.surroundings.trace.leaves > 1 && !isPaper;
    this.counted = hasSplits ? "disjoint splits" : "one decomposition";
  }

  private async search(): Promise<Search<R, L>> {
    const { surroundings, plan, epsilon } = this;
    const { store, meter, trace } = surroundings;
    meter.deadline.check();
    store.link?.(plan.links);
    const found = plan.mayBePattern ? await this.asPattern() : undefined;
    if (found) return found;

    const problem = await bind(surroundings, plan.body, plan.liberties);
    const declared = await checkDeclared(store, problem);
    const context = { ...surroundings, problem, root: trace.root };
    const wanted = this.wantedOf(problem);
    const isSingle = takesOneDecomposition(
      plan,
      problem.graph.edges.every((edge) => isSubset(edge, problem.graph.free)),
    );
    if (isSingle) this.boundedBy = "fhw";
    const search = new Search(context, wanted);
    if (problem.isEmpty) trace.root.step = { kind: "empty" };
    // One relation takes one pass, and has nothing to split.
    else if (isSingle || (search.atoms.length === 1 && plan.algorithm !== "paper"))
      await search.finish(search.atoms, ALL, trace.root);
    else if (plan.algorithm === "paper")
      await new PaperJaguar(search, [...declared, ...(await measureDegrees(store, problem))], epsilon).run();
    else {
      const finished = await searchByJaguar(context, wanted, declared, epsilon);
      if (finished.lacksMemory) this.boundedBy = "fhw";
      return finished;
    }
    return search;
  }

  /** A leaf without a free variable lists nothing, but as a tally it has its one row. */
  private wantedOf({ graph, types }: BoundQuery<R>): Wanted {
    const { wanted, ending } = this.plan;
    if (graph.free !== 0n || wanted.tally) return wanted;
    return ending.kind === "summary"
      ? { list: false, limit: ALL, tally: { groups: 0n, measures: [], types } }
      : { ...wanted, limit: 1 };
  }

  /** Undefined if the query is best run as any other. */
  private async asPattern(): Promise<Search<R, L> | undefined> {
    const { body, wanted, ending } = this.plan;
    const select = ending.kind === "summary" ? ending.select : undefined;
    if (select && !wanted.tally && (body.query.head.length === 0 || wanted.best)) return undefined;
    const { solveAsPattern } = await loadPatterns();
    const solution = await solveAsPattern(this.surroundings, body.query, wanted, wanted.tally && select);
    if (solution?.way) this.boundedBy = "agm";
    if (solution?.way && !wanted.list) this.counted = solution.way;
    return solution?.search;
  }
}

/** Sums need leaves that share no answer, which splits cannot promise once a variable is bound. */
function takesOneDecomposition({ algorithm, wanted }: QueryPlan, isFull: boolean): boolean {
  return algorithm === "single" || (wanted.tally !== undefined && addsUp(wanted) && !isFull);
}
