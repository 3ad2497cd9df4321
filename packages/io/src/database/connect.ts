import { InputError } from "#hypergraph";
import type { Engine } from "#planner";
import type { Driver } from "./dialect.js";

/** How to read a database. */
export interface ConnectOptions {
  /** Tables that also hold each pair of their first two columns reversed. */
  readonly undirected?: readonly string[];
  /** Hears each statement before it is sent, with the values of its `$1`, `$2`, … */
  readonly onStatement?: (sql: string, parameters: readonly string[]) => void;
}

/** An engine whose tables live in a database. */
export interface DatabaseEngine extends Engine {
  /** Stops whatever still runs, removes its temporary tables, and disconnects. */
  close(): Promise<void>;
}

/** With `oneSnapshot`, all calls see the data as it is now. That holds a transaction open, which suits a command. */
export async function connect(url: string, options: ConnectOptions = {}, oneSnapshot = false): Promise<DatabaseEngine> {
  const { SqlEngine } = await import("./engine.js");
  return new SqlEngine(await openDriver(url, oneSnapshot), options);
}

async function openDriver(url: string, oneSnapshot: boolean): Promise<Driver> {
  if (/^duckdb:/i.test(url)) return (await import("./duckdb/driver.js")).openDuckDB(url.slice("duckdb:".length));
  if (/^postgres(?:ql)?:\/\//i.test(url)) return (await import("./postgres/driver.js")).openPostgres(url, oneSnapshot);
  // What was given is not repeated, since it may hold a password.
  throw new InputError("a database is given as duckdb:FILE or postgres://USER@HOST:PORT/NAME");
}
