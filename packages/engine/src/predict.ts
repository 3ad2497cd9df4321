import { InputError, type Query } from "#hypergraph";
import {
  type Backend,
  bind,
  type Forecast,
  type MeasureOptions,
  Meter,
  measureQuery,
  type PredictOptions,
  prepared,
  withStore,
} from "#planner";
import { checkOptions } from "./options.js";

const SOLVER_SECONDS = 2;

/** What any engine's `predict` does. */
export async function predictRun(backend: Backend, given: Query, options: PredictOptions = {}): Promise<Forecast> {
  checkOptions(options);
  if (options.seed !== undefined && !Number.isSafeInteger(options.seed)) {
    throw new InputError(`the seed must be a whole number, not ${options.seed}`);
  }
  const { Bounds, forecastOf } = await import("#forecast");
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const problem = await bind(store, await prepared(store, given, options, meter.deadline));
    const measured = await measureQuery(store, problem);
    const timeout = Math.min(SOLVER_SECONDS, meter.deadline.secondsLeft / 2);
    const solver = await Bounds.of(measured, { signal: options.signal, timeout });
    const forecast = await forecastOf({ backend, store, meter, problem, options }, measured, solver);
    // The solver takes a signal as the end of its time, but the caller wants no forecast then.
    if (options.signal?.aborted) meter.deadline.check();
    return forecast;
  });
}

/** The query with the statistics of the data. */
export function measure(backend: Backend, given: Query, options: MeasureOptions = {}): Promise<Query> {
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const problem = await bind(store, await prepared(store, given, options, meter.deadline));
    const measured = await measureQuery(store, problem);
    return options.norms ? (await import("#forecast")).withNorms(store, problem, measured) : measured;
  });
}
