// The planner's store inside a database, where each operation is a SQL statement. `scan` reads the user's tables,
// `relations` joins them into scratch tables, on a cluster's shards if there are any, and `leaf` counts, tallies or lists.
// `language` writes expressions, and a `session` sends them. Each engine's folder has a dialect for the one and a driver
// for the other. `survey` serves predictions. Read store.ts first.

export * from "./connect.js";
export type { DatabaseEngine } from "./engine.js";
export { DatabaseError } from "./session/errors.js";
export type { ConnectOptions, PostgresPool } from "./session/options.js";
export { withoutPassword } from "./session/passwords.js";
