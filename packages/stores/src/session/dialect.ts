import type { Field } from "./values.js";

/** SQL, and the values of its `$1`, `$2`, … */
export interface Statement {
  readonly sql: string;
  readonly parameters?: readonly string[];
}

/** One of the user's tables or views. */
export interface TableName {
  readonly schema: string;
  readonly name: string;
  /** Quoted and fully qualified, so that no temporary table can hide it. */
  readonly sql: string;
}

/** What differs between the SQL of two engines. */
export interface Dialect {
  readonly name: string;
  /** Rows of: catalog, schema, name, 1 if the name alone finds it, 1 if it is a plain table that is cheap to reread. */
  readonly tables: string;
  /** Rows of: name, type, 1 if the engine enforces NOT NULL. */
  columns(table: TableName): Statement;
  /** Rows of: a name for an enforced unique key, and one of its columns. */
  keys(table: TableName): Statement;
  /** A column as a number or as text. */
  read(sql: string, type: string): Omit<Field, "nullable"> & { readonly addsNulls?: boolean };
  /** An equality that also holds of two nulls, and that the engine can hash. */
  same(left: string, right: string): string;
  /** Counts an integer's distinct values, which are known to lie close together. */
  countDistinct(sql: string, least: number, most: number): string;
  /** The widest exact integer type. */
  readonly wideInteger: string;
  /** The schema of temporary tables. */
  readonly temporary: string;
  /** Ends a subquery whose joins the optimizer must not mix with those around it. */
  readonly fence: string;
  /** Gathers statistics on a new table, if the engine does not do so itself. */
  analyze?(table: string): string;
  /** Empties a table for reuse. Without this, tables are dropped. */
  empty?(table: string): string;
}

/** Rows as a driver gives them: each cell is null, a number, a bigint, or something whose text is its value. */
export type Cells = readonly (readonly unknown[])[];

/** One session with an engine. It does one thing at a time. */
export interface Connection {
  /** The SQL that `begin` sends, if it needs any. */
  readonly opening: string;
  /** Starts the snapshot, and makes the settings. */
  begin(): Promise<void>;
  read(statement: Statement): Promise<Cells>;
  /** Gives the number of rows written. */
  write(statement: Statement): Promise<number>;
  /** Gives a function that fetches the next rows, and none at the end. */
  cursor(sql: string): Promise<() => Promise<Cells>>;
  /** Asks the running statement to stop. It is called again and again until that has. */
  cancel(): void;
  /** Removes the session's temporary tables. It never fails. */
  close(): Promise<void>;
}

/** A database, opened. */
export interface Driver {
  readonly dialect: Dialect;
  /** Whether nothing can change the database while it is open. */
  readonly isFrozen: boolean;
  /** `memory` is the run's limit in bytes, for an engine that runs in this process. */
  connect(memory?: number): Promise<Connection>;
  /** The typed error for one that a connection threw. */
  explain(error: unknown): Error;
  close(): Promise<void>;
}

export function quoted(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}
