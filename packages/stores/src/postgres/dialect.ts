import type { Dialect } from "../session/dialect.js";
import { DOUBLE, floatOf, TEXT } from "../session/values.js";

// Constraints do not reach into inheriting or foreign tables.
const IS_PLAIN = "(c.relkind IN ('r', 'm') AND NOT c.relhassubclass)";

export const postgres: Dialect = {
  name: "PostgreSQL",
  tables:
    "SELECT current_database(), n.nspname, c.relname, CAST(pg_table_is_visible(c.oid) AS INTEGER), " +
    `CAST(${IS_PLAIN} AS INTEGER) FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace ` +
    "WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't' " +
    "AND n.nspname NOT IN ('pg_catalog', 'information_schema')",
  columns: ({ sql }) => ({
    sql:
      "SELECT a.attname, format_type(COALESCE(NULLIF(t.typbasetype, 0), t.oid), NULL), " +
      `CAST(a.attnotnull AND ${IS_PLAIN} AS INTEGER) FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid ` +
      "JOIN pg_class c ON c.oid = a.attrelid " +
      "WHERE a.attrelid = CAST($1 AS regclass) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum",
    parameters: [sql],
  }),
  keys: ({ sql }) => ({
    sql:
      "SELECT i.indexrelid, a.attname FROM pg_index i JOIN pg_class c ON c.oid = i.indrelid " +
      "JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = ANY (i.indkey[0:i.indnkeyatts - 1]) " +
      "WHERE i.indrelid = CAST($1 AS regclass) AND a.attrelid = CAST($1 AS regclass) AND i.indisunique " +
      `AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL AND (${IS_PLAIN} OR c.relkind = 'p')`,
    parameters: [sql],
  }),
  read(sql, type) {
    if (["smallint", "integer", "bigint"].includes(type)) {
      return { sql: `CAST(${sql} AS ${type})`, type, kind: "integer" };
    }
    if (type === "numeric") {
      return { sql: `NULLIF(CAST(${sql} AS numeric), 'NaN')`, type, kind: "decimal", addsNulls: true };
    }
    if (type === "double precision" || type === "real") {
      return { sql: floatOf(sql, type === "real"), type: DOUBLE, kind: "float", addsNulls: true };
    }
    // The default collation compares bytes for equality, and most indexes have it.
    return { sql: `(CAST(${sql} AS ${TEXT}) COLLATE "default")`, type: TEXT, kind: "text" };
  },
  // IS NOT DISTINCT FROM would take a nested loop.
  same: (left, right) => `ARRAY[${left}] = ARRAY[${right}]`,
  countDistinct: (sql) => `count(DISTINCT ${sql})`,
  wideInteger: "numeric",
  temporary: "pg_temp",
  fence: " OFFSET 0",
  analyze: (table) => `ANALYZE ${table}`,
  // A dropped table keeps its locks until the transaction ends, and a server has only some thousands of them.
  empty: (table) => `TRUNCATE ${table}`,
};
