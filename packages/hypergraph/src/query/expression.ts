import type { Operator, Value } from "./value.js";

/** A SQL expression, in three-valued logic. An input is a column or a variable, by name or by number. */
export type Expression<Input = string> =
  | { readonly kind: "input"; readonly input: Input }
  /** Text has no type of its own: it takes that of what it meets. `parameter` names a value that is given later. */
  | { readonly kind: "constant"; readonly value: Value; readonly parameter?: string }
  | { readonly kind: "call"; readonly name: FunctionName; readonly operands: readonly Expression<Input>[] }
  /** `type` is in PostgreSQL's words, such as `date`, `interval` or `numeric(12,2)`. */
  | { readonly kind: "cast"; readonly type: string; readonly operands: readonly [Expression<Input>] }
  | Aggregate<Input>;

/** Without an operand it is COUNT(*). */
export interface Aggregate<Input = string> {
  readonly kind: "aggregate";
  readonly name: "count" | "sum" | "avg" | "min" | "max";
  readonly operands: readonly [] | readonly [Expression<Input>];
  readonly distinct?: boolean;
}

/**
 * `case` takes pairs of a condition and its result, and then the result otherwise. `in` takes the value and then the
 * list. `like` takes the text, the pattern and perhaps the escape. `-` with one operand negates. `extract` and
 * `date_trunc` take a field or a unit as a constant, and then the value. The last two are the planner's own. `mean` takes a
 * sum and a count, and gives what AVG would, in the type that AVG has in the store at hand. `seconds` makes an interval.
 */
export type FunctionName =
  | Operator
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "||"
  | "and"
  | "or"
  | "not"
  | "is null"
  | "in"
  | "like"
  | "case"
  | "coalesce"
  | "nullif"
  | "abs"
  | "round"
  | "floor"
  | "ceil"
  | "lower"
  | "upper"
  | "length"
  | "substring"
  | "year"
  | "month"
  | "day"
  | "extract"
  | "date_trunc"
  | "mean"
  | "seconds";

export const call = <Input>(name: FunctionName, ...operands: Expression<Input>[]): Expression<Input> => ({
  kind: "call",
  name,
  operands,
});

export const constant = (value: Value) => ({ kind: "constant", value }) as const;

export const input = <Input>(of: Input) => ({ kind: "input", input: of }) as const;

/** The expression and all that it is made of, outermost first. */
export function partsOf<Input>(expression: Expression<Input>): Expression<Input>[] {
  const parts: Expression<Input>[] = [];
  const visit = (part: Expression<Input>) => {
    parts.push(part);
    if ("operands" in part) for (const operand of part.operands) visit(operand);
  };
  visit(expression);
  return parts;
}

/** The parts of a condition that AND joins. */
export function conjunctsOf<Input>(condition: Expression<Input>): Expression<Input>[] {
  return condition.kind === "call" && condition.name === "and" ? condition.operands.flatMap(conjunctsOf) : [condition];
}

/** The distinct inputs, in order of first use. */
export function inputsOf<Input>(expression: Expression<Input>): Input[] {
  const inputs = new Set<Input>();
  for (const part of partsOf(expression)) if (part.kind === "input") inputs.add(part.input);
  return [...inputs];
}

/** Rewrites from the outside in. A part for which `replace` gives nothing keeps its form, and its operands are tried. */
export function rewritten<Input>(
  expression: Expression<Input>,
  replace: (part: Expression<Input>) => Expression<Input> | undefined,
): Expression<Input> {
  const replaced = replace(expression);
  if (replaced || !("operands" in expression)) return replaced ?? expression;
  const operands = expression.operands.map((operand) => rewritten(operand, replace));
  return { ...expression, operands } as Expression<Input>;
}

/** The same expression over other inputs. */
export function withInputs<From, To>(expression: Expression<From>, rename: (input: From) => To): Expression<To> {
  if (expression.kind === "input") return { kind: "input", input: rename(expression.input) };
  if (expression.kind === "constant") return expression;
  const operands = expression.operands.map((operand) => withInputs(operand, rename));
  return { ...expression, operands } as Expression<To>;
}
