import * as stores from "#stores";
import * as tables from "#tables";
import type { Table } from "#values";

export type { Block, Blocks, QueryOptions, Schema } from "#sql";
export { parseSchema, readBlocks, readQuery } from "#sql";
export type { ConnectOptions, DatabaseEngine } from "#stores";
export { DatabaseError } from "#stores";
export type { ReadOptions } from "#tables";

/** Reads a table from a file: delimited text, a graph, Matrix Market, JSON or Parquet, gzipped or not. `Database.add` takes it. */
export const readTable: (path: string, options?: tables.ReadOptions) => Promise<Table> = tables.readTable;

/** Reads a table from the content of such a file. It runs in a browser too. */
export const parseTable: (content: Uint8Array | ArrayBuffer | string, options?: tables.ReadOptions) => Promise<Table> =
  tables.parseTable;

/**
 * Opens `duckdb:FILE`, `postgres://…` or `clickhouse://…`, to run queries where the tables are. The first two need the
 * package `@duckdb/node-api` or `pg`. It writes only scratch tables, and removes them. In place of an address it takes
 * the application's own `pg.Pool`, and leaves that open.
 */
export function connect(
  source: string | stores.PostgresPool,
  options?: stores.ConnectOptions,
): Promise<stores.DatabaseEngine> {
  return stores.connect(source, options);
}
