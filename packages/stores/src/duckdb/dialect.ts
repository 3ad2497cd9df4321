import { constant } from "../language/constants.js";
import type { CatalogQueries, Column, Dialect } from "../language/dialect.js";
import { numberOf, quoted, standard, typesOf } from "../language/standard.js";

const MOST_DIGITS = 38;

const catalog: CatalogQueries = {
  tables:
    "SELECT database_name, schema_name, table_name, CAST(schema_name = 'main' AS INTEGER), 1 FROM duckdb_tables() " +
    "WHERE NOT temporary UNION ALL " +
    "SELECT database_name, schema_name, view_name, CAST(schema_name = 'main' AS INTEGER), 0 FROM duckdb_views() " +
    "WHERE NOT internal",
  columns: ({ sql }) =>
    `SELECT column_name, column_type, CAST("null" = 'NO' AS INTEGER), NULL, NULL FROM (DESCRIBE ${sql})`,
  keys: ({ schema, name }) =>
    "SELECT constraint_index, unnest(constraint_column_names) FROM duckdb_constraints() " +
    `WHERE schema_name = ${constant(schema)} AND table_name = ${constant(name)} ` +
    "AND constraint_type IN ('PRIMARY KEY', 'UNIQUE')",
  countDistinct: (sql, least, most) => `bit_count(bitstring_agg(CAST(${sql} AS BIGINT), ${least}, ${most}))`,
  typesOf: typesOf((sql) => `typeof(${sql})`),
  defaultSchema: "main",
  foldsNames: false,
  quoted,
};

const KINDS: readonly (readonly [RegExp, Column["kind"]])[] = [
  [/^U?(?:TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)$/, "integer"],
  [/^DECIMAL\(\d+,\d+\)$/, "decimal"],
  [/^(?:DOUBLE|FLOAT)$/, "float"],
  [/^VARCHAR(?: COLLATE .*)?$/, "text"],
  [/^DATE$/, "date"],
  [/^TIMESTAMP(?:_\w+| WITH TIME ZONE)?$/, "timestamp"],
  [/^BOOLEAN$/, "boolean"],
];

function columnOf(type: string): Column {
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other";
  return { kind, type, nullable: true, isSingle: type === "FLOAT" };
}

/** For a number that no BIGINT holds. */
function typeOfNumeral(text: string): string {
  const [, whole, fraction = ""] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole && fraction === "") return Math.abs(Number(text)) < 2 ** 127 ? "HUGEINT" : "DOUBLE";
  const digits = (whole?.length ?? Number.POSITIVE_INFINITY) + fraction.length;
  return digits <= MOST_DIGITS ? `DECIMAL(${digits},${fraction.length})` : "DOUBLE";
}

export const duckdb: Dialect = {
  ...standard,
  name: "DuckDB",
  catalog,
  // DuckDB never orders joins across a subquery.
  fence: "",
  same: (left, right) => `${left.sql} IS NOT DISTINCT FROM ${right.sql}`,
  types: { text: "VARCHAR", double: "DOUBLE", bigint: "BIGINT", wide: "HUGEINT", timestamp: "TIMESTAMP" },
  decimal: (scale) => `DECIMAL(${MOST_DIGITS},${scale})`,
  columnOf,
  implicitCast: (sql, type) => `TRY_CAST(${sql} AS ${type})`,
  number: (value) => numberOf(value, columnOf, { integer: "INTEGER", bigint: "BIGINT", other: typeOfNumeral }),
  literal: (text) => `'${text.replaceAll("'", "''").replaceAll("\0", "' || chr(0) || '")}'`,
  call: () => undefined,
  dividesIntegers: false,
};
