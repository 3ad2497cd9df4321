import { InputError } from "#hypergraph";
import type { DatabaseEngine } from "./engine.js";
import type { Driver, Opening } from "./session/driver.js";
import type { ConnectOptions, PostgresPool } from "./session/options.js";

/**
 * With `oneSnapshot`, all calls see the data as it is now. That holds a transaction open, which suits a command. The
 * signal ends the wait for a server, with its own reason.
 */
export async function connect(
  source: string | PostgresPool,
  options: ConnectOptions = {},
  oneSnapshot = false,
  signal?: AbortSignal,
): Promise<DatabaseEngine> {
  const { SqlEngine } = await import("./engine.js");
  return new SqlEngine(await openDriver(source, { oneSnapshot, signal }), options);
}

async function openDriver(source: string | PostgresPool, opening: Opening): Promise<Driver> {
  const url = typeof source === "string" ? source : "";
  if (/^duckdb:/i.test(url)) return (await import("./duckdb/driver.js")).openDuckDB(url.slice("duckdb:".length));
  if (/^postgres(?:ql)?:\/\/|^\s*\w+\s*=/i.test(url) || isPool(source)) {
    return (await import("./postgres/driver.js")).openPostgres(source, opening);
  }
  if (/^clickhouses?:\/\//i.test(url)) return (await import("./clickhouse/driver.js")).openClickHouse(url, opening);
  // What was given is not repeated, since it may hold a password.
  const forms = "duckdb:FILE, postgres://USER@HOST:PORT/NAME or clickhouse://USER@HOST:PORT/NAME";
  throw new InputError(
    `a database is given as ${typeof source === "string" ? "" : "a pg.Pool, or as the text "}${forms}`,
  );
}

/** By its shape, since the application may have another copy of pg. A single client has no count. */
function isPool(source: unknown): boolean {
  const { connect, totalCount, options } = Object(source);
  return typeof connect === "function" && typeof totalCount === "number" && typeof options === "object";
}
