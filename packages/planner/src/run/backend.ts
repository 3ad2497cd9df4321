import type { Query } from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import type { Meter } from "../contract/meter.js";
import type { Store } from "../contract/store.js";
import type { SurveyedStore } from "../contract/survey.js";
import type { PlanCache } from "./plan-cache.js";

/** Tables, as an engine offers them to a run. */
export interface Backend {
  /** The new store also has the tables that an earlier one defined, if they can outlast it. */
  open(meter: Meter, earlier?: Store): Promise<SurveyedStore>;
  /** From an engine whose tables do not change. */
  readonly plans?: PlanCache;
  /** Milliseconds that loading took. */
  readonly loadTime: number;
}

/** How each engine lends its tables to other packages. As a method, users would see it. */
export const BACKENDS = new WeakMap<object, (query: Query, options: RunOptions) => Backend>();

/** Does some work in a store of its own, and closes that. */
export async function withStore<Result>(
  backend: Backend,
  meter: Meter,
  work: (store: SurveyedStore) => Promise<Result>,
  earlier?: Store,
): Promise<Result> {
  const store = await backend.open(meter, earlier);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
