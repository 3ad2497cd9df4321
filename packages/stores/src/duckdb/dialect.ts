import type { Dialect } from "../session/dialect.js";
import { DOUBLE, floatOf, TEXT } from "../session/values.js";

export const duckdb: Dialect = {
  name: "DuckDB",
  tables:
    "SELECT database_name, schema_name, table_name, CAST(schema_name = 'main' AS INTEGER), 1 FROM duckdb_tables() " +
    "WHERE NOT temporary UNION ALL " +
    "SELECT database_name, schema_name, view_name, CAST(schema_name = 'main' AS INTEGER), 0 FROM duckdb_views() " +
    "WHERE NOT internal",
  columns: ({ sql }) => ({
    sql: `SELECT column_name, column_type, CAST("null" = 'NO' AS INTEGER) FROM (DESCRIBE ${sql})`,
  }),
  keys: ({ schema, name }) => ({
    sql:
      "SELECT constraint_index, unnest(constraint_column_names) FROM duckdb_constraints() " +
      "WHERE schema_name = $1 AND table_name = $2 AND constraint_type IN ('PRIMARY KEY', 'UNIQUE')",
    parameters: [schema, name],
  }),
  read(sql, type) {
    if (/^U?(?:TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/.test(type)) return { sql, type, kind: "integer" };
    if (/^DECIMAL\(\d+,\d+\)$/.test(type)) return { sql, type, kind: "decimal" };
    if (type === "DOUBLE" || type === "FLOAT") {
      return { sql: floatOf(sql, type === "FLOAT"), type: DOUBLE, kind: "float", addsNulls: true };
    }
    return { sql: `(CAST(${sql} AS ${TEXT}) COLLATE "C")`, type: TEXT, kind: "text" };
  },
  same: (left, right) => `${left} IS NOT DISTINCT FROM ${right}`,
  countDistinct: (sql, least, most) => `bit_count(bitstring_agg(CAST(${sql} AS BIGINT), ${least}, ${most}))`,
  wideInteger: "HUGEINT",
  temporary: "temp.main",
  // DuckDB never orders joins across a subquery.
  fence: "",
};
