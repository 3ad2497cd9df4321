import type { Order } from "#checker";
import {
  Deadline,
  finish,
  fraction,
  LimitError,
  type StopOptions,
  shared,
  sizeOf,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type { BagRating } from "../least-width/bag-cost.js";
import { type Problem, unboundedVariables } from "../problem/problem.js";
import { type Ceiling, ProvedInterval } from "../proof/proved-interval.js";

/** The work on one width. */
export interface WidthTask {
  /** The problem with just the statistics that this width uses. */
  readonly problem: Problem;
  /** Why the width is not defined for this problem. */
  readonly inapplicable?: string;
  /** If not empty, the width is infinite because nothing bounds these variables. */
  readonly unbounded: VertexSet;
  readonly interval: ProvedInterval;
  /** Under inserts and deletes, what the two ends of the interval rest on. */
  readonly updates?: UpdateEvidence;
  work(): Work;
}

/** The query that one order of the atoms gives. */
export interface Extension {
  readonly order: Order;
  readonly problem: Problem;
}

export interface UpdateEvidence {
  /** The width of the query itself. It is a lower bound, and with the largest size added an upper one. */
  readonly plain: WidthTask;
  /** The query that the floor is about, if that is not the plain one. */
  worst?: Extension;
  /** Set once all orders together prove a lower ceiling than the plain query does. */
  orders?: readonly (Extension & { readonly ceilings: readonly Ceiling[] })[];
}

export function inapplicable(problem: Problem, reason: string): WidthTask {
  return { ...taskOf(problem, 0n, function* () {}), inapplicable: reason };
}

/** `narrow` caps each of the `pieces` of `target`. By default it is one piece. */
export function taskOf(
  problem: Problem,
  target: VertexSet,
  narrow: (interval: ProvedInterval) => Work,
  pieces = (): readonly VertexSet[] | undefined => (target === 0n ? [] : [target]),
): WidthTask {
  const unreached = unboundedVariables(problem);
  const unbounded = (unreached & target) === 0n ? 0n : unreached;
  // No chain needs more statistics than there are variables, and ghw counts each as at least 1.
  const dearest = problem.statistics.reduce((most, { high }) => Math.max(most, Math.ceil(high / problem.unit)), 1);
  const links = Math.min(problem.statistics.length, sizeOf(problem.primal.vertices));
  const interval = new ProvedInterval(pieces, fraction(dearest * links));
  function* work(): Work {
    if (unbounded === 0n && target !== 0n) yield* narrow(interval);
  }
  return { problem, unbounded, interval, work: shared(work()) };
}

/** A bound on the number of answers is the cost of the head as a bag. */
export function answersTask(problem: Problem, bagCost: BagRating): WidthTask {
  const { free } = problem.graph;
  return taskOf(problem, free, function* (interval) {
    interval.cap(free, [bagCost.quickCeiling(free)]);
    const { lower, witness, ceiling } = yield* bagCost.rate(free);
    if (witness) interval.raise({ value: lower, within: free, witnesses: [witness] });
    interval.cap(free, [yield* ceiling()]);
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
