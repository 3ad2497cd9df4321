// Reads SQL into the queries of #hypergraph. `syntax` parses the text with PostgreSQL's grammar. `resolve` looks up its
// names and flattens what subqueries it can. `unnest` makes the others into tables, and `translate` turns each join into
// atoms and variables.
// `schema` reads CREATE TABLE, whose keys become dependencies. Read read-query.ts first.

export * from "./read-query.js";
export * from "./schema/schema.js";
