import { InputError } from "../base/errors.js";
import { excerpt, listed } from "../base/names.js";
import type { Query } from "./query.js";
import { type Value, valueOfCell } from "./value.js";

/** The value of each `$name`. A list gives `$1`, `$2` and so on. */
export type ParameterValues = Readonly<Record<string, unknown>> | readonly unknown[];

/** The names of the parameters that still lack a value, without their `$`. */
export function parametersOf(query: Query): string[] {
  const names = new Set<string>();
  filled(query, (name) => {
    names.add(name);
    return null;
  });
  return [...names];
}

/** The query with a value in place of each parameter. Text is never parsed: it takes the type of what it meets. */
export function withParameters(query: Query, values?: ParameterValues): Query {
  const named = valuesOfParameters(parametersOf(query), values);
  return named.size > 0 ? filled(query, (name) => named.get(name) ?? null) : query;
}

/** Throws unless just these parameters are given. */
export function valuesOfParameters(names: readonly string[], values: ParameterValues = {}): Map<string, Value> {
  const given = new Map<string, unknown>(
    Array.isArray(values) ? values.map((value, at) => [String(at + 1), value]) : Object.entries(values),
  );
  const unknown = [...given.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const known = names.length > 0 ? listed(names.map((name) => `$${name}`)) : "none";
    throw new InputError(`the query has no parameter $${excerpt(unknown)}; it has ${known}`);
  }
  return new Map(names.map((name) => [name, valueOfParameter(name, given.get(name))]));
}

function valueOfParameter(name: string, given: unknown): Value {
  const shown = excerpt(name);
  if (given === undefined) {
    throw new InputError(`the parameter $${shown} has no value; give --param ${shown}=VALUE, or the option parameters`);
  }
  const value = typeof given === "string" ? given : valueOfCell(given);
  if (value !== undefined) return value;
  throw new InputError(`the parameter $${shown} must be text, a number, a Boolean, a date or null`);
}

/** The value of LIMIT or OFFSET. As in SQL, null is like none. */
function countOf(name: string, value: Value): number | undefined {
  if (value === null) return undefined;
  if (/^\d+$/.test(String(value))) return Number(value);
  throw new InputError(`LIMIT and OFFSET take a whole number, but $${excerpt(name)} is ${excerpt(String(value))}`);
}

/** Terms, filters and expressions all hold a parameter as `parameter` beside `value`, so one walk finds them all. */
function filled<Data>(data: Data, valueNamed: (name: string) => Value): Data {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map((item) => filled(item, valueNamed)) as Data;
  if ("parameter" in data && typeof data.parameter === "string") {
    const { parameter, ...rest } = data;
    return { ...rest, value: valueNamed(data.parameter) } as Data;
  }
  if ("limitParameter" in data || "offsetParameter" in data) {
    const { limitParameter, offsetParameter, ...rest } = data as Record<string, unknown>;
    const cut = (field: string, name: unknown) =>
      typeof name === "string" && { [field]: countOf(name, valueNamed(name)) };
    return { ...filled(rest, valueNamed), ...cut("limit", limitParameter), ...cut("offset", offsetParameter) } as Data;
  }
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, filled(item, valueNamed)])) as Data;
}
