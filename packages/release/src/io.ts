import * as io from "#io";
import type { Table } from "#planner";

export type { ConnectOptions, DatabaseEngine, QueryOptions, ReadOptions, Schema } from "#io";
export { DatabaseError, parseSchema, readQuery } from "#io";

/** Reads a table from a file: delimited text, Matrix Market, JSON or Parquet, gzipped or not. `Database.add` takes it. */
export const readTable: (path: string, options?: io.ReadOptions) => Promise<Table> = io.readTable;

/** Reads a table from the content of such a file. It runs in a browser too. */
export const parseTable: (content: Uint8Array | ArrayBuffer | string, options?: io.ReadOptions) => Promise<Table> =
  io.parseTable;

/**
 * Opens `duckdb:FILE` or `postgres://…`, to run queries where the tables are. It needs the package `@duckdb/node-api`
 * or `pg`. Each call on the engine reads one snapshot, and writes only temporary tables.
 */
export function connect(url: string, options?: io.ConnectOptions): Promise<io.DatabaseEngine> {
  return io.connect(url, options);
}
