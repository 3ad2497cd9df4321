import { LimitError, type Query, type Select, variablesOf } from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import type { Meter } from "../contract/meter.js";
import type { Cost, Prediction } from "../contract/report.js";
import type { Leaf, Relation, Store } from "../contract/store.js";
import { Jaguar } from "../jaguar/jaguar.js";
import { PaperJaguar } from "../jaguar/paper.js";
import { type Context, Search, type Wanted } from "../jaguar/search.js";
import { Trace } from "../jaguar/trace.js";
import { mayBePattern } from "../patterns/may-be-pattern.js";
import { bind, type Problem } from "../problem/problem.js";
import { checkDeclared, measureDegrees } from "../problem/statistics.js";

const ALL = Number.POSITIVE_INFINITY;

/** Finds the leaves of a query in one store, by the algorithm that fits, and remembers which way it took. */
export class Searcher<R extends Relation, L extends Leaf> {
  readonly trace = new Trace();
  counted: Cost["counted"] = "listing";
  /** The width that bounds the way taken. */
  boundedBy: Prediction["bound"]["width"] = "subw";
  /** The query that `boundedBy` is of, if its head is not the one that was asked. */
  searched?: Query;

  constructor(
    readonly store: Store<R, L>,
    readonly meter: Meter,
    protected readonly options: RunOptions,
  ) {}

  /** Undefined if the query is best run as any other. */
  protected async asPattern(query: Query, wanted: Wanted, grouped?: Select): Promise<Search<R, L> | undefined> {
    const { algorithm = "jaguar" } = this.options;
    if (algorithm !== "jaguar" || !declaresNothing(query) || !mayBePattern(query)) return undefined;
    const { store, meter, trace } = this;
    const { solveAsPattern } = await import("../patterns/solve.js");
    const solution = await solveAsPattern({ store, meter, trace }, query, wanted, grouped);
    if (solution?.way) {
      [this.boundedBy, this.searched] = ["agm", { ...query, head: variablesOf(query), select: undefined }];
      if (!wanted.list) this.counted = solution.way;
    }
    return solution?.search;
  }

  protected noteCounting(search: Search<R, L>): void {
    if (this.boundedBy === "agm") return;
    const isPaper = this.options.algorithm === "paper";
    if (search.needsDisjointSplits && this.boundedBy === "subw" && !isPaper) this.boundedBy = "sharp-subw";
    const hasSplits = (search.disjoint || search.wanted.tally) && this.trace.leaves > 1 && !isPaper;
    this.counted = hasSplits ? "disjoint splits" : "one decomposition";
  }

  protected bind(query: Query): Promise<Problem<R>> {
    this.meter.deadline.check();
    // Declared statistics are checked on whole relations, and the paper's algorithm starts from them.
    return bind(this.store, query, declaresNothing(query) && this.options.algorithm !== "paper");
  }

  protected async search(
    problem: Problem<R>,
    wanted: Wanted,
    algorithm = this.options.algorithm,
  ): Promise<Search<R, L>> {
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

function declaresNothing({ degrees, norms, atoms }: Query): boolean {
  return degrees.length === 0 && !norms?.length && atoms.every(({ size }) => !size);
}
