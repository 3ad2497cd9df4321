import {
  canonicalTime,
  compareValues,
  constantTest,
  isOrdering,
  MIRRORED,
  type Operator,
  typedConstant,
  type Value,
  valueAsText,
} from "#hypergraph";
import { compareNumerics } from "./arithmetic.js";
import { asBoolean, asInstant, asNumber, asString, asTime, cast } from "./casts.js";
import { type Compiled, combined, fixed, mapped, type Present, truth } from "./formula.js";

const BOOLEAN = { type: "boolean" } as const;
const PASSES: Record<Operator, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

const isInstant = ({ type }: Compiled<never>) => type === "date" || type === "timestamp";
const isLoose = ({ type }: Compiled<never>) => type === undefined || type === "text";

export function comparison<Row>(left: Compiled<Row>, operator: Operator, right: Compiled<Row>): Compiled<Row> {
  if (left.constant !== undefined && right.constant === undefined) return comparison(right, MIRRORED[operator], left);
  const isTemporal = isInstant(right) || right.type === "time" || right.type === "interval";
  if (isLoose(left) && left.constant === undefined && right.constant !== undefined && !isTemporal) {
    // Such a column may hold anything, and is tested as in a filter.
    const isText = right.type === "text" && right.constant !== null;
    const test = constantTest(operator, isText ? String(right.constant) : right.constant, left.type && "text");
    return mapped(left, BOOLEAN, (value) => {
      const verdict = test(value);
      return verdict === null ? null : truth(verdict);
    });
  }
  if (!isOrdering(operator) && [left, right].some(({ type }) => type === "time") && left.type !== right.type) {
    // Text that is no time equals none.
    const asClock = (side: Compiled<Row>) =>
      mapped(side, { type: "text" }, (value) => canonicalTime(String(value).trim()) ?? value);
    return comparison(asClock(left), operator, asClock(right));
  }
  const [first = left, second = right] = alike([left, right], true);
  const passes = PASSES[operator];
  const isNumberAndText =
    [first, second].some(({ type }) => type === "number") && [first, second].some(({ type }) => type === "text");
  const order = isNumberAndText && !isOrdering(operator) ? bySpelledNumbers : orderOf(first, second);
  const { constant } = second;
  if (constant !== undefined && constant !== null)
    return mapped(first, BOOLEAN, (value) => truth(passes(order(value, constant))));
  return combined(first, second, BOOLEAN, (one, other) => truth(passes(order(one, other))));
}

/** Text equals the number that it spells, so that cells which are written alike are equal. */
function bySpelledNumbers(left: Present, right: Present): number {
  const [one, other] = [left, right].map((value) => typedConstant(value, "number"));
  return Number(one !== other);
}

function orderOf<Row>(left: Compiled<Row>, right: Compiled<Row>): (left: Present, right: Present) => number {
  const type = left.type === right.type ? left.type : undefined;
  // Canonical instants are ASCII, which JavaScript orders fastest by itself.
  if (isInstant(left)) return (one, other) => (one < other ? -1 : Number(one !== other));
  if (type !== "number") return (one, other) => compareValues(one, other, type);
  return left.float || right.float ? (one, other) => compareNumerics(Number(one), Number(other)) : compareNumerics;
}

/** Values that are compared, or that stand in for one another, in one type. Text beside numbers stays as it is. */
function alike<Row>(formulas: Compiled<Row>[], areCompared = false): Compiled<Row>[] {
  const has = (type: Compiled<Row>["type"]) => formulas.some((formula) => formula.type === type);
  if (has("interval")) return formulas.map((formula) => cast(formula, "interval"));
  if (formulas.some(isInstant)) return formulas.map(asInstant);
  if (has("time")) {
    // Beside a word, as in COALESCE(leaves, 'none'), a time is its text.
    const isTime = ({ type, constant }: Compiled<Row>) =>
      type === "time" || constant === null || (constant !== undefined && canonicalTime(String(constant).trim()));
    if (areCompared || formulas.every(isTime)) return formulas.map(asTime);
    const asText = (formula: Compiled<Row>) => (formula.type === "time" ? asString(formula) : formula);
    return alike(formulas.map(asText));
  }
  if (has("boolean") && !has("number")) return formulas.map(asBoolean);
  const isMixed = formulas.some(({ type, constant }) => type === undefined && constant === undefined);
  return formulas.map((formula) => {
    const { type, constant } = formula;
    if (type === "boolean") return mapped(formula, { type: "number" }, (value) => +(value === "true"));
    if (type !== undefined || constant === undefined) return formula;
    if (isMixed) return fixed(typedConstant(constant));
    if (has("number") && !has("text")) return asNumber(formula);
    return mapped(formula, { type: "text" }, (text) => valueAsText(String(text)));
  });
}

