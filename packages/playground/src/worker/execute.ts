import type { Query } from "#hypergraph";
import { type Algorithm, Database, type Outcome, type Report, type Row, RunStopped, Table } from "#planner";
import type { Context, Job } from "./job.js";
import type { LoadedTable } from "./tables.js";

export interface RunRequest {
  readonly query: Query;
  readonly tables: readonly LoadedTable[];
  readonly task: "list" | "count";
  readonly algorithm: Algorithm;
  readonly epsilon?: number;
}

export interface Execution {
  readonly columns: readonly string[];
  /** The first answers. */
  readonly rows: readonly Row[];
  /** Whether listing ended before the answers did. */
  readonly isCutShort: boolean;
  readonly report: Report;
}

const ROWS_SHOWN = 100;
const MOST_ROWS_LISTED = 2_000_000;
/** A browser ends a tab that takes much more, without a word. */
const MOST_BYTES = 2 ** 30;

export const execute: Job<RunRequest, Execution> = async (request, context) => {
  const database = new Database();
  for (const { name, columns, columnNames, undirected } of request.tables) {
    database.add(name, new Table(columns, columnNames), { undirected });
  }
  const { query, algorithm, epsilon } = request;
  const options = { algorithm, epsilon, memory: MOST_BYTES, signal: context.signal };
  const running =
    request.task === "count" ? database.count(query, options) : list(database.run(query, options), context);
  const outcome = await running.catch((error) => (error instanceof RunStopped ? error : Promise.reject(error)));
  context.tell({ report: await outcome.report() });
};

/** Reads on past the answers that are shown, so that the report has the cost of them all. */
async function list(starting: ReturnType<Database["run"]>, { tell }: Context<Execution>): Promise<Outcome> {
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
