export * from "./connect.js";
export { DatabaseError } from "./errors.js";
