import { InputError } from "../base/errors.js";
import { excerpt, listed } from "../base/names.js";
import { boundWith } from "./exponent.js";
import type { Bound, Query } from "./query.js";
import { type Value, valueOfCell } from "./value.js";

/** The value of each `$name`. A list gives `$1`, `$2` and so on. */
export type ParameterValues = Readonly<Record<string, unknown>> | readonly unknown[];

/** The names of the parameters that still lack a value, without their `$`. */
export function parametersOf(query: Query): string[] {
  const names = new Set<string>();
  filled(query, (name) => {
    names.add(name);
    return undefined;
  });
  return [...names];
}

/** The query with a value in place of each parameter. Text is never parsed: it takes the type of what it meets. */
export function withParameters(query: Query, values?: ParameterValues): Query {
  const named = valuesOfParameters(parametersOf(query), values);
  return named.size > 0 ? filled(query, (name) => named.get(name)) : query;
}

/** The same, where parameters without a value stay open. Widths need values only in exponents. */
export function withSomeParameters(query: Query, values?: ParameterValues): Query {
  if (values === undefined) return query;
  const given = matched(parametersOf(query), values);
  return filled(query, (name) => (given.has(name) ? valueOfParameter(name, given.get(name)) : undefined));
}

/** Throws unless just these parameters are given. */
export function valuesOfParameters(names: readonly string[], values: ParameterValues = {}): Map<string, Value> {
  const given = matched(names, values);
  return new Map(names.map((name) => [name, valueOfParameter(name, given.get(name))]));
}

/** Refuses a value that the query has no parameter for. */
function matched(names: readonly string[], values: ParameterValues): Map<string, unknown> {
  const given = new Map<string, unknown>(
    Array.isArray(values) ? values.map((value, at) => [String(at + 1), value]) : Object.entries(values),
  );
  const unknown = [...given.keys()].find((name) => !names.includes(name));
  if (unknown === undefined) return given;
  const known = names.length > 0 ? listed(names.map((name) => `$${name}`)) : "none";
  throw new InputError(`the query has no parameter $${excerpt(unknown)}; it has ${known}`);
}

function valueOfParameter(name: string, given: unknown): Value {
  if (given === undefined) {
    const shown = excerpt(name);
    throw new InputError(`the parameter $${shown} has no value; give --param ${shown}=VALUE, or the option parameters`);
  }
  const value = typeof given === "string" ? given : valueOfCell(given);
  if (value !== undefined) return value;
  throw new InputError(`the parameter $${excerpt(name)} must be text, a number, a Boolean, a date or null`);
}

/** The value of LIMIT or OFFSET. As in SQL, null is like none. */
function countOf(name: string, value: Value): number | undefined {
  if (value === null) return undefined;
  if (/^\d+$/.test(String(value))) return Number(value);
  throw new InputError(`LIMIT and OFFSET take a whole number, but $${excerpt(name)} is ${excerpt(String(value))}`);
}

/** Terms, filters and expressions all hold a parameter as `parameter` beside `value`, so one walk finds them all. */
function filled<Data>(data: Data, valueNamed: (name: string) => Value | undefined): Data {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map((item) => filled(item, valueNamed)) as Data;
  if ("parameter" in data && typeof data.parameter === "string") {
    const { parameter, ...rest } = data;
    const value = valueNamed(data.parameter);
    return value === undefined ? data : ({ ...rest, value } as Data);
  }
  if ("slopes" in data && "exponent" in data) return boundWith(data as unknown as Bound, valueNamed) as Data;
  if ("limitParameter" in data || "offsetParameter" in data) {
    const { limitParameter, offsetParameter, ...rest } = data as Record<string, unknown>;
    const cut = (field: string, name: unknown) => {
      if (typeof name !== "string") return {};
      const value = valueNamed(name);
      return value === undefined ? { [`${field}Parameter`]: name } : { [field]: countOf(name, value) };
    };
    return { ...filled(rest, valueNamed), ...cut("limit", limitParameter), ...cut("offset", offsetParameter) } as Data;
  }
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, filled(item, valueNamed)])) as Data;
}
