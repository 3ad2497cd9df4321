import { DAY, InputError, intervalOfLength, millisecondsOf, valueAsText } from "#hypergraph";
import {
  add,
  compareNumerics,
  multiply,
  type Numeric,
  negate,
  remainder,
  rounded,
  roundedFloat,
} from "./arithmetic.js";
import { asInstant, asNumber, asString, cast } from "./casts.js";
import { unitsOfTime } from "./clock.js";
import { timeBetween } from "./date-fields.js";
import { intervalOf, shifted, shiftedTime } from "./dates.js";
import { type Compiled, combined, fixed, mapped, notA, type Present, truth } from "./formula.js";
import { likeTest } from "./like.js";

type NumericOperation = "+" | "-" | "*" | "/" | "%";

const [NUMBER, TEXT] = [{ type: "number" }, { type: "text" }] as const;
/** Some characters take two code units. */
const HAS_PAIRS = /[\ud800-\udfff]/;
const IN_FLOATS: Record<NumericOperation, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
};
const EXACTLY = {
  "+": add,
  "-": (left: Numeric, right: Numeric) => add(left, negate(right)),
  "*": multiply,
  "%": remainder,
};

export function arithmetic<Row>(left: Compiled<Row>, operator: NumericOperation, right: Compiled<Row>): Compiled<Row> {
  const inTime = operator === "+" || operator === "-" ? timeArithmetic(left, operator, right) : undefined;
  if (inTime) return inTime;
  const [first, second] = [asNumber(left), asNumber(right)];
  if (operator !== "/" && !first.float && !second.float) return combined(first, second, NUMBER, EXACTLY[operator]);
  const apply = IN_FLOATS[operator];
  return combined(first, second, { ...NUMBER, float: true }, (one, other) => apply(Number(one), Number(other)));
}

function timeArithmetic<Row>(
  left: Compiled<Row>,
  operator: "+" | "-",
  right: Compiled<Row>,
): Compiled<Row> | undefined {
  const sign = operator === "+" ? 1 : -1;
  if (right.type === "interval") {
    if (left.type === "interval")
      throw new InputError("a sum or a difference of intervals is not supported; use EXTRACT(EPOCH FROM …)");
    const known = right.constant && intervalOf(right.constant);
    if (left.type === "time") {
      return combined(left, right, { type: "time" }, (time, interval) =>
        shiftedTime(String(time), known || intervalOf(interval), sign),
      );
    }
    return combined(asInstant(left), right, { type: "timestamp" }, (instant, interval) =>
      shifted(String(instant), known || intervalOf(interval), sign),
    );
  }
  if (sign > 0 && (left.type === "interval" || (left.type === "number" && right.type === "date"))) {
    return timeArithmetic(right, operator, left);
  }
  if (left.type === "date" && right.type === "number") {
    return combined(left, right, { type: "date" }, (date, days) =>
      shifted(String(date), { months: 0, milliseconds: DAY * wholeNumber(days) }, sign),
    );
  }
  if (sign < 0 && left.type === "time" && right.type === "time") {
    const nanoseconds = (time: Present) => unitsOfTime(String(time), 9);
    return combined(left, right, { type: "interval" }, (end, start) =>
      intervalOfLength((nanoseconds(end) - nanoseconds(start)) / 1e6),
    );
  }
  if (sign < 0 && (left.type === "timestamp" || right.type === "timestamp")) {
    return combined(asInstant(left), asInstant(right), { type: "interval" }, (end, start) =>
      timeBetween(String(start), String(end)),
    );
  }
  if (sign > 0 || (left.type !== "date" && right.type !== "date")) return undefined;
  const time = (date: Present) => millisecondsOf(String(date));
  return combined(cast(left, "date"), cast(right, "date"), NUMBER, (end, start) => (time(end) - time(start)) / DAY);
}

const wholeNumber = (value: Present) => (Number.isInteger(value) ? Number(value) : notA("a whole number", value));

export function signed<Row>(name: "-" | "abs", operand: Compiled<Row>): Compiled<Row> {
  const { float } = operand;
  return mapped(asNumber(operand), { ...NUMBER, float }, (value) => {
    if (float) return name === "-" ? -Number(value) : Math.abs(Number(value));
    return name === "-" || compareNumerics(value, 0) < 0 ? negate(value) : value;
  });
}

export function rounding<Row>(
  name: "round" | "floor" | "ceil",
  operand: Compiled<Row>,
  places?: Compiled<Row>,
): Compiled<Row> {
  const [{ float }, toward] = [operand, name === "round" ? ("half" as const) : name];
  return combined(asNumber(operand), asNumber(places ?? fixed(0)), { ...NUMBER, float }, (value, count) =>
    float ? roundedFloat(Number(value), wholeNumber(count), toward) : rounded(value, wholeNumber(count), toward),
  );
}

export function concatenation<Row>(left: Compiled<Row>, right: Compiled<Row>): Compiled<Row> {
  return combined(asString(left), asString(right), TEXT, (start, end) => valueAsText(`${start}${end}`));
}

export function letterCase<Row>(name: "lower" | "upper", operand: Compiled<Row>): Compiled<Row> {
  // Databases turn one character into one, where JavaScript makes SS of ß.
  const ofCharacter = (character: string) => {
    const [first = "", second] = name === "lower" ? character.toLowerCase() : character.toUpperCase();
    return second === undefined || name === "lower" ? first : character === "ß" ? "ẞ" : character;
  };
  const ofText = (text: string) => {
    if (/[^ -~]/.test(text)) return Array.from(text, ofCharacter).join("");
    return name === "lower" ? text.toLowerCase() : text.toUpperCase();
  };
  return mapped(asString(operand), TEXT, (text) => valueAsText(ofText(String(text))));
}

export const length = <Row>(operand: Compiled<Row>) =>
  mapped(asString(operand), NUMBER, (text) => [...String(text)].length);

/** Positions count from 1, or back from the end.  */
export function substring<Row>(text: Compiled<Row>, start: Compiled<Row>, count?: Compiled<Row>): Compiled<Row> {
  const [ofText, ofStart, ofCount] = [
    asString(text).evaluate,
    asNumber(start).evaluate,
    asNumber(count ?? fixed(2 ** 32)).evaluate,
  ];
  return {
    type: "text",
    evaluate(row) {
      const [whole, position, size] = [ofText(row), ofStart(row), ofCount(row)];
      if (whole === null || position === null || size === null) return null;
      const characters = HAS_PAIRS.test(String(whole)) ? [...String(whole)] : String(whole);
      const from = wholeNumber(position) + (Number(position) < 0 ? characters.length : -1);
      const end = from + (Number(size) < 0 ? notA("a number of characters", size) : wholeNumber(size));
      const part = characters.slice(Math.max(from, 0), Math.max(end, 0));
      return valueAsText(typeof part === "string" ? part : part.join(""));
    },
  };
}

export function like<Row>(text: Compiled<Row>, pattern: Compiled<Row>, escapeWith?: Compiled<Row>): Compiled<Row> {
  const escapeCharacter = escapeWith ? escapeWith.constant : "";
  if (escapeCharacter === null) return fixed(null, { type: "boolean" });
  if (escapeCharacter === undefined || [...String(escapeCharacter)].length > 1) {
    throw new InputError("ESCAPE takes one constant character");
  }
  const testOf = (value: Present) => likeTest(String(value), String(escapeCharacter));
  const patterns = asString(pattern);
  const known = patterns.constant && testOf(patterns.constant);
  return combined(asString(text), patterns, { type: "boolean" }, (value, written) =>
    truth((known || testOf(written))(String(value))),
  );
}
