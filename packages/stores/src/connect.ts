import { InputError } from "#hypergraph";
import type { DatabaseEngine } from "./engine.js";
import type { Driver } from "./session/driver.js";
import type { ConnectOptions } from "./session/options.js";

/** With `oneSnapshot`, all calls see the data as it is now. That holds a transaction open, which suits a command. */
export async function connect(url: string, options: ConnectOptions = {}, oneSnapshot = false): Promise<DatabaseEngine> {
  const { SqlEngine } = await import("./engine.js");
  return new SqlEngine(await openDriver(url, oneSnapshot), options);
}

async function openDriver(url: string, oneSnapshot: boolean): Promise<Driver> {
  if (/^duckdb:/i.test(url)) return (await import("./duckdb/driver.js")).openDuckDB(url.slice("duckdb:".length));
  if (/^postgres(?:ql)?:\/\/|^\s*\w+\s*=/i.test(url)) {
    return (await import("./postgres/driver.js")).openPostgres(url, oneSnapshot);
  }
  if (/^clickhouses?:\/\//i.test(url)) return (await import("./clickhouse/driver.js")).openClickHouse(url, oneSnapshot);
  // What was given is not repeated, since it may hold a password.
  throw new InputError(
    "a database is given as duckdb:FILE, postgres://USER@HOST:PORT/NAME or clickhouse://USER@HOST:PORT/NAME",
  );
}
