import { InputError } from "#hypergraph";
import type { DatabaseEngine } from "./engine.js";
import type { Driver } from "./session/dialect.js";
import type { ConnectOptions } from "./session/options.js";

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
