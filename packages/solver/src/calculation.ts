import { Deadline, finish, LimitError, type StopOptions, sizeOf, type VertexSet, type Work } from "#hypergraph";
import { Bounds, type Ceiling } from "./bounds.js";
import { atomMeasure, vertexMeasure } from "./counting-measures.js";
import { fraction } from "./fraction.js";
import { narrowLeastWidth } from "./least-width.js";
import type { Measure } from "./measure.js";
import { polymatroidMeasure } from "./polymatroid-measure.js";
import { type Problem, unboundedVariables, withSizesOnly } from "./problem.js";
import { isLocal } from "./proof/proof.js";
import { shared } from "./schedule.js";
import type { Functions } from "./search/refutation.js";
import { type Structure, structureOf } from "./structure.js";
import { narrowSubmodularWidth, raiseByDiagonal } from "./submodular-width.js";
import type { WidthName } from "./width.js";

/** The widths, and the width over normal polymatroids alone, of which only the lower bound is sought. */
export type TaskName = WidthName | "normal-subw";

/** The work on one width. */
export interface Task {
  /** The problem with just the statistics that this width uses. */
  readonly problem: Problem;
  /** If not empty, the width is infinite because nothing bounds these variables. */
  readonly unbounded: VertexSet;
  readonly bounds: Bounds;
  work(): Work;
}

/** The widths of one problem. They share decompositions, and pass bounds on: subw ≤ #subw ≤ fhw. */
export class Calculation {
  private readonly tasks = new Map<TaskName, Task>();
  private readonly structure: Structure;
  private readonly measure: Measure;

  constructor(private readonly problem: Problem) {
    this.structure = structureOf(problem.primal);
    this.measure = polymatroidMeasure(problem);
  }

  task(name: TaskName): Task {
    const task = this.tasks.get(name) ?? this.create(name);
    this.tasks.set(name, task);
    return task;
  }

  private create(name: TaskName): Task {
    const { problem, structure, measure } = this;
    const sizes = withSizesOnly(problem);
    switch (name) {
      case "agm":
        return answersTask(sizes, polymatroidMeasure(sizes));
      case "polymatroid":
        return answersTask(problem, measure);
      case "tw": {
        const bounds = new Bounds(problem.primal.vertices, vertexMeasure.quickCeiling(problem.primal.vertices).value);
        return { problem, unbounded: 0n, bounds, work: shared(narrowLeastWidth(structure, vertexMeasure, bounds)) };
      }
      case "ghw":
        return taskOf(sizes, sizes.primal.vertices, (bounds) =>
          narrowLeastWidth(structure, atomMeasure(sizes), bounds),
        );
      case "fhw":
        return taskOf(problem, problem.primal.vertices, (bounds) => narrowLeastWidth(structure, measure, bounds));
      case "normal-subw":
        return this.submodularTask("normal", "fhw");
      case "subw":
        return this.submodularTask("polymatroid", "fhw");
      case "sharp-subw":
        return this.submodularTask("sharp", "subw");
    }
  }

  private submodularTask(functions: Functions, after: "fhw" | "subw"): Task {
    const { problem, structure, measure } = this;
    const [fhw, earlier] = [this.task("fhw"), this.task(after)];
    const task = taskOf(problem, problem.primal.vertices, function* (bounds) {
      raiseByDiagonal(problem, bounds);
      yield* earlier.work();
      yield* narrowSubmodularWidth(problem, structure, measure, functions, bounds);
    });
    const holds = ({ argument }: Ceiling) =>
      functions !== "sharp" || (argument && "proof" in argument && isLocal(argument.part, argument.proof));
    fhw.bounds.listeners.push((piece) => {
      if (piece !== undefined && fhw.bounds.ceilingsOf(piece).every(holds))
        task.bounds.cap(piece, fhw.bounds.ceilingsOf(piece));
    });
    if (after === "subw") earlier.bounds.listeners.push(() => task.bounds.raise(earlier.bounds.floor));
    return task;
  }
}

function taskOf(problem: Problem, target: VertexSet, narrow: (bounds: Bounds) => Work): Task {
  const unreached = unboundedVariables(problem);
  const unbounded = (unreached & target) === 0n ? 0n : unreached;
  // No chain needs more statistics than there are variables, and ghw counts each as at least 1.
  const dearest = problem.statistics.reduce((most, { high }) => Math.max(most, Math.ceil(high / problem.unit)), 1);
  const links = Math.min(problem.statistics.length, sizeOf(problem.primal.vertices));
  const bounds = new Bounds(target, fraction(dearest * links));
  function* work(): Work {
    if (unbounded === 0n && target !== 0n) yield* narrow(bounds);
  }
  return { problem, unbounded, bounds, work: shared(work()) };
}

/** A bound on the number of answers is the cost of the head as a bag. */
function answersTask(problem: Problem, measure: Measure): Task {
  const { free } = problem.graph;
  return taskOf(problem, free, function* (bounds) {
    bounds.cap(free, [measure.quickCeiling(free)]);
    const { lower, witness, ceiling } = yield* measure.rate(free);
    if (witness) bounds.raise({ value: lower, within: free, witnesses: [witness] });
    bounds.cap(free, [yield* ceiling()]);
  });
}

/** Does the work until it is done or told to stop. Gives whether it is done. */
export async function workWithin(work: Work, options: StopOptions): Promise<boolean> {
  try {
    await finish(work, new Deadline(options));
    return true;
  } catch (error) {
    if (error instanceof LimitError) return false;
    throw error;
  }
}
