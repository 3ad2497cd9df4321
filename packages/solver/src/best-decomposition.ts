import {
  checkedJoin,
  type Decomposition,
  decompositionOf,
  hypergraphOf,
  InputError,
  LimitError,
  type ParameterValues,
  type Query,
  type StopOptions,
  type TreeDecomposition,
  type Width,
  withNames,
  withSomeParameters,
} from "#hypergraph";
import { Calculation } from "./calculation/calculation.js";
import { workWithin } from "./calculation/task.js";
import { problemOf } from "./problem/problem.js";
import { widthOf } from "./widths.js";

/** Which width to make least, and for how long to try. */
export interface DecomposeOptions extends StopOptions {
  /** By default `fhw`. */
  readonly by?: "fhw" | "ghw" | "tw";
  /** Values for the parameters that stand in an exponent. */
  readonly parameters?: ParameterValues;
}

/** A free-connex decomposition whose width is `width.upper`. It is the best there is, unless the search was stopped. */
export async function decompose(
  query: Query,
  options: DecomposeOptions = {},
): Promise<TreeDecomposition & { readonly width: Width }> {
  const { by = "fhw" } = options;
  if (!["fhw", "ghw", "tw"].includes(by))
    throw new InputError(`cannot decompose by "${by}"; choose among fhw, ghw and tw`);
  const checked = withSomeParameters(checkedJoin(query), options.parameters);
  const { decomposition, width } = await bestDecomposition(checked, by, options);
  return { ...withNames(hypergraphOf(checked), decomposition), width };
}

/** The same, with the bags as sets of bits. */
export async function bestDecomposition(
  query: Query,
  by: "fhw" | "ghw" | "tw",
  options: StopOptions = {},
): Promise<{ decomposition: Decomposition; width: Width }> {
  const problem = problemOf(query);
  const calculation = new Calculation(problem);
  const task = calculation.task(by);
  // Where every decomposition has an infinite width, small bags are still of use.
  const { work, interval } = task.unbounded === 0n ? task : calculation.task("tw");
  await workWithin(work(), options);
  const bags = interval.ceilings?.map(({ bag }) => bag);
  if (!bags)
    throw new LimitError(options.signal?.aborted ? "aborted" : "timeout", "stopped before any decomposition was found");
  return { decomposition: decompositionOf(bags, problem.graph.free), width: widthOf(task) };
}
