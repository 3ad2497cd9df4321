import { InputError } from "#hypergraph";
import { isLiteral, isNumber } from "./columns.js";
import { constant } from "./constants.js";
import type { Clauses, Column, Expressions, Field } from "./dialect.js";

export function quoted(name: string): string {
  if (name.includes("\0")) throw new InputError("a name in a database cannot hold the character NUL");
  return `"${name.replaceAll('"', '""')}"`;
}

/** The query is joined for no row, since only its columns' types are wanted. */
export function typesOf(typeOf: (sql: string) => string) {
  return (query: string, columns: number) => {
    const types = Array.from({ length: columns }, (_, at) => typeOf(`t.c${at}`));
    return `SELECT ${types.join(", ")} FROM (SELECT 1) one LEFT JOIN (SELECT * FROM ${query} q LIMIT 0) t ON TRUE`;
  };
}

/** A number with the type that it has when it is written in SQL. */
export function numberOf(
  value: number | bigint,
  columnOf: (type: string) => Column,
  types: Record<"integer" | "bigint", string> & { other(text: string): string },
): Field {
  const [text, size] = [String(value), Math.abs(Number(value))];
  const isSmall = Number.isInteger(size) && size < 2 ** 63;
  const type = isSmall ? types[size < 2 ** 31 ? "integer" : "bigint"] : types.other(text);
  return { ...columnOf(type), nullable: false, sql: `CAST(${constant(text)} AS ${type})` };
}

/** For an engine that reads no interval from text. */
export function intervalOfOneUnit(engine: string, operand: Field): string {
  const text = isLiteral(operand) ? (operand.text ?? "") : "";
  const [, amount, unit] = /^\s*([+-]?\d+)\s*(second|minute|hour|day|week|month|year)s?\s*$/i.exec(text) ?? [];
  if (unit) return `INTERVAL ${Number(amount)} ${unit.toUpperCase()}`;
  throw new InputError(
    `${engine} cannot compute an interval other than a whole number of one unit, such as '3 months'`,
  );
}

function numbering(key: readonly string[], from: string): [string, string] {
  return [`row_number() OVER (${key.length > 0 ? `PARTITION BY ${key.join(", ")}` : ""})`, from];
}

/** What DuckDB and PostgreSQL spell alike. */
export const standard = {
  from: (sql, _, alias) => `${sql} ${alias}`,
  join: "JOIN",
  joinsPairs: false,
  absent: (_, from, equality) => `NOT EXISTS (SELECT 1 FROM ${from} WHERE ${equality})`,
  copies: numbering,
  ranks: numbering,
  hasWindows: true,
  limit: (limit, offset) => `${limit === undefined ? "" : ` LIMIT ${limit}`}${offset > 0 ? ` OFFSET ${offset}` : ""}`,
  cast: ({ sql }, type) => `CAST(${sql} AS ${type})`,
  castTo: ({ sql }, type) => `CAST(${sql} AS ${type})`,
  aligned: (operands) => operands,
  matches: (sql, pattern) => `${sql} ~ '${pattern}'`,
  trimmed: (sql) => `rtrim(rtrim(${sql}, '0'), '.')`,
  aggregate: (name, { sql }, distinct) => `${name}(${distinct ? "DISTINCT " : ""}${sql})`,
  sum: (sql) => `sum(${sql})`,
  product: (factors) => factors.join(" * "),
  printed: (field) => (isNumber(field) && !field.isSingle ? field.sql : `CAST(${field.sql} AS TEXT)`),
  hash: (sql) => `md5(${sql})`,
  truth: (value) => (value === null ? "CAST(NULL AS BOOLEAN)" : String(value).toUpperCase()),
} satisfies Partial<Clauses & Expressions>;
