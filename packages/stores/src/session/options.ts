/** How to read a database. */
export interface ConnectOptions {
  /** Tables that also hold each pair of their first two columns reversed. */
  readonly undirected?: readonly string[];
  /** Hears each statement before it is sent, with the values of its `$1`, `$2`, … */
  readonly onStatement?: (sql: string, parameters: readonly string[]) => void;
}

/** A `Pool` of the package `pg`. Only so much of it is named that this type needs no other package. */
export interface PostgresPool {
  readonly totalCount: number;
  connect(): Promise<unknown>;
}
