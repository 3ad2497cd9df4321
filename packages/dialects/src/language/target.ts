import type { Field, Wording } from "./dialect.js";
import { quoted, standard } from "./standard.js";

/** How an engine spells a statement that stands alone: one that is written without a look at the engine's catalog. */
export interface TargetEngine extends Wording {
  readonly name: string;
  quoted(name: string): string;
  /** Whether a name without quotes stands for its lower case, and for that alone. */
  readonly foldsNames?: boolean;
  /** Whether FINAL after a table is a keyword. */
  readonly hasFinal?: boolean;
  /** Text never takes the type of an expression that it meets, so a parameter that is a number must be written as one. */
  readonly keepsText?: boolean;
  /**
   * Where a division shows that a sum was multiplied by counts. Either that sum has a wider type than the engine's own,
   * and so is divided otherwise, or a quotient inside it has digits that the engine's own sum would drop.
   */
  readonly minds?: "divided sums" | "summed quotients";
  /** Its outer joins and subqueries depart from the standard, by which a query is cut into blocks. */
  readonly nestsOtherwise?: boolean;
  /** The most common table expressions in one WITH. */
  readonly mostSteps?: number;
  /**
   * What makes the engine compute a common table expression apart from its readers: a word before it, or a clause at its
   * end. An optimizer that merged the steps would find the plain query's plan again.
   */
  fence(step: { readonly isShared: boolean; readonly isGrouped: boolean }): { word?: string; clause?: string };
  /** An equality that also holds of two nulls. */
  same(left: Field, right: Field): string;
  /** Whether some row of a table that passes the tests has the inner values equal to the outer ones. It is never null. */
  among(pairs: readonly (readonly [outer: string, inner: string])[], table: string, tests: readonly string[]): string;
  /** A count of the wide type, in the type that COUNT has. */
  narrowed(count: string): string;
  /** Divides whole numbers of the wide type, of which the second divides the first. */
  quotient(dividend: string, divisor: string): string;
  sortKey(sql: string, descending: boolean, nulls?: "first" | "last"): string;
  cut(limit: string | undefined, offset: string | undefined): string;
  /** `position` counts from 1 among the different parameters. */
  parameter(name: string, position: number): string;
}

const where = (tests: readonly string[]) => (tests.length > 0 ? ` WHERE ${tests.join(" AND ")}` : "");

export const amongRows: TargetEngine["among"] = (pairs, table, tests) =>
  `EXISTS (SELECT 1 FROM ${table}${where([...pairs.map(([outer, inner]) => `${inner} = ${outer}`), ...tests])})`;

/** For an engine that would run a correlated subquery for each row, but hashes the list of an IN once. */
export const amongList: TargetEngine["among"] = (pairs, table, tests) => {
  if (pairs.length === 0) return amongRows(pairs, table, tests);
  const [outer, inner] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(", "));
  const value = pairs.length > 1 ? `(${outer})` : outer;
  return `CASE WHEN ${value} IN (SELECT ${inner} FROM ${table}${where(tests)}) THEN TRUE ELSE FALSE END`;
};

/** For an engine that has no OFFSET without a LIMIT. */
export function cutWith(unlimited: string): TargetEngine["cut"] {
  return (limit, offset) => portable.cut(limit ?? (offset && unlimited), offset);
}

/** A number as a user writes it, so that the engine gives it the same type. */
function numeral(value: number | bigint): Field {
  const kind = Number.isInteger(Number(value)) ? "integer" : "decimal";
  return { kind, type: "", nullable: false, sql: value < 0 ? `(${value})` : String(value) };
}

/** What most engines spell alike. */
export const portable = {
  quoted,
  number: numeral,
  columnOf: (type) => ({ kind: "other", type, nullable: true }),
  cast: standard.cast,
  aligned: standard.aligned,
  sum: standard.sum,
  product: standard.product,
  truth: (value) => String(value).toUpperCase(),
  fence: () => ({ word: "MATERIALIZED" }),
  among: amongRows,
  narrowed: (count) => `CAST(${count} AS BIGINT)`,
  quotient: (dividend, divisor) => `${dividend} / ${divisor}`,
  sortKey: (sql, descending, nulls) =>
    `${sql}${descending ? " DESC" : ""}${nulls ? ` NULLS ${nulls.toUpperCase()}` : ""}`,
  cut: (limit, offset) => [limit && `LIMIT ${limit}`, offset && `OFFSET ${offset}`].filter(Boolean).join(" "),
} satisfies Partial<TargetEngine>;
