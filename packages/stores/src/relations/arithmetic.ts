import type { Dialect, Field } from "#dialects";
import { castAs, isNumber, scaleOf } from "#dialects";

/** How weights are added and multiplied. */
export interface Arithmetic {
  /** The number of rows in a group, as a weight. */
  readonly count: Field;
  product(weights: readonly Field[]): Field;
  sum(weight: Field): Field;
}

const rowsAs = (dialect: Dialect, type: string) =>
  castAs(dialect, { ...dialect.columnOf(""), sql: "count(*)", nullable: false }, type);

/** Fast, and exact below 2^53. What is larger stays at that. */
export function saturating(dialect: Dialect): Arithmetic {
  const count = rowsAs(dialect, dialect.types.double);
  const most = dialect.cast({ ...count, sql: String(2 ** 53) }, count.type);
  const bounded = (sql: string) => ({ ...count, sql: `least(${sql}, ${most})` });
  return {
    count,
    product: ([first = count, ...others]) =>
      others.length > 0 ? bounded(sqlOf([first, ...others]).join(" * ")) : first,
    sum: ({ sql }) => bounded(`sum(${sql})`),
  };
}

/** Exact for integers and decimals, in the engine's widest types. One float makes the result a float. */
export function exact(dialect: Dialect): Arithmetic {
  const { wide, double } = dialect.types;
  const count = { ...rowsAs(dialect, wide), kind: "integer", isWidened: true } as const;
  const product = (factors: readonly Field[]): Field => {
    const other = factors.find((factor) => !isNumber(factor));
    // An interval, say. The engine multiplies it if it can.
    if (other) return { ...other, sql: sqlOf(factors).join(" * ") };
    const kind = (["float", "decimal"] as const).find((kind) => factors.some((factor) => factor.kind === kind));
    const typeOf = (scale: number) => (kind === "float" ? double : kind ? dialect.decimal(scale) : wide);
    const type = typeOf(factors.reduce((sum, factor) => sum + scaleOf(factor), 0));
    const operands = sqlOf(factors.map((factor) => castAs(dialect, factor, typeOf(scaleOf(factor)))));
    return {
      sql:
        operands.length > 1
          ? dialect.product(operands, type)
          : (operands[0] ?? dialect.cast({ ...count, sql: "1" }, type)),
      kind: kind ?? "integer",
      type,
      nullable: factors.some(({ nullable }) => nullable),
      sumsToDecimal: factors.some(({ sumsToDecimal }) => sumsToDecimal),
      isWidened: true,
    };
  };
  return { count, product, sum: (field) => ({ ...field, sql: dialect.sum(field.sql, field.type) }) };
}

const sqlOf = (fields: readonly Field[]) => fields.map(({ sql }) => sql);
