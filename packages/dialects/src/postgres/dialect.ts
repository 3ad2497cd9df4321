import { InputError } from "#hypergraph";
import { isNumber, isTime } from "../language/columns.js";
import { constant } from "../language/constants.js";
import type { CatalogQueries, Column, Dialect, Field } from "../language/dialect.js";
import { numberOf, quoted, standard, typesOf } from "../language/standard.js";

// Constraints do not reach into inheriting or foreign tables.
const IS_PLAIN = "(c.relkind IN ('r', 'm') AND NOT c.relhassubclass)";
// The type b, or that of its elements, has an equality and an order. Others, such as json, are read as their text.
const IS_ORDERED =
  "EXISTS (SELECT 1 FROM pg_type e WHERE e.oid = CASE b.typcategory WHEN 'A' THEN b.typelem ELSE b.oid END " +
  "AND (e.typcategory IN ('B', 'D', 'E', 'I', 'N', 'R', 'S', 'T', 'V') OR e.oid IN " +
  "(SELECT opcintype FROM pg_opclass JOIN pg_am m ON m.oid = opcmethod WHERE opcdefault AND amname = 'btree')))";
// Records and shapes have comparisons, though not ones that rows can always be grouped by.
const HAS_COMPARISONS = "(b.typcategory IN ('A', 'C') OR b.typname IN ('box', 'circle', 'line', 'lseg', 'path'))";
const [TIMESTAMP, ZONED] = ["timestamp without time zone", "timestamp with time zone"];
// Any other type that only the engine understands may have two spellings for a value.
const STRICT = /^(?:uuid|bytea|inet|cidr|macaddr8?|money|oid|time with(?:out)? time zone|(?:integer|bigint|uuid)\[\])$/;

const catalog: CatalogQueries = {
  tables:
    "SELECT current_database(), n.nspname, c.relname, CAST(pg_table_is_visible(c.oid) AS INTEGER), " +
    `CAST(${IS_PLAIN} AND c.relnamespace <> 'pg_catalog'::regnamespace AS INTEGER) ` +
    "FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace " +
    "WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't'",
  // A domain is read as the type at the bottom of it.
  columns: ({ sql }) =>
    "WITH RECURSIVE typed AS (SELECT attnum, atttypid AS type FROM pg_attribute " +
    `WHERE attrelid = CAST(${constant(sql)} AS regclass) AND attnum > 0 AND NOT attisdropped ` +
    "UNION ALL SELECT attnum, typbasetype FROM typed JOIN pg_type ON oid = type AND typtype = 'd') " +
    `SELECT a.attname, format_type(b.oid, -1), CAST(a.attnotnull AND ${IS_PLAIN} AS INTEGER), ` +
    `CASE WHEN NOT ${IS_ORDERED} THEN 'text' WHEN b.oid <> a.atttypid THEN format_type(b.oid, -1) END, ` +
    "(SELECT collname FROM pg_collation WHERE oid = a.attcollation AND collname <> 'default'), " +
    "CASE WHEN b.typtype = 'e' THEN 0 ELSE " +
    // Version 11 has no such column.
    "(SELECT 1 FROM pg_collation o WHERE oid = a.attcollation AND to_json(o) ->> 'collisdeterministic' = 'false') END, " +
    `CAST(NOT ${IS_ORDERED} AND ${HAS_COMPARISONS} AS INTEGER) ` +
    "FROM typed JOIN pg_type b ON b.oid = type AND b.typtype <> 'd' JOIN pg_attribute a USING (attnum) " +
    `JOIN pg_class c ON c.oid = a.attrelid WHERE a.attrelid = CAST(${constant(sql)} AS regclass) ORDER BY attnum`,
  keys: ({ sql }) =>
    "SELECT i.indexrelid, a.attname FROM pg_index i JOIN pg_class c ON c.oid = i.indrelid " +
    "JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = ANY (i.indkey[0:i.indnkeyatts - 1]) " +
    `WHERE i.indrelid = CAST(${constant(sql)} AS regclass) AND a.attrelid = CAST(${constant(sql)} AS regclass) ` +
    `AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL AND (${IS_PLAIN} OR c.relkind = 'p')`,
  countDistinct: (sql) => `count(DISTINCT ${sql})`,
  typesOf: typesOf((sql) => `format_type(pg_typeof(${sql}), -1)`),
  defaultSchema: "public",
  foldsNames: true,
  quoted,
};

