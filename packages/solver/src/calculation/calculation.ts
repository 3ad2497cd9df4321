import { type Fraction, PrimalGraph, shared, type Work } from "#hypergraph";
import { narrowEmbeddingPower } from "../emb/search.js";
import { atomCost } from "../least-width/atom-cost.js";
import type { BagRating } from "../least-width/bag-cost.js";
import { polymatroidCost } from "../least-width/polymatroid-cost.js";
import { narrowLeastWidth } from "../least-width/search.js";
import { narrowTreewidth, vertexCeiling } from "../least-width/treewidth.js";
import { readOmega } from "../omega/read-omega.js";
import { narrowOmegaWidth } from "../omega/search.js";
import { type Problem, withSizesOnly } from "../problem/problem.js";
import { type SharedDecompositions, sharedDecompositionsOf } from "../problem/shared-decompositions.js";
import type { AnyWidthName } from "../problem/width-names.js";
import { isLocal } from "../proof/proof.js";
import { type Ceiling, ProvedInterval } from "../proof/proved-interval.js";
import type { Functions } from "../subw/refutation.js";
import { narrowSubmodularWidth, raiseByDiagonal } from "../subw/search.js";
import { disjunctiveTask } from "./disjunctive.js";
import { answersTask, inapplicable, taskOf, type WidthTask } from "./task.js";
import { updatesTask } from "./updates.js";

/** The widths, and the width over normal polymatroids alone, of which only the lower bound is sought. */
export type TaskName = AnyWidthName | "normal-subw";

export interface CalculationOptions {
  readonly omega?: Fraction;
  /** Those of a problem with the same hypergraph. */
  readonly decompositions?: SharedDecompositions;
  /** Only a width above this is of interest, so a search may end once its upper bound is no higher. */
  readonly known?: number;
}

/** The widths of one problem. They share decompositions, and pass bounds on: emb, ω-subw ≤ subw ≤ #subw ≤ fhw. */
export class Calculation {
  private readonly tasks = new Map<TaskName, WidthTask>();
  private readonly decompositions: SharedDecompositions;
  private readonly bagCost: BagRating;

  constructor(
    private readonly problem: Problem,
    private readonly options: CalculationOptions = {},
  ) {
    this.decompositions = options.decompositions ?? sharedDecompositionsOf(problem.primal);
    this.bagCost = polymatroidCost(problem);
  }

  task(name: TaskName): WidthTask {
    const task = this.tasks.get(name) ?? this.create(name);
    this.tasks.set(name, task);
    return task;
  }

  private create(name: TaskName): WidthTask {
    const { problem, decompositions, bagCost } = this;
    if (problem.graph.heads) {
      if (name === "polymatroid") return disjunctiveTask(problem, bagCost);
      return inapplicable(problem, "the rule is disjunctive, and has only the polymatroid bound");
    }
    const sizes = withSizesOnly(problem);
    switch (name) {
      case "agm":
        return answersTask(sizes, polymatroidCost(sizes));
      case "polymatroid":
        return answersTask(problem, bagCost);
      case "tw": {
        const { vertices } = problem.primal;
        const interval = new ProvedInterval(decompositions.knownPieces, vertexCeiling(vertices).value);
        return { problem, unbounded: 0n, interval, work: shared(narrowTreewidth(decompositions, interval)) };
      }
      case "ghw":
        return this.taskByPieces(sizes, (interval) => narrowLeastWidth(decompositions, atomCost(sizes), interval));
      case "fhw":
        return this.taskByPieces(problem, (interval) => narrowLeastWidth(decompositions, bagCost, interval));
      case "normal-subw":
        return this.submodularTask("normal", "fhw");
      case "subw":
        return this.submodularTask("polymatroid", "fhw");
      case "sharp-subw":
        return this.submodularTask("sharp", "subw");
      case "emb":
        return this.embeddingTask();
      case "omega-subw":
        return this.omegaTask();
      case "dynamic-fhw":
        return this.dynamicTask("fhw");
      case "dynamic-subw":
        return this.dynamicTask("subw");
    }
  }

