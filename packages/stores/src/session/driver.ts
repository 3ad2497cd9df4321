import type { BoundSql, Column, Dialect } from "#dialects";

/** SQL, with its constants as marks. */
export interface Statement {
  readonly sql: string;
  /** On a cluster, every shard runs it, and their rows are put together. Otherwise the server that we entered by does. */
  readonly onShards?: boolean;
}

export interface Request extends BoundSql, Statement {}

/** Rows as a driver gives them: each cell is null, a number, a bigint, or something whose text is its value. */
export type ReplyRows = readonly (readonly unknown[])[];

/** Sends statements under a run's limits. */
export interface Sender {
  read(statement: Statement): Promise<ReplyRows>;
  /** Gives the number of rows written, if the engine tells it. */
  write(statement: Statement): Promise<number>;
}

export type TableLayout = readonly (Column & { readonly name: string })[];

/** Makes and frees the scratch tables of one session. */
export interface TableMaker {
  /** Each table has a part on each shard. A single server counts as one. */
  readonly shards: number;
  nameFor(layout: TableLayout): string;
  /** Gives the table's size. Rows go to the shard that the columns in `key` choose, or stay where they were found. */
  fill(name: string, layout: TableLayout, query: Statement, key?: readonly string[]): Promise<number>;
  /** The name by which any one server reads all parts of a table. */
  wholeOf(name: string): string;
  /** Readies the whole names in a statement. */
  expose?(sql: string): Promise<void>;
  free(names: readonly string[]): Promise<void>;
  namesIn(sql: string): string[];
}

/** One session with an engine. It does one thing at a time. */
export interface Connection {
  /** The SQL that `begin` sends, if it needs any. */
  readonly opening: string;
  /** Starts the snapshot, and makes the settings. */
  begin(): Promise<void>;
  /** Keeps the user's tables as the snapshot has them. Gives false if it had to take a new snapshot instead. */
  hold?(sender: Sender, tables: readonly string[]): Promise<boolean>;
  read(request: Request): Promise<ReplyRows>;
  write(request: Request): Promise<number>;
  /** Gives a function that fetches the next rows, and none at the end. `isCounted`: the reader will notice if rows lack. */
  cursor(request: Request, isCounted: boolean): Promise<() => Promise<ReplyRows>>;
  tableMaker(sender: Sender): TableMaker;
  /** Asks the running statement to stop. It is called again and again until that has. */
  cancel(): void;
  /** Removes the session's scratch tables. It never fails. */
  close(): Promise<void>;
}

/** How to open a database, as `connect` tells. */
export interface Opening {
  readonly oneSnapshot: boolean;
  readonly signal?: AbortSignal;
}

/** A database, opened. */
export interface Driver {
  readonly dialect: Dialect;
  readonly takesParameters: boolean;
  /** Whether what was learnt of the tables holds for as long as the database is open. */
  readonly isFrozen: boolean;
  /** Whether other calls may be waiting for a connection. */
  isCrowded?(): boolean;
  /** `memory` is the run's limit in bytes, for an engine that runs in this process. */
  connect(memory?: number): Promise<Connection>;
  /** The typed error for one that a connection threw. */
  explain(error: unknown): Error;
  close(): Promise<void>;
}
