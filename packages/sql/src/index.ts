// Reads SQL into the queries of #hypergraph. `syntax` parses the text, and `translate` resolves its names into atoms
// and variables. `schema` reads CREATE TABLE, whose keys become dependencies. Read read-query.ts first.

export * from "./read-query.js";
export * from "./schema/schema.js";
