import type { Match } from "#planner";
import type { DialectName, PlanOutline, Rewriting } from "#rewrite";
import { databaseOf, MOST_BYTES } from "./execute.js";
import type { PageJob } from "./job.js";
import type { LoadedTable } from "./tables.js";

export interface HandoverRequest {
  readonly text: string;
  readonly schema: string;
  /** All that the query reads, or none. */
  readonly tables?: readonly LoadedTable[];
  readonly dialect: DialectName;
  readonly match: Match;
  readonly always: boolean;
}

export interface HandoverNews {
  readonly outline: readonly PlanOutline[];
  readonly json: string;
  readonly rewriting: Rewriting;
}

/** The plan goes first, since a query that cannot be written as SQL still has one. */
export const handOver: PageJob<HandoverRequest, HandoverNews> = async (
  { text, schema, tables, match, ...request },
  { signal, tell },
) => {
  const { formatPlan, outlineOf, plan, rewrite } = await import("#rewrite");
  const data = tables && (await databaseOf(tables, signal));
  const options = { data, schema: schema.trim() || undefined, match, signal, memory: MOST_BYTES };
  const whole = await plan(text, options);
  tell({ outline: outlineOf(whole), json: formatPlan(whole, "json") });
  tell({ rewriting: await rewrite(text, { ...options, ...request }) });
};
