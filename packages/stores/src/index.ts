// The planner's store inside a database, where each operation is a SQL statement. `scan` reads the user's tables,
// `relations` joins them into scratch tables, on a cluster's shards if there are any, and `leaf` counts, tallies or lists.
// A `session` sends the statements, through the driver in each engine's folder.
// `survey` serves predictions. Read store.ts first.

export * from "./connect.js";
export type { DatabaseEngine } from "./engine.js";
export { DatabaseError } from "./session/errors.js";
export type { ConnectOptions, PostgresPool } from "./session/options.js";
export { withoutPassword } from "./session/passwords.js";