/** The type of a choice among formulas that are alike. */
function typeAmong<Row>(choices: Compiled<Row>[]): Pick<Compiled<Row>, "type" | "float"> {
  const present = choices.filter(({ constant }) => constant !== null);
  const types = new Set(present.map(({ type }) => type));
  const [type] = types.size > 1 ? [present.every(isInstant) ? ("timestamp" as const) : undefined] : types;
  return { type, float: choices.some(({ float }) => float) };
}

/** AND stops at false, and OR at true. */
export function junction<Row>(decisive: "true" | "false", operands: Compiled<Row>[]): Compiled<Row> {
  const parts = operands.map((operand) => asBoolean(operand).evaluate);
  const otherwise = truth(decisive === "false");
  return {
    type: "boolean",
    evaluate(row) {
      let result = otherwise;
      for (const part of parts) {
        const value = part(row);
        if (value === decisive) return value;
        if (value === null) result = null;
      }
      return result;
    },
  };
}

export const not = <Row>(operand: Compiled<Row>) =>
  mapped(asBoolean(operand), BOOLEAN, (value) => truth(value === "false"));

export function isNull<Row>({ evaluate }: Compiled<Row>): Compiled<Row> {
  return { type: "boolean", evaluate: (row) => truth(evaluate(row) === null) };
}

export function isIn<Row>(value: Compiled<Row>, list: Compiled<Row>[]): Compiled<Row> {
  // Integers and text have one form each, so a set finds them.
  const isListed = ({ type, constant }: Compiled<Row>) =>
    value.type === "number"
      ? Number.isSafeInteger(constant) && type === "number"
      : value.type === "text" && type === undefined && typeof constant === "string";
  const members = new Set(
    list
      .filter(isListed)
      .map(({ constant = null }) => typedConstant(constant, value.type === "text" ? "text" : "number")),
  );
  const others = list.filter((item) => !isListed(item)).map((item) => comparison(value, "=", item));
  const listed = members.size > 0 ? [mapped(value, BOOLEAN, (found) => truth(members.has(found)))] : [];
  return junction("true", [...listed, ...others]);
}

/** Takes pairs of a condition and its result, and then the result otherwise. */
export function choice<Row>(operands: Compiled<Row>[]): Compiled<Row> {
  const isCondition = (at: number) => at % 2 === 0 && at + 1 < operands.length;
  const conditions = operands.filter((_, at) => isCondition(at)).map((operand) => asBoolean(operand).evaluate);
  const results = alike(operands.filter((_, at) => !isCondition(at)));
  return {
    ...typeAmong(results),
    evaluate(row) {
      let at = 0;
      while (at < conditions.length && conditions[at]?.(row) !== "true") at++;
      return results[at]?.evaluate(row) ?? null;
    },
  };
}

export function coalesce<Row>(operands: Compiled<Row>[]): Compiled<Row> {
  const choices = alike(operands);
  return {
    ...typeAmong(choices),
    evaluate(row) {
      let value: Value = null;
      for (let at = 0; value === null && at < choices.length; at++) value = choices[at]?.evaluate(row) ?? null;
      return value;
    },
  };
}

export function nullIf<Row>(value: Compiled<Row>, other: Compiled<Row>): Compiled<Row> {
  return choice([comparison(value, "=", other), fixed(null), value]);
}
