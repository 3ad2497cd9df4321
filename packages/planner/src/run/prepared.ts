import { checkedQuery, type Deadline, type Query, withParameters } from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import type { Store } from "../contract/store.js";
import { withMatch } from "../patterns/match.js";

/** The query that a run answers: checked, with its parameters filled in, and with its `match` spelled out. */
export async function prepared(
  store: Store,
  query: Query,
  { parameters, match }: RunOptions,
  deadline?: Deadline,
): Promise<Query> {
  return withMatch(store, withParameters(checkedQuery(query), parameters), match, deadline);
}
