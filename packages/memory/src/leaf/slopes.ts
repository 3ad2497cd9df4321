// A check such as `b.t < a.t + 60` holds for all values of a variable on one side of some point. It is a range too.

import { type Expression, inputsOf, partsOf, setOf, type ValueType } from "#hypergraph";
import type { Check } from "#planner";
import type { MemoryRelation } from "../relations/rows.js";

type Term = Expression<number>;

const ORDERED_TYPES: readonly (ValueType | undefined)[] = ["number", "date", "timestamp"];
// Adding a month does not keep the order of instants, since it may take several days to one.
const EVEN_UNIT = /^(week|day|hour|minute|second)s?$/i;

export interface Sloped {
  readonly check: Check<MemoryRelation>;
  /** For some variables: whether the check holds from some value up, or else up to some value. */
  readonly rises: ReadonlyMap<number, boolean>;
}

/** Checks that together say the same, with their slopes. */
export function slopesOf(check: Check<MemoryRelation>): Sloped[] {
  const whole = [{ check, rises: new Map() }];
  if (check.kind !== "holds") return whole;
  const parts = conjunctsOf(check.expression).map((expression) => {
    const inputs = inputsOf(expression);
    const ordered = inputs.filter((variable) => ORDERED_TYPES.includes(check.types[variable]));
    const sloped = ordered
      .map((variable) => [variable, trendOf(expression, variable)] as const)
      .filter(([, sign]) => sign);
    const rises = new Map(sloped.map(([variable, sign]) => [variable, sign > 0]));
    return { check: { ...check, expression, variables: setOf(inputs) }, rises };
  });
  return parts.every(({ rises }) => rises.size > 0) ? parts : whole;
}

function conjunctsOf(condition: Term): Term[] {
  if (condition.kind !== "call") return [condition];
  const { name, operands } = condition;
  if (name === "and") return operands.flatMap(conjunctsOf);
  const small = name === "<" || name === "<=" ? 0 : name === ">" || name === ">=" ? 1 : -1;
  const distance = operands[small];
  if (distance?.kind !== "call" || distance.name !== "abs") return [condition];
  const negated = { kind: "call", name: "-", operands: distance.operands } as const;
  return [distance.operands[0]!, negated].map((side) => ({ ...condition, operands: operands.with(small, side) }));
}

/** 1 if a comparison turns true as the variable grows, -1 if it turns false, and else 0 or NaN. */
function trendOf(comparison: Term, variable: number): number {
  if (comparison.kind !== "call" || !["<", "<=", ">", ">="].includes(comparison.name)) return Number.NaN;
  const [left = 0, right = 0] = comparison.operands.map((side) => signOf(side, variable));
  return comparison.name[0] === ">" ? together(left, -right) : together(-left, right);
}

/** 1 if the term never falls as the variable grows, -1 if it never rises, 0 if it stays, and NaN if that is unknown. */
function signOf(term: Term, variable: number): number {
  if (!inputsOf(term).includes(variable)) return 0;
  if (term.kind === "input") return 1;
  if (term.kind !== "call" || partsOf(term).some(isUneven)) return Number.NaN;
  const [first = 0, second] = term.operands.map((operand) => signOf(operand, variable));
  const [firstFactor = 0, secondFactor = 0] = term.operands.map(constantSignOf);
  if (term.name === "+") return together(first, second ?? 0);
  if (term.name === "-") return second === undefined ? -first : together(first, -second);
  if (term.name === "*") return first * secondFactor || firstFactor * (second ?? 0) || Number.NaN;
  return term.name === "/" ? first * secondFactor || Number.NaN : Number.NaN;
}

/** The sign of a sum. */
function together(one: number, other: number): number {
  return one * other < 0 ? Number.NaN : Math.sign(one + other);
}

function constantSignOf(term: Term): number {
  return term.kind === "constant" && typeof term.value === "number" ? Math.sign(term.value) : 0;
}

function isUneven(term: Term): boolean {
  if (term.kind !== "cast" || term.type !== "interval") return false;
  const [text] = term.operands;
  return (
    text.kind !== "constant" || !(String(text.value).match(/[a-z]+/gi) ?? []).every((unit) => EVEN_UNIT.test(unit))
  );
}
