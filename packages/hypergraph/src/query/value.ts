import { lengthOfInterval } from "./interval.js";
import { compareTimes } from "./time.js";

/**
 * A value in a table, a query or an answer. Each has one form, so `===` is equality:
 * a bigint only for integers that a number cannot hold, and a string only for text that is not how a number prints.
 */
export type Value = number | bigint | string | null;

/** What a column holds. Dates, times and Booleans are text in one canonical form, so that `===` stays equality. */
export type ValueType = "text" | "number" | "date" | "timestamp" | "time" | "interval" | "boolean";

/** Those that a stored column may have. Only a query makes intervals. */
export const VALUE_TYPES: readonly ValueType[] = ["text", "number", "date", "timestamp", "boolean", "time"];

/** The comparisons of the rule language and of SQL. */
export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=";

/** The operator that says the same with the sides swapped. */
export const MIRRORED: Record<Operator, Operator> = {
  "=": "=",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

// Leading zeros (007) and bare exponents (12E3) mark codes, so they stay text.
const NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+)(?:[eE]([+-]?\d{1,3}))?|[eE]([+-]\d{1,3}))?$/;
const DIGITS_IN_A_DOUBLE = 17;

/** The value of text that has no type: a number if it is plainly one, such as 7 or 7.0. */
export function valueOfText(text: string): Value {
  const first = text.charCodeAt(0);
  if (first > 57 || first < 45) return text;
  const match = NUMBER.exec(text);
  if (!match) return text;
  const number = Number(text);
  if (text.length <= 15 && Number.isSafeInteger(number) && number !== 0) return number;

  const [, sign, whole = "", fraction = "", pointExponent, bareExponent] = match;
  const digits = whole + fraction;
  let end = digits.length;
  while (end > 0 && digits[end - 1] === "0") end--;
  if (end === 0) return 0;
  const zeros = Number(pointExponent ?? bareExponent ?? 0) + whole.length - end;
  if (zeros >= 0) return valueOfInteger(BigInt(`${sign}${digits.slice(0, end)}${"0".repeat(zeros)}`));
  const fits = digits.slice(0, end).replace(/^0+/, "").length <= DIGITS_IN_A_DOUBLE;
  return fits && !Number.isInteger(number) ? number : text;
}

/** The value of a cell in a column of text. What is exactly how a number prints is that number, so that ids join. */
export function valueAsText(text: string): Value {
  const first = text.charCodeAt(0);
  if (first > 57 || first < 45) return text;
  const number = Number(text);
  if (Number.isSafeInteger(number)) return String(number) === text ? number : text;
  const value = valueOfText(text);
  return typeof value === "string" || String(value) === text ? value : text;
}

function valueOfInteger(integer: bigint): Value {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

/** The value of a JavaScript cell, or undefined for one that has none, such as an object. */
export function valueOfCell(cell: unknown): Value | undefined {
  switch (typeof cell) {
    case "string":
      return valueOfText(cell);
    case "number":
      if (Number.isInteger(cell)) return Number.isSafeInteger(cell) ? cell + 0 : BigInt(cell);
      return Number.isNaN(cell) ? null : cell;
    case "bigint":
      return valueOfInteger(cell);
    case "boolean":
      return String(cell);
    case "undefined":
      return null;
    default:
      if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? null : cell.toISOString();
      return cell === null ? null : undefined;
  }
}

/**
 * The total order on values: numbers by size, then text by code point, which puts canonical dates in order of time.
 * In the type `text`, a number goes by how it prints.
 */
export function compareValues(left: NonNullable<Value>, right: NonNullable<Value>, type?: ValueType): number {
  if (type === "text") return compareText(String(left), String(right));
  if (type === "interval") return lengthOfInterval(String(left)) - lengthOfInterval(String(right));
  if (type === "time") return compareTimes(String(left), String(right));
  if (typeof left === "string") return typeof right === "string" ? compareText(left, right) : 1;
  if (typeof right === "string") return -1;
  return left < right ? -1 : left > right ? 1 : 0;
}

function compareText(left: string, right: string): number {
  let at = 0;
  while (at < left.length && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}

export const isOrdering = (operator: string): boolean => ["<", "<=", ">", ">="].includes(operator);

/** Whether a comparison between two values holds. As in SQL, none holds of null. */
export function holds(left: Value, operator: Operator, right: Value, type?: ValueType): boolean {
  if (left === null || right === null) return false;
  if (operator === "=") return left === right;
  if (operator === "!=") return left !== right;
  const order = compareValues(left, right, type);
  if (operator === "<") return order < 0;
  if (operator === "<=") return order <= 0;
  return operator === ">" ? order > 0 : order >= 0;
}
