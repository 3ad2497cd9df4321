import { type Expression, type FunctionName, inputsOf, setOf, type VertexSet } from "#hypergraph";
import type { VariableTypes } from "../contract/store.js";

type Formula = Expression<number>;

/** A sum of products, each factor of which one atom can compute. */
export type Polynomial = readonly (readonly Formula[])[];

/** An expression as two polynomials. `value` is 0 where the expression is null. `defined` is 0 there, and else 1. */
export interface Expansion {
  readonly value: Polynomial;
  readonly defined: Polynomial;
}

/** What an expansion needs to know of the join. */
export interface Atoms {
  readonly types: VariableTypes;
  holdTogether(variables: VertexSet): boolean;
}

// Each product is a pass over the decomposition.
const MOST_PRODUCTS = 32;

export const call = <Input>(name: FunctionName, ...operands: Expression<Input>[]): Expression<Input> => ({
  kind: "call",
  name,
  operands,
});
export const constant = (value: number | null) => ({ kind: "constant", value }) as const;

/** Multiplies an expression out. Undefined if it has no such form, as a quotient of two tables' columns has none. */
export function expand(formula: Formula, atoms: Atoms): Expansion | undefined {
  if (atoms.holdTogether(setOf(inputsOf(formula)))) {
    if (formula.kind !== "constant") return { value: [[formula]], defined: [[unless(call("is null", formula))]] };
    return { value: formula.value ? [[formula]] : [], defined: formula.value === null ? [] : [[]] };
  }
  if (formula.kind !== "call" || !isNumeric(formula, atoms.types)) return undefined;
  const expansion = formula.name === "case" ? expandCase(formula.operands, atoms) : expandArithmetic(formula, atoms);
  return expansion && expansion.value.length + expansion.defined.length <= MOST_PRODUCTS ? expansion : undefined;
}

function expandArithmetic({ name, operands }: Formula & { kind: "call" }, atoms: Atoms): Expansion | undefined {
  const [left, right] = operands.map((operand) => expand(operand, atoms));
  if (left && name === "-" && operands.length === 1) return { ...left, value: negated(left.value) };
  if (!left || !right || operands.length > 2) return undefined;
  const defined = times(left.defined, right.defined);
  if (name === "*") return { value: times(left.value, right.value), defined };
  if (name !== "+" && name !== "-") return undefined;
  const second = times(left.defined, name === "-" ? negated(right.value) : right.value);
  return { value: [...times(left.value, right.defined), ...second], defined };
}

function expandCase(
  [condition = constant(null), result, ...rest]: readonly Formula[],
  atoms: Atoms,
): Expansion | undefined {
  if (!result) return expand(condition, atoms);
  const parts = conjunctsOf(condition, atoms);
  const [then, otherwise] = [expand(result, atoms), expandCase(rest, atoms)];
  if (!parts || !then || !otherwise) return undefined;
  const holds = [parts.map(when)];
  // One product for each part that may be the first to fail.
  const fails = parts.map((part, at) => [...parts.slice(0, at).map(when), unless(part)]);
  const either = (key: keyof Expansion) => [...times(holds, then[key]), ...times(fails, otherwise[key])];
  return { value: either("value"), defined: either("defined") };
}

function conjunctsOf(condition: Formula, atoms: Atoms): Formula[] | undefined {
  if (atoms.holdTogether(setOf(inputsOf(condition)))) return [condition];
  if (condition.kind !== "call" || condition.name !== "and") return undefined;
  const parts = condition.operands.map((operand) => conjunctsOf(operand, atoms));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

const when = (condition: Formula) => call("case", condition, constant(1), constant(0));
const unless = (condition: Formula) => call("case", condition, constant(0), constant(1));
const times = (left: Polynomial, right: Polynomial): Polynomial =>
  left.flatMap((one) => right.map((other) => [...one, ...other]));
const negated = (polynomial: Polynomial) => times([[constant(-1)]], polynomial);

/** Only numbers may be multiplied out: a difference of dates is no difference of sums. */
function isNumeric(formula: Formula, types: VariableTypes): boolean {
  if (formula.kind === "input") return types[formula.input] === "number";
  if (formula.kind === "constant") return typeof formula.value !== "string";
  if (formula.kind === "cast")
    return /^(?:(?:small|big)?int(?:eger|\d)?\b|numeric|decimal|real|double|float)/.test(formula.type);
  if (formula.kind === "aggregate") return false;
  const { name, operands } = formula;
  if (["year", "month", "day", "length"].includes(name)) return true;
  const results = operands.filter((_, at) => name !== "case" || at % 2 === 1 || at === operands.length - 1);
  const keepsNumbers = ["+", "-", "*", "/", "%", "case", "coalesce", "nullif", "abs", "round", "floor", "ceil"];
  return keepsNumbers.includes(name) && results.every((operand) => isNumeric(operand, types));
}
