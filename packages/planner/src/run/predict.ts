import { InputError, type Query } from "#hypergraph";
import type { MeasureOptions, PredictOptions } from "../contract/engine.js";
import type { Forecast } from "../contract/forecast.js";
import { Meter } from "../contract/meter.js";
import { bind } from "../problem/problem.js";
import { measureQuery } from "../problem/statistics.js";
import { type Backend, withStore } from "./backend.js";
import { checkOptions } from "./execution.js";
import { prepared } from "./prepared.js";

/** What any engine's `predict` does. */
export async function predictRun(backend: Backend, given: Query, options: PredictOptions = {}): Promise<Forecast> {
  checkOptions(options);
  if (options.seed !== undefined && !Number.isSafeInteger(options.seed)) {
    throw new InputError(`the seed must be a whole number, not ${options.seed}`);
  }
  const { Forecaster } = await import("./forecaster.js");
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const problem = await bind(store, await prepared(store, given, options, meter.deadline));
    const measured = await measureQuery(store, problem);
    return new Forecaster(backend, { store, meter, problem }, options).forecast(measured);
  });
}

/** The query with the statistics of the data. */
export function measure(backend: Backend, given: Query, options: MeasureOptions = {}): Promise<Query> {
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const problem = await bind(store, await prepared(store, given, options, meter.deadline));
    const measured = await measureQuery(store, problem);
    return options.norms ? (await import("../predict/norms.js")).withNorms(store, problem, measured) : measured;
  });
}
