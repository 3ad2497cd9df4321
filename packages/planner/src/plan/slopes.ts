// A test such as `b.t < a.t + 60` holds for all values of a variable on one side of some point. So it leaves a range of a
// sorted list, and it says something of a partial tuple: it must hold with the best value that is still possible.

import { call, conjunctsOf, input, inputsOf, isOrdering, partsOf, rewritten } from "#hypergraph";
import type { Condition } from "../contract/store.js";
import type { Formula } from "../problem/knowledge.js";
import { MOST_IMPLYING_VARIABLES } from "./thresholds.js";

// Adding a month does not keep the order of instants, since it may take several days to one.
const EVEN_UNIT = /^(week|day|hour|minute|second)s?$/i;

export interface Sloped {
  readonly test: Formula;
  /** For some variables: whether the test holds from some value up, or else up to some value. */
  readonly rises: ReadonlyMap<number, boolean>;
}

/** Tests that together say the same, with their slopes. Only finite numbers and instants can be `ordered`. */
export function slopesOf(condition: Formula, isOrdered: (variable: number) => boolean): Sloped[] {
  const parts = conjunctsOf(condition)
    .flatMap(withoutDistance)
    .map((test) => {
      const inputs = inputsOf(test);
      const trends = inputs.every(isOrdered)
        ? inputs.map((variable) => [variable, trendOf(test, variable)] as const)
        : [];
      return {
        test,
        rises: new Map(trends.filter(([, sign]) => sign).map(([variable, sign]) => [variable, sign > 0])),
      };
    });
  return parts.every(({ rises }) => rises.size > 0) ? parts : [{ test: condition, rises: new Map() }];
}

/** `abs(x) < y` is `x < y` and `-x < y`. */
function withoutDistance(condition: Formula): Formula[] {
  if (condition.kind !== "call") return [condition];
  const { name, operands } = condition;
  const small = name === "<" || name === "<=" ? 0 : name === ">" || name === ">=" ? 1 : -1;
  const distance = operands[small];
  if (distance?.kind !== "call" || distance.name !== "abs") return [condition];
  return [...distance.operands, call("-", ...distance.operands)].map((side) => ({
    ...condition,
    operands: operands.with(small, side),
  }));
}

/**
 * Weaker tests on other variables, which follow from a sloped one. In each, some variables give way to a value that is at
 * least as good: another variable that `conditions` put on the right side of them, or the `extreme` of their column.
 */
export function implications(
  { test, rises }: Sloped,
  conditions: readonly Condition[],
  extreme: (variable: number, isGreatest: boolean) => Formula,
): Formula[] {
  if (rises.size > MOST_IMPLYING_VARIABLES) return [];
  let tests = [test];
  for (const [variable, isRising] of rises) {
    const better = [...beyond(variable, isRising, conditions).map(input), extreme(variable, isRising)];
    // The slope is that of the first test, so only what is left of the variable's own occurrences may be replaced.
    const own = new Set(partsOf(test).filter((part) => part.kind === "input" && part.input === variable));
    tests = tests.flatMap((each) => [
      each,
      ...better.map((value) => rewritten(each, (part) => (own.has(part) ? value : undefined))),
    ]);
  }
  return tests.slice(1).filter((each) => inputsOf(each).length > 0);
}

/** The variables that are at least as great as this one, or at most as great. */
function beyond(variable: number, isGreater: boolean, conditions: readonly Condition[]): number[] {
  const found = new Set([variable]);
  for (const known of found) {
    for (const { left, operator, right } of conditions.filter(({ operator }) => isOrdering(operator))) {
      const [from, to] = (operator[0] === "<") === isGreater ? [left, right] : [right, left];
      if (from === known) found.add(to);
    }
  }
  return [...found].slice(1);
}

/** 1 if a comparison turns true as the variable grows, -1 if it turns false, and else 0 or NaN. */
function trendOf(comparison: Formula, variable: number): number {
  if (comparison.kind !== "call" || !isOrdering(comparison.name)) return Number.NaN;
  const [left = 0, right = 0] = comparison.operands.map((side) => signOf(side, variable));
  return comparison.name[0] === ">" ? signOfSum(left, -right) : signOfSum(-left, right);
}

/** 1 if the term never falls as the variable grows, -1 if it never rises, 0 if it stays, and NaN if that is unknown. */
function signOf(term: Formula, variable: number): number {
  if (!inputsOf(term).includes(variable)) return 0;
  if (term.kind === "input") return 1;
  if (term.kind !== "call" || partsOf(term).some(isUneven)) return Number.NaN;
  const [first = 0, second] = term.operands.map((operand) => signOf(operand, variable));
  const [firstFactor = 0, secondFactor = 0] = term.operands.map(constantSignOf);
  if (term.name === "+") return signOfSum(first, second ?? 0);
  if (term.name === "-") return second === undefined ? -first : signOfSum(first, -second);
  if (term.name === "*") return first * secondFactor || firstFactor * (second ?? 0) || Number.NaN;
  return term.name === "/" ? first * secondFactor || Number.NaN : Number.NaN;
}

function signOfSum(one: number, other: number): number {
  return one * other < 0 ? Number.NaN : Math.sign(one + other);
}

function constantSignOf(term: Formula): number {
  return term.kind === "constant" && typeof term.value === "number" ? Math.sign(term.value) : 0;
}

function isUneven(term: Formula): boolean {
  if (term.kind !== "cast" || term.type !== "interval") return false;
  const [text] = term.operands;
  return (
    text.kind !== "constant" || !(String(text.value).match(/[a-z]+/gi) ?? []).every((unit) => EVEN_UNIT.test(unit))
  );
}
