// The planner's store inside a database, where each operation is a SQL statement. `scan` reads the user's tables,
// `relations` joins them into scratch tables, and `leaf` counts or lists. All of it goes through a `session`, for which
// each engine's folder has a driver and a dialect. Read store.ts first.

export * from "./connect.js";
export type { DatabaseEngine } from "./engine.js";
export { DatabaseError } from "./session/errors.js";
export type { ConnectOptions } from "./session/options.js";
