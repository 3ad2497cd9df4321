import {
  canonicalBoolean,
  canonicalTime,
  excerpt,
  InputError,
  isNumeral,
  typedConstant,
  valueAsText,
  withTimeOfDay,
} from "#hypergraph";
import { add, compareNumerics, type Numeric, negate, numericOf, rounded, roundedFloat } from "./arithmetic.js";
import { dayOf, instantOf, intervalOf } from "./dates.js";
import { type Compiled, mapped, notA, type Present, truth } from "./formula.js";

const INTEGER_BITS: Record<string, bigint> = { smallint: 16n, integer: 32n, int: 32n, bigint: 64n };

// Each of these gives a formula a type, as an operator does unasked. A type that cannot turn into it is refused.

export function asNumber<Row>(formula: Compiled<Row>): Compiled<Row> {
  if (formula.type === "number") return formula;
  return mapped(among(formula, "a number", "text"), { type: "number" }, numberOf);
}

export function asInstant<Row>(formula: Compiled<Row>): Compiled<Row> {
  if (formula.type === "date" || formula.type === "timestamp") return formula;
  return mapped(among(formula, "a date", "text"), { type: "timestamp" }, instantOf);
}

export function asTime<Row>(formula: Compiled<Row>): Compiled<Row> {
  if (formula.type === "time") return formula;
  const timeOf = (value: Present) => canonicalTime(String(value).trim()) ?? notA("a time of day", value);
  return mapped(among(formula, "a time of day", "text"), { type: "time" }, timeOf);
}

export function asBoolean<Row>(formula: Compiled<Row>): Compiled<Row> {
  if (formula.type === "boolean") return formula;
  return mapped(among(formula, "a condition", "text", "number"), { type: "boolean" }, (value) =>
    typeof value === "string" && formula.type !== "number"
      ? (canonicalBoolean(value.trim()) ?? notA("true or false", value))
      : truth(value !== 0),
  );
}

/** Its values are strings, even those that spell a number. */
export function asString<Row>(formula: Compiled<Row>): Compiled<Row> {
  const { type, float } = among(formula, "text", "text", "number", "date", "timestamp", "time", "boolean");
  return mapped(formula, { type: "text" }, (value) => {
    if (type === "timestamp") return withTimeOfDay(String(value));
    return float && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
  });
}

/** The formula, if it has no type or one of these. */
function among<Row>(formula: Compiled<Row>, wanted: string, ...types: Compiled<Row>["type"][]): Compiled<Row> {
  if (formula.type === undefined || types.includes(formula.type)) return formula;
  throw new InputError(`a value of type ${formula.type} stands where ${wanted} is needed`);
}

function numberOf(value: Present): Numeric {
  if (typeof value !== "string") return value;
  // Adding 0 reads all of a numeral's digits.
  if (isNumeral(value.trim())) return add(value.trim(), 0);
  const number = typedConstant(value, "number");
  return typeof number === "number" ? number : notA("a number", value);
}

/** `type` is in PostgreSQL's words. */
export function cast<Row>(formula: Compiled<Row>, type: string): Compiled<Row> {
  const [, name = "", precision, scale = "0"] = /^([a-z ]+)(?:\((\d+)(?:, ?(\d+))?\))?$/.exec(type) ?? [];
  const number = () =>
    formula.type === "boolean"
      ? mapped(formula, { type: "number" }, (value) => +(value === "true"))
      : asNumber(formula);
  if (Object.hasOwn(INTEGER_BITS, name)) return toInteger(number(), name);
  switch (name) {
    case "numeric":
    case "decimal":
      // DuckDB's default.
      return precision ? toDecimal(number(), Number(precision), Number(scale)) : toDecimal(number(), 18, 3);
    case "double precision":
      return mapped(number(), { type: "number", float: true }, Number);
    case "real":
      return mapped(number(), { type: "number", float: true }, (value) => Math.fround(Number(value)));
    case "text":
    case "varchar":
    case "char":
      return mapped(asString(formula), { type: "text" }, (text) => valueAsText(String(text)));
    case "boolean":
      return asBoolean(formula);
    case "date":
      return mapped(asInstant(formula), { type: "date" }, (instant) => dayOf(String(instant)));
    case "timestamp":
    case "timestamptz":
      return { ...asInstant(formula), type: "timestamp" };
    case "time":
      return formula.type === "timestamp"
        ? asTime(mapped(asString(formula), {}, (instant) => String(instant).replace(/^\S+ /, "")))
        : asTime(formula);
    case "interval":
      return mapped(
        among(formula, "an interval", "text", "time", "interval"),
        { type: "interval" },
        (text) => intervalOf(text) && text,
      );
    default:
      throw new InputError(`a cast to ${excerpt(type)} is not supported`);
  }
}

function toInteger<Row>(formula: Compiled<Row>, name: string): Compiled<Row> {
  const end = 2n ** ((INTEGER_BITS[name] ?? 64n) - 1n);
  return mapped(formula, { type: "number" }, (value) => {
    const whole = formula.float ? toEven(Number(value)) : rounded(value, 0, "half");
    const fits = compareNumerics(whole, -end) >= 0 && compareNumerics(whole, end) < 0;
    return fits ? numericOf({ units: BigInt(whole), scale: 0 }) : notA(`within the range of ${name}`, value);
  });
}

/** A float's half goes to the even neighbour. */
const toEven = (number: number) => (Math.abs(number % 1) === 0.5 ? 2 * Math.round(number / 2) : Math.round(number));

function toDecimal<Row>(formula: Compiled<Row>, precision: number, scale: number): Compiled<Row> {
  if (scale > precision || precision > 1000) throw new InputError(`there is no type numeric(${precision},${scale})`);
  const end = 10n ** BigInt(precision - scale);
  return mapped(formula, { type: "number" }, (value) => {
    const near = formula.float ? roundedFloat(Number(value), scale, "half") : rounded(value, scale, "half");
    const fits = compareNumerics(near, end) < 0 && compareNumerics(negate(near), end) < 0;
    return fits ? add(String(near), 0) : notA(`within the range of numeric(${precision},${scale})`, value);
  });
}
