import type { ExponentSource } from "#checker";
import type { Query, StopOptions, Width } from "#hypergraph";
import { Calculation } from "./calculation/calculation.js";
import { workWithin } from "./calculation/task.js";
import { problemOf } from "./problem/problem.js";
import { widthOf } from "./widths.js";

/** The polymatroid bound, with its reason. */
export interface AnswerBound {
  readonly width: Width;
  /** N^`width.upper` is the product of these statistics' bounds, each to the power of its weight. */
  readonly factors: readonly (ExponentSource & { readonly weight: number })[];
}

/** Smaller weights only pay for rounding. */
const LEAST_WEIGHT = 1e-7;

/** `factors` is empty if the bound is infinite or 1, or if the search was stopped before it had any proof. */
export async function answerBound(query: Query, options: StopOptions = {}): Promise<AnswerBound> {
  const problem = problemOf(query);
  const task = new Calculation(problem).task("polymatroid");
  await workWithin(task.work(), options);
  const argument = task.interval.ceilings?.[0]?.argument;
  if (!argument || !("proof" in argument)) return { width: widthOf(task), factors: [] };

  const { terms, statistics, moments = [] } = argument.proof;
  const count = terms.reduce((sum, [times]) => sum + times, 0);
  const weights = new Map<ExponentSource, number>();
  const use = (source: ExponentSource | undefined, times: number) => {
    const power = source?.kind === "norm" ? (query.norms?.[source.position]?.p ?? 1) : 1;
    if (source) weights.set(source, (weights.get(source) ?? 0) + (power * times) / count);
  };
  const sources = argument.part.statistics.map(({ from }) => problem.statistics[from]?.source);
  for (const [times, position] of statistics) use(sources[position], times);
  for (const [times, { moment }] of moments) use(moment.stated.source, times * moment.weights[0]);
  const factors = [...weights].map(([source, weight]) => ({ ...source, weight }));
  return { width: widthOf(task), factors: factors.filter(({ weight }) => weight > LEAST_WEIGHT) };
}
