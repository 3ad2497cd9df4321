import { InputError, type Query } from "#hypergraph";
import {
  type Backend,
  bindWhole,
  Execution,
  type Forecast,
  type MeasureOptions,
  Meter,
  measureQuery,
  type PredictOptions,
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
  const { Bounds, forecastOf, subjectOf } = await import("#forecast");
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const subject = await subjectOf(backend, { store, meter }, given, options);
    const timeout = Math.min(SOLVER_SECONDS, meter.deadline.secondsLeft / 2);
    const solver = await Bounds.of(subject.measured, { signal: options.signal, timeout });
    const forecast = await forecastOf(subject, solver);
    // The solver takes a signal as the end of its time, but the caller wants no forecast then.
    if (options.signal?.aborted) meter.deadline.check();
    return forecast;
  });
}

/** The query with the statistics of the data. Of one that is several joins, it is the last. */
export function measure(backend: Backend, given: Query, options: MeasureOptions = {}): Promise<Query> {
  const meter = new Meter(options);
  return withStore(backend, meter, async (store) => {
    const execution = new Execution(store, meter, options);
    const { query } = await execution.enter(await execution.spelledOut(given));
    const problem = await bindWhole({ store, meter }, query);
    const measured = await measureQuery(store, problem);
    return options.norms ? (await import("#forecast")).withNorms(store, problem, measured) : measured;
  });
}