  private taskByPieces(problem: Problem, narrow: (interval: ProvedInterval) => Work): WidthTask {
    const task = taskOf(problem, problem.primal.vertices, narrow, this.decompositions.knownPieces);
    task.interval.lower = this.options.known ?? 0;
    return task;
  }

  private dynamicTask(name: "fhw" | "subw"): WidthTask {
    const { problem } = this;
    if (problem.graph.free !== problem.primal.vertices)
      return inapplicable(problem, "it is defined for full queries, and this head leaves out a variable");
    if (hasConditions(problem)) return inapplicable(problem, CONDITIONS);
    if (hasDegrees(problem)) return inapplicable(problem, DEGREES);
    if (problem.statistics.length < problem.atoms.filter((atom) => atom !== 0n).length)
      return inapplicable(problem, "it needs a bound on the updates of each atom, and one has the size inf");
    return updatesTask(this.task(name), (extension, known) => new Calculation(extension, { known }).task(name));
  }

  private embeddingTask(): WidthTask {
    const { problem, decompositions, bagCost } = this;
    const { graph } = problem;
    if (hasConditions(problem)) return inapplicable(problem, CONDITIONS);
    if (hasDegrees(problem)) return inapplicable(problem, DEGREES);
    if (graph.free !== 0n) {
      // Whatever its head, a query's answers tell whether it has any.
      const boolean = { ...graph, free: 0n };
      return new Calculation({ ...problem, graph: boolean, primal: PrimalGraph.freeConnex(boolean) }).task("emb");
    }
    const [fhw, subw] = [this.task("fhw"), this.task("subw")];
    const task = this.taskByPieces(problem, function* (interval) {
      yield* fhw.work();
      yield* narrowEmbeddingPower(problem, decompositions, bagCost, subw.work(), interval);
    });
    subw.interval.listeners.push((piece) => {
      if (piece !== undefined) task.interval.cap(piece, subw.interval.ceilingsOf(piece));
    });
    return task;
  }

  private omegaTask(): WidthTask {
    const { problem, bagCost } = this;
    const { omega = readOmega() } = this.options;
    if (problem.graph.free !== 0n)
      return inapplicable(problem, "it is defined for Boolean queries, and this head has variables");
    if (hasConditions(problem)) return inapplicable(problem, CONDITIONS);
    const [subw, { vertices }] = [this.task("subw"), problem.primal];
    const task = taskOf(problem, vertices, function* (interval) {
      yield* subw.work();
      yield* narrowOmegaWidth(problem, bagCost, omega, interval);
    });
    // A product's cost is at least the mean of its three sums, which is at least ω/3 times the cost of the plain join.
    subw.interval.listeners.push(() => {
      task.interval.raise({ value: subw.interval.floor.value.mul(omega).div(3), within: vertices, witnesses: [] });
      task.interval.cap(vertices, [{ bag: vertices, value: subw.interval.upper }]);
    });
    return task;
  }

  private submodularTask(functions: Functions, after: "fhw" | "subw"): WidthTask {
    const { problem, decompositions, bagCost } = this;
    const [fhw, earlier] = [this.task("fhw"), this.task(after)];
    const task = this.taskByPieces(problem, function* (interval) {
      raiseByDiagonal(problem, interval);
      yield* earlier.work();
      yield* narrowSubmodularWidth(problem, decompositions, bagCost, functions, interval);
    });
    const holds = ({ argument }: Ceiling) =>
      functions !== "sharp" || (argument && "proof" in argument && isLocal(argument.part, argument.proof));
    fhw.interval.listeners.push((piece) => {
      if (piece !== undefined && fhw.interval.ceilingsOf(piece).every(holds))
        task.interval.cap(piece, fhw.interval.ceilingsOf(piece));
    });
    if (after === "subw") earlier.interval.listeners.push(() => task.interval.raise(earlier.interval.floor));
    return task;
  }
}

const CONDITIONS = "it is defined for atoms alone, and the query has a condition on several variables";
const DEGREES = "it is defined for sizes alone, and the query has degrees, keys or norms";

function hasDegrees({ statistics, moments }: Problem): boolean {
  return moments.length > 0 || statistics.some(({ source }) => source.kind !== "size");
}

function hasConditions({ graph, atoms }: Problem): boolean {
  return graph.edges.length > atoms.length;
}
