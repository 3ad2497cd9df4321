// Multiplies a sum's operand out, so that each atom computes its own factors and the join is never listed. That computes
// the factors on rows that may join nothing, and reorders the arithmetic. So it is done only where neither can show.

import { call, constant, inputsOf, isSubset, setOf } from "#hypergraph";
import { MOST_PRODUCTS } from "../plan/thresholds.js";
import { type Body, variablesOfScan } from "../problem/body.js";
import { type Formula, isTotal, type Knowledge, kindOfNumbers } from "../problem/knowledge.js";

/** A sum of products. */
export type Polynomial = readonly (readonly Formula[])[];

/** An expression as two polynomials. `value` is 0 where the expression is null. `defined` is 0 there, and else 1. */
export interface Expansion {
  readonly value: Polynomial;
  readonly defined: Polynomial;
}

/** What an expansion needs to know of the join. */
export interface Joined extends Knowledge {
  /** Whether one atom can compute this ahead of the join. */
  isLocal(formula: Formula): boolean;
}

export function joinOf({ scans, types, facts }: Body, hasTotalArithmetic: boolean): Joined {
  const knowledge = { types, facts, hasTotalArithmetic };
  const atoms = scans.map(({ scan }) => variablesOfScan(scan));
  // Every tuple of a lone atom is an answer.
  const isLocal = (formula: Formula) =>
    atoms.some((atom) => isSubset(setOf(inputsOf(formula)), atom)) &&
    (atoms.length === 1 || isTotal(formula, knowledge));
  return { ...knowledge, isLocal };
}

/** An expression as a sum of terms that one atom each can compute, if it is one. */
export function addendsOf(formula: Formula, join: Joined): Formula[] | undefined {
  if (join.isLocal(formula)) return [formula];
  if (formula.kind !== "call" || !join.hasTotalArithmetic || kindOfNumbers(formula, join) === undefined)
    return undefined;
  const [left, right] = formula.operands.map((operand) => addendsOf(operand, join));
  const minus = (terms: Formula[]) => terms.map((term) => call("-", term));
  if (!left || formula.operands.length > 2) return undefined;
  if (formula.operands.length === 1) return formula.name === "-" ? minus(left) : undefined;
  if (right && (formula.name === "+" || formula.name === "-"))
    return [...left, ...(formula.name === "-" ? minus(right) : right)];
  const factor = formula.name === "*" ? formula.operands.findIndex(({ kind }) => kind === "constant") : -1;
  return factor < 0
    ? undefined
    : (factor === 0 ? right : left)?.map((term) => ({ ...formula, operands: formula.operands.with(1 - factor, term) }));
}

/** Undefined if the expression has no such form, as a quotient of two tables' columns has none. */
export function expand(formula: Formula, join: Joined): Expansion | undefined {
  if (formula.kind === "constant")
    return { value: formula.value ? [[formula]] : [], defined: formula.value === null ? [] : [[]] };
  if (join.isLocal(formula)) {
    return { value: [[formula]], defined: [isNeverNull(formula, join) ? [] : [unless(call("is null", formula))]] };
  }
  if (formula.kind !== "call") return undefined;
  // Among floats, a difference of sums loses the digits that the sum of differences keeps. A product loses none.
  const numbers = kindOfNumbers(formula, join);
  if (numbers !== "exact" && (numbers !== "finite" || formula.name === "+" || formula.name === "-")) return undefined;
  const expansion = formula.name === "case" ? expandCase(formula.operands, join) : expandArithmetic(formula, join);
  return expansion && expansion.value.length + expansion.defined.length <= MOST_PRODUCTS ? expansion : undefined;
}

function expandArithmetic({ name, operands }: Formula & { kind: "call" }, join: Joined): Expansion | undefined {
  const [left, right] = operands.map((operand) => expand(operand, join));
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
  join: Joined,
): Expansion | undefined {
  if (!result) return expand(condition, join);
  const parts = localParts(condition, join);
  const [then, otherwise] = [expand(result, join), expandCase(rest, join)];
  if (!parts || !then || !otherwise) return undefined;
  const holds = [parts.map(when)];
  // One product for each part that may be the first to fail.
  const fails = parts.map((part, at) => [...parts.slice(0, at).map(when), unless(part)]);
  const either = (key: keyof Expansion) => [...times(holds, then[key]), ...times(fails, otherwise[key])];
  const isAlwaysDefined = [then, otherwise].every(({ defined }) => defined.length === 1 && defined[0]?.length === 0);
  return { value: either("value"), defined: isAlwaysDefined ? [[]] : either("defined") };
}

/** A condition as parts that must all hold, if one atom can test each. */
function localParts(condition: Formula, join: Joined): Formula[] | undefined {
  if (join.isLocal(condition)) return [condition];
  if (condition.kind !== "call" || condition.name !== "and") return undefined;
  const parts = condition.operands.map((operand) => localParts(operand, join));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function isNeverNull(formula: Formula, join: Joined): boolean {
  if (formula.kind === "input") return join.facts[formula.input]?.isNeverNull ?? false;
  if (formula.kind === "constant") return formula.value !== null;
  const keepsValues = formula.kind === "call" && ["+", "-", "*", "abs"].includes(formula.name);
  return keepsValues && formula.operands.every((operand) => isNeverNull(operand, join));
}

const when = (condition: Formula) => call("case", condition, constant(1), constant(0));
const unless = (condition: Formula) => call("case", condition, constant(0), constant(1));
const times = (left: Polynomial, right: Polynomial): Polynomial =>
  left.flatMap((one) => right.map((other) => [...one, ...other]));
const negated = (polynomial: Polynomial) => times([[constant(-1)]], polynomial);
