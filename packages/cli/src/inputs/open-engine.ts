import { Deadline, InputError, type Query } from "#hypergraph";
import type { Engine, RunOptions } from "#planner";
import type { Schema } from "#sql";
import { connect } from "#stores";
import { revealed } from "../process/addresses.js";
import { tell } from "../process/terminal.js";
import { watch } from "../process/watch.js";
import type { DataFlags } from "./data-flags.js";

/** An engine, and what a command needs to fill it and to let it go. */
export interface OpenEngine {
  readonly engine: Engine;
  /** The time spent on reading files so far. */
  readonly msReading: number;
  columnsOf(table: string, schema?: string): Promise<readonly string[] | undefined>;
  /** Makes sure that the engine holds the tables that a query names. */
  load(query: Query): Promise<void>;
  close(): Promise<void>;
}

/** The engine that the data flags ask for, if they ask for one. */
export async function openEngine(
  flags: DataFlags,
  schema: Schema | undefined,
  limits: RunOptions,
): Promise<OpenEngine | undefined> {
  const hasFiles = flags.table !== undefined || flags.data !== undefined;
  if (flags.db !== undefined) {
    if (hasFiles) throw new InputError("--db takes all tables from the database; leave out --table and --data");
    if (flags.type ?? flags.null ?? flags.dates) {
      throw new InputError("with --db, the database's own types decide; leave out --type, --null and --dates");
    }
    return openDatabase(flags.db, flags, new Deadline(limits));
  }
  return hasFiles ? new (await import("./table-files.js")).TableFiles(flags, schema, limits) : undefined;
}

/** One snapshot serves the whole command, so that a report describes the very data that gave the answers. */
async function openDatabase(url: string, { undirected, trace }: DataFlags, deadline: Deadline): Promise<OpenEngine> {
  const options = { undirected, onStatement: trace ? tellStatement : undefined };
  const controller = new AbortController();
  const timer = watch(deadline, (error) => controller.abort(error));
  const engine = await connect(revealed(url), options, true, controller.signal).finally(() => clearInterval(timer));
  return {
    engine,
    msReading: 0,
    // This call takes no limits. If it is given up, closing the engine stops it.
    columnsOf: (table, schema) =>
      new Promise((resolve, reject) => {
        const timer = watch(deadline, reject);
        const asking = engine.columnsOf(table, schema).finally(() => clearInterval(timer));
        asking.then(resolve, reject);
      }),
    load: async () => {},
    close: () => engine.close(),
  };
}

function tellStatement(sql: string, parameters: readonly string[]): void {
  const values = parameters.map((value, at) => `$${at + 1} = ${JSON.stringify(value)}`);
  tell(`sql: ${sql}${values.length > 0 ? ` -- ${values.join(", ")}` : ""}`);
}
