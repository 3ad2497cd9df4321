import {
  type Expression,
  type FunctionName,
  InputError,
  intervalOfLength,
  typedConstant,
  type Value,
  type ValueType,
} from "#hypergraph";
import { asNumber, cast } from "./casts.js";
import { extracted, truncated } from "./date-fields.js";
import { intervalOf } from "./dates.js";
import { type Compiled, fixed, mapped, type Present } from "./formula.js";
import { arithmetic, concatenation, length, letterCase, like, rounding, signed, substring } from "./functions.js";
import { choice, coalesce, comparison, isIn, isNull, junction, not, nullIf } from "./logic.js";

/** How to get an input's value from a row, whatever a row is. */
export interface InputReader<Row> {
  readonly type?: ValueType;
  /** Its numbers are doubles, however short they are. */
  readonly float?: boolean;
  /** It has no type, and nothing but nulls. */
  readonly isBlank?: boolean;
  read(row: Row): Value;
}

/** An expression, ready for many rows. */
export interface CompiledScalar<Row> {
  readonly type?: ValueType;
  readonly float?: boolean;
  /** A condition gives `"true"`, `"false"` or null. A decimal of over 15 digits is text, so that it stays exact. */
  exactly(row: Row): Value;
}

/** Gives an expression DuckDB's meaning. Types that do not fit throw here, and values that do not, when they are met. */
export function compile<Input, Row>(
  expression: Expression<Input>,
  inputOf: (input: Input) => InputReader<Row>,
): CompiledScalar<Row> {
  const { type, float, constant, evaluate } = formulaOf(expression, inputOf);
  if (type === "interval") return { type, exactly: mapped({ constant, evaluate }, { type }, withoutMonths).evaluate };
  if (type === undefined && typeof constant === "string") {
    const value = typedConstant(constant, "text");
    return { type: "text", exactly: () => value };
  }
  return { type, float, exactly: evaluate };
}

/** An interval in the form that a result has. */
function withoutMonths(value: Present): Value {
  const { months, milliseconds } = intervalOf(value);
  if (months === 0) return intervalOfLength(milliseconds);
  throw new InputError("an interval of months or years may only be compared, or added to a date or a timestamp");
}

export function formulaOf<Input, Row>(
  expression: Expression<Input>,
  inputOf: (input: Input) => InputReader<Row>,
): Compiled<Row> {
  if (expression.kind === "aggregate")
    throw new InputError(`${expression.name} cannot stand here, where there is no group`);
  if (expression.kind === "input") {
    const { read, ...traits } = inputOf(expression.input);
    return { ...traits, evaluate: read };
  }
  if (expression.kind === "constant") {
    const { value } = expression;
    return fixed(value, { type: value === null || typeof value === "string" ? undefined : "number" });
  }
  const operands = expression.operands.map((operand) => formulaOf(operand, inputOf));
  const formula =
    expression.kind === "cast" ? cast(operands[0] ?? fixed(null), expression.type) : call(expression.name, operands);
  const isSum = expression.kind === "call" && (expression.name === "+" || expression.name === "-");
  // A blank plus 5 may as well be a date as a number.
  if (operands.some(({ isBlank }) => isBlank) && (isSum || formula.type === undefined))
    return { evaluate: formula.evaluate, isBlank: true };
  // Constants read no row.
  return operands.every(({ constant }) => constant !== undefined)
    ? fixed(formula.evaluate(undefined as Row), formula)
    : formula;
}

function call<Row>(name: FunctionName, operands: Compiled<Row>[]): Compiled<Row> {
  const operand = (at: number) => {
    const found = operands[at];
    if (!found) throw new InputError(`${name} needs more than ${operands.length} operands`);
    return found;
  };
  switch (name) {
    case "and":
    case "or":
      return junction(name === "or" ? "true" : "false", operands);
    case "not":
      return not(operand(0));
    case "is null":
      return isNull(operand(0));
    case "in":
      return isIn(operand(0), operands.slice(1));
    case "like":
      return like(operand(0), operand(1), operands[2]);
    case "case":
      return choice(operands);
    case "coalesce":
      return coalesce(operands);
    case "nullif":
      return nullIf(operand(0), operand(1));
    case "-":
      return operands.length === 1 ? signed(name, operand(0)) : arithmetic(operand(0), name, operand(1));
    case "+":
    case "*":
    case "/":
    case "%":
      return arithmetic(operand(0), name, operand(1));
    case "mean":
      return arithmetic(operand(0), "/", operand(1));
    case "abs":
      return signed(name, operand(0));
    case "round":
    case "floor":
    case "ceil":
      return rounding(name, operand(0), operands[1]);
    case "||":
      return concatenation(operand(0), operand(1));
    case "lower":
    case "upper":
      return letterCase(name, operand(0));
    case "length":
      return length(operand(0));
    case "substring":
      return substring(operand(0), operand(1), operands[2]);
    case "year":
    case "month":
    case "day":
      return extracted(name, operand(0));
    case "extract":
      return extracted(String(operand(0).constant), operand(1));
    case "date_trunc":
      return truncated(String(operand(0).constant), operand(1));
    case "seconds":
      return mapped(asNumber(operand(0)), { type: "interval" }, (seconds) => intervalOfLength(1000 * Number(seconds)));
    default:
      return comparison(operand(0), name, operand(1));
  }
}
