import { isNumber, isTime } from "../language/columns.js";
import { constant } from "../language/constants.js";
import type { CatalogQueries, Column, Dialect } from "../language/dialect.js";
import { numberOf, quoted, standard, typesOf } from "../language/standard.js";

const MOST_DIGITS = 38;
// Which language it is cannot be told.
const OF_A_LANGUAGE = "icu";

const catalog: CatalogQueries = {
  tables:
    "SELECT database_name, schema_name, table_name, CAST(schema_name = 'main' AS INTEGER), 1 FROM duckdb_tables() " +
    "WHERE NOT temporary UNION ALL " +
    "SELECT database_name, schema_name, view_name, CAST(schema_name = 'main' AS INTEGER), 0 FROM duckdb_views() " +
    "WHERE NOT internal",
  columns: ({ sql }) =>
    `SELECT column_name, column_type, CAST("null" = 'NO' AS INTEGER), NULL, NULL, NULL, 0 FROM (DESCRIBE ${sql})`,
  // A column lends its collation to any expression that it is part of, even without a row.
  collations({ sql }, columns) {
    const probes = columns.map((column) => {
      const holds = (one: string, test: string) => `coalesce(${column}, '${one}') ${test}`;
      const names = `if(${holds("a", "= 'A'")}, 'nocase', NULL), if(${holds("e", "= 'é'")}, 'noaccent', NULL)`;
      const own = `nullif(concat_ws('.', ${names}), '')`;
      const isOfLanguage = `${holds("a", "< 'B'")} AND ${holds("{", "< 'a'")}`;
      return `if(${isOfLanguage}, '${OF_A_LANGUAGE}', coalesce(${own}, if(${holds("é", "= 'e' || chr(769)")}, 'nfc', NULL)))`;
    });
    return `SELECT ${probes.join(", ")} FROM (SELECT 1) one LEFT JOIN (SELECT * FROM ${sql} LIMIT 0) t ON TRUE`;
  },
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

const [NANOSECONDS, ZONED] = ["TIMESTAMP_NS", "TIMESTAMP WITH TIME ZONE"];
const LOOSE = /INTERVAL|VARIANT|UNION|VARCHAR/;

function columnOf(type: string): Column {
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other";
  return { kind, type, nullable: true, isSingle: type === "FLOAT", isLoose: kind === "other" && LOOSE.test(type) };
}

function commonTime(columns: readonly Column[]): string {
  const finest = [NANOSECONDS, ZONED].find((type) => columns.some((one) => one.type === type));
  return finest ?? "TIMESTAMP";
}

function comparedAs(columns: readonly Column[]): Column | undefined {
  const types = new Set(columns.map(({ type }) => type));
  if (columns.every(isTime))
    return types.has(NANOSECONDS) && types.has(ZONED) ? undefined : columnOf(commonTime(columns));
  if (columns.every(isNumber)) {
    const float = ["DOUBLE", "FLOAT"].find((type) => types.has(type));
    return float ? columnOf(float) : undefined;
  }
  const [collation, other] = new Set(columns.flatMap(({ collation }) => collation ?? []));
  const isKnown = collation !== OF_A_LANGUAGE && other === undefined && columns.every(({ kind }) => kind === "text");
  return isKnown ? { ...columnOf("VARCHAR"), collation, isLoose: collation !== undefined } : undefined;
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
  types: { text: "VARCHAR", double: "DOUBLE", bigint: "BIGINT", wide: "HUGEINT" },
  decimal: (scale) => `DECIMAL(${MOST_DIGITS},${scale})`,
  ...{ commonTime, comparedAs, columnOf },
  comparesByText: (one, other) => one.type === other.type,
  spelling: ({ sql }) => `decode(encode(CAST(${sql} AS VARCHAR)))`,
  implicitCast: (sql, type) => `TRY_CAST(${sql} AS ${type})`,
  number: (value) => numberOf(value, columnOf, { integer: "INTEGER", bigint: "BIGINT", other: typeOfNumeral }),
  literal: (text) => `'${text.replaceAll("'", "''").replaceAll("\0", "' || chr(0) || '")}'`,
  call: () => undefined,
  dividesIntegers: false,
  countsSpellings: true,
};