const KINDS: readonly (readonly [RegExp, Column["kind"]])[] = [
  [/^(?:smallint|integer|bigint)$/, "integer"],
  [/^numeric$/, "decimal"],
  [/^(?:double precision|real)$/, "float"],
  [/^(?:text|character varying|bpchar|name|(?:.*\.)?citext)$/, "text"],
  [/^date$/, "date"],
  [/^timestamp with(?:out)? time zone$/, "timestamp"],
  [/^boolean$/, "boolean"],
];

function columnOf(type: string): Column {
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other";
  const isLoose = kind === "other" ? !STRICT.test(type) : type.endsWith("citext");
  const isPadded = type === "bpchar";
  return { kind, type, nullable: true, isSingle: type === "real", sumsToDecimal: type === "bigint", isLoose, isPadded };
}

const commonTime = (columns: readonly Column[]) => (columns.some(({ type }) => type === ZONED) ? ZONED : TIMESTAMP);

function comparedAs(columns: readonly Column[]): Column | undefined {
  const types = new Set(columns.map(({ type }) => type));
  if (types.size > 1 && columns.every(isTime)) return columnOf(commonTime(columns));
  if (types.size > 1 && columns.every(isNumber)) {
    return columns.some(({ kind }) => kind === "float") ? columnOf("double precision") : undefined;
  }
  const collated = columns.filter(({ collation }) => collation !== undefined);
  const [{ collation, isLoose } = { collation: undefined, isLoose: false }] = collated;
  const isOneCollation = collated.every((column) => column.collation === collation);
  if (columns.some(({ kind }) => kind !== "text") || !isOneCollation || (types.size > 1 && types.has("name"))) {
    return undefined;
  }
  // Beside char, varchar counts as char. Any other two meet as text.
  const isPadded = types.has("bpchar") && types.has("character varying");
  if (isPadded && types.size > 2) return undefined;
  const column = columnOf(types.size === 1 ? ([...types][0] ?? "text") : isPadded ? "bpchar" : "text");
  return { ...column, collation, isLoose: column.isLoose || isLoose };
}

function call(name: string, operands: readonly Field[]): string | undefined {
  if (name === "seconds") return `justify_hours(${operands[0]?.sql} * INTERVAL '1 second')`;
  // Our counts and sums are numerics where the engine's own would be integers, and must divide as those do.
  const isWhole = name === "/" && operands.every(({ kind }) => kind === "integer");
  if (!isWhole || !operands.some(({ isWidened }) => isWidened)) return undefined;
  return `div(${operands.map(({ sql }) => sql).join(", ")})`;
}

function literal(text: string): string {
  if (text.includes("\0")) throw new InputError("PostgreSQL's text cannot hold the character NUL");
  // Only after E does a backslash mean the same under every setting.
  return `${text.includes("\\") ? "E" : ""}'${text.replace(/['\\]/g, "$&$&")}'`;
}

export const postgres: Dialect = {
  ...standard,
  name: "PostgreSQL",
  catalog,
  fence: " OFFSET 0",
  // IS NOT DISTINCT FROM would take a nested loop.
  same: (left, right) => `ARRAY[${left.sql}] = ARRAY[${right.sql}]`,
  types: {
    text: "text",
    double: "double precision",
    bigint: "bigint",
    wide: "numeric",
  },
  decimal: () => "numeric",
  ...{ commonTime, comparedAs, columnOf },
  comparesByText: (one, other) => one.type === other.type && !/^(?:box|circle|line|lseg|path)$/.test(one.type),
  spelling: ({ sql }) => `CAST(${sql} AS text) COLLATE "C"`,
  number: (value) => numberOf(value, columnOf, { integer: "integer", bigint: "bigint", other: () => "numeric" }),
  literal,
  call,
  dividesIntegers: true,
};
