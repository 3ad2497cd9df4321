import { RunStopped } from "#engine";
import type { Query } from "#hypergraph";
import { Database } from "#memory";
import type { Forecast, Outcome, Progress, Report, Row, RunOptions } from "#planner";
import type { JobContext, PageJob } from "./job.js";
import { contentsOf, type LoadedTable } from "./tables.js";

export interface RunRequest {
  readonly query: Query;
  readonly tables: readonly LoadedTable[];
  readonly task: "list" | "count" | "predict";
  readonly options: Pick<RunOptions, "algorithm" | "epsilon" | "match" | "parameters">;
}

export interface ExecutionNews {
  readonly columns: readonly string[];
  /** The first answers. */
  readonly rows: readonly Row[];
  /** Whether listing ended before the answers did. */
  readonly isCutShort: boolean;
  readonly progress: Progress;
  readonly report: Report;
  readonly forecast: Forecast;
}

const ROWS_SHOWN = 100;
const MOST_ROWS_LISTED = 2_000_000;
/** A browser ends a tab that takes much more, without a word. */
export const MOST_BYTES = 2 ** 30;

export async function databaseOf(tables: readonly LoadedTable[], signal: AbortSignal): Promise<Database> {
  const database = new Database();
  for (const table of tables)
    database.add(table.name, await contentsOf(table, signal), { undirected: table.undirected });
  return database;
}

export const execute: PageJob<RunRequest, ExecutionNews> = async (request, context) => {
  const { query, task } = request;
  const { signal, tell } = context;
  const database = await databaseOf(request.tables, signal);
  const options = { ...request.options, memory: MOST_BYTES, signal };
  if (task === "predict") return tell({ forecast: await database.predict(query, options) });

  const watched = { ...options, onProgress: (progress: Progress) => tell({ progress }) };
  const running = task === "count" ? database.count(query, watched) : list(database.run(query, watched), context);
  const outcome = await running.catch((error) => (error instanceof RunStopped ? error : Promise.reject(error)));
  tell({ report: await outcome.report() });
};

/** Reads on past the answers that are shown, so that the report has the cost of them all. */
async function list(starting: ReturnType<Database["run"]>, { tell }: JobContext<ExecutionNews>): Promise<Outcome> {
  const answers = await starting;
  const rows: Row[] = [];
  let listed = 0;
  tell({ columns: answers.columns, rows });
  for await (const batch of answers.batches()) {
    if (rows.length < ROWS_SHOWN) {
      rows.push(...batch.slice(0, ROWS_SHOWN - rows.length));
      tell({ rows });
    }
    listed += batch.length;
    if (listed > MOST_ROWS_LISTED) break;
  }
  tell({ isCutShort: listed > MOST_ROWS_LISTED });
  return answers;
}
