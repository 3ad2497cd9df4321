export * from "./deadline.js";
export * from "./errors.js";
export * from "./parse-query.js";
export * from "./query.js";
export * from "./rule/format.js";
export { MOST_QUERY_CHARACTERS } from "./rule/parse.js";
export * from "./value.js";
