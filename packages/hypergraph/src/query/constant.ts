import { canonicalInstant, type DateOrder } from "./instant.js";
import { intervalOfLength, lengthOfInterval, readInterval } from "./interval.js";
import { valueOfNumeral } from "./numeral.js";
import { canonicalTime } from "./time.js";
import { holds, isOrdering, type Operator, type Value, type ValueType, valueAsText, valueOfText } from "./value.js";

/** `true` or `false`, for the ways in which files and databases spell them. */
export function canonicalBoolean(text: string): "true" | "false" | undefined {
  if (/^(?:true|t|yes|y|on|1)$/i.test(text)) return "true";
  return /^(?:false|f|no|n|off|0)$/i.test(text) ? "false" : undefined;
}

/** The value of a constant in a column of this type. A constant that spells nothing of the type stays as it is. */
export function typedConstant(constant: Value, type?: ValueType, order?: DateOrder): Value {
  if (type === "boolean" && constant !== null) return canonicalBoolean(String(constant)) ?? constant;
  if (typeof constant !== "string") return constant;
  if (type === undefined) return valueOfText(constant);
  if (type === "text") return valueAsText(constant);
  const text = constant.trim();
  if (type === "time") return canonicalTime(text) ?? constant;
  if (type === "interval") return readInterval(text) ? intervalOfLength(lengthOfInterval(text)) : constant;
  if (type !== "number") return canonicalInstant(text, order) ?? canonicalInstant(text) ?? constant;
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return Number(text.replace(/inf.*/i, "Infinity"));
  const number = valueOfNumeral(text);
  return typeof number === "string" ? constant : number;
}

/**
 * A test of a column's values against a constant as it was written. Its null is SQL's unknown, which is also what text
 * gives to `<` or `>` against a number.
 */
export function constantTest(
  operator: Operator,
  constant: Value,
  type?: ValueType,
  order?: DateOrder,
): (value: Value) => boolean | null {
  const typed = typedConstant(constant, type, order);
  const asText = type === "text" && typeof constant === "string";
  const refusesText = isOrdering(operator) && !asText && typeof typed !== "string";
  return (value) => {
    if (value === null || typed === null || (refusesText && typeof value === "string")) return null;
    return holds(value, operator, typed, asText || type === "time" || type === "interval" ? type : undefined);
  };
}
