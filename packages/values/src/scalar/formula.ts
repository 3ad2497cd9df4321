import { excerpt, InputError, type Value, type ValueType } from "#hypergraph";

/** A compiled part of an expression. */
export interface Compiled<Row> {
  /** Undefined for null, for a text constant, and for a column of mixed values. */
  readonly type?: ValueType;
  /** Its numbers are doubles, however short they are, as those of a division. */
  readonly float?: boolean;
  /** It has no type because it stems from a column of nothing but nulls, which might have had any. */
  readonly isBlank?: boolean;
  /** Its value, if that is the same for all rows. */
  readonly constant?: Value;
  evaluate(row: Row): Value;
}

export type Present = NonNullable<Value>;

export const truth = (holds: boolean): Value => (holds ? "true" : "false");

export function fixed<Row>(value: Value, { type, float }: Omit<Compiled<Row>, "evaluate"> = {}): Compiled<Row> {
  return { type, float, constant: value, evaluate: () => value };
}

/** Applies a function to a formula's values. Null gives null. */
export function mapped<Row>(
  operand: Compiled<Row>,
  result: Pick<Compiled<Row>, "type" | "float">,
  apply: (value: Present) => Value,
): Compiled<Row> {
  const { constant, evaluate } = operand;
  if (constant !== undefined) return fixed(constant === null ? null : apply(constant), result);
  return {
    ...result,
    evaluate(row) {
      const value = evaluate(row);
      return value === null ? null : apply(value);
    },
  };
}

/** Applies a function to the values of two formulas. Null on either side gives null. */
export function combined<Row>(
  { evaluate: left }: Compiled<Row>,
  { evaluate: right }: Compiled<Row>,
  result: Pick<Compiled<Row>, "type" | "float">,
  apply: (left: Present, right: Present) => Value,
): Compiled<Row> {
  return {
    ...result,
    evaluate(row) {
      const first = left(row);
      const second = first === null ? null : right(row);
      return first === null || second === null ? null : apply(first, second);
    },
  };
}

export function notA(wanted: string, value: Present): never {
  throw new InputError(`${typeof value === "string" ? `"${excerpt(value)}"` : value} is not ${wanted}`);
}
