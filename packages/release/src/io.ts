import * as io from "#io";
import type { Table } from "#planner";

export type { QueryOptions, ReadOptions, Schema } from "#io";
export { parseSchema, readQuery } from "#io";

/** Reads a table from a file: delimited text, Matrix Market, JSON or Parquet, gzipped or not. `Database.add` takes it. */
export const readTable: (path: string, options?: io.ReadOptions) => Promise<Table> = io.readTable;

/** Reads a table from the content of such a file. It runs in a browser too. */
export const parseTable: (content: Uint8Array | ArrayBuffer | string, options?: io.ReadOptions) => Promise<Table> =
  io.parseTable;
