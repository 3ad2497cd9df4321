// Reads SQL into the queries of #hypergraph. `syntax` parses the text with PostgreSQL's grammar. `resolve` looks up its
// names and flattens its subqueries, and `translate` turns each join that remains into atoms and variables.
// `schema` reads CREATE TABLE, whose keys become dependencies. Read read-query.ts first.

export * from "./read-query.js";
export * from "./schema/schema.js";
