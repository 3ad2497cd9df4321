import { checkedQuery, type Query, withParameters } from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import type { Store } from "../contract/store.js";

/** The query that a run answers: checked, and with its parameters filled in. */
export async function prepared(_store: Store, query: Query, { parameters }: RunOptions): Promise<Query> {
  return withParameters(checkedQuery(query), parameters);
}
