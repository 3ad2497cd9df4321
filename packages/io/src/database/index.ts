export * from "./connect.js";
export type { DatabaseEngine } from "./engine.js";
export { DatabaseError } from "./errors.js";
export type { ConnectOptions } from "./options.js";
