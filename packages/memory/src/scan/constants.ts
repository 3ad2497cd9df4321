import {
  canonicalBoolean,
  canonicalInstant,
  canonicalTime,
  constantTest,
  excerpt,
  type Filter,
  holds,
  InputError,
  isNumeral,
  isOrdering,
  type Operator,
  readInterval,
  typedConstant,
  type Value,
} from "#hypergraph";
import { refusal } from "#planner";
import {
  add,
  compareNumerics,
  type Doubt,
  isFloat,
  isInstantType,
  isUsualMark,
  numbersIn,
  readingsOf,
  settled,
} from "#values";
import type { StoredTable } from "../tables/table.js";

/** Null is SQL's unknown. */
export type ValueTest = (value: Value) => boolean | null;

/** The start of a date, such as 2024 or 2024-02, falls in the right place among dates. */
const START_OF_DATE = /^(?:\d{4}(?:-\d\d){0,2}-?|-?infinity)$/;

/** Tests a column's values against a constant. Where a cell is in doubt and its readings disagree, the test throws. */
export function comparisonTest(
  table: StoredTable,
  column: number,
  operator: Operator,
  given: Value,
  isDate = false,
): ValueTest {
  const constant = constantFor(table, column, operator, given);
  const { doubt, dates, letters } = table.notes?.[column] ?? {};
  if (letters && doubt?.about !== "date" && typeof constant === "string" && canonicalInstant(constant) === constant) {
    if (isDate) return dateTest(operator, constant, letters.date);
    const test = constantTest(operator, constant, "text");
    // Text that starts with a year, such as 2024-02 or 2024-Q1, has its place among dates.
    if (isOrdering(operator) && letters.date && !letters.isDeclared)
      return (value) =>
        /^\d{4}(?!\d)/.test(`${value}`) || isUsualMark(`${value}`) ? test(value) : refuse(letters.date);
  }
  const exact = doubt ? undefined : exactConstant(table, column, constant);
  if (exact !== undefined) return (value) => holds(compareNumerics(numeralOf(value), exact), operator, 0);
  const test = constantTest(operator, constant, table.types?.[column], dates);
  if (isBooleanFor(table, column, constant)) return (value) => test(canonicalBoolean(String(value)) ?? value);
  if (!doubt || !isInDoubt(doubt, operator, constant)) return test;

  const asMeant = constantTest(operator, constant, doubt.about);
  return (value) => {
    const readings = readingsOf(value, doubt);
    // Text that may be meant as it is equals only itself.
    if (!isOrdering(operator) && readings[0] === String(value)) return test(value);
    const outcomes = readings.map(asMeant);
    if (outcomes.includes(true) && outcomes.some((outcome) => outcome !== true))
      throw refusal(doubt, typeof given === "string" && !isDate);
    return outcomes.at(-1) ?? null;
  };
}

function refuse(cause: string | undefined): never {
  throw new InputError(cause ?? "a cell of text is no date, so it cannot be ordered against one");
}

/** Tests text against a constant that SQL declares to be a date. */
function dateTest(operator: Operator, date: string, cause: string | undefined): ValueTest {
  return (value) => {
    const instant = canonicalInstant(String(value).trim());
    if (instant !== undefined || !isOrdering(operator)) return holds(instant ?? value, operator, date);
    return isUsualMark(String(value)) ? null : refuse(cause);
  };
}

/** The same for IN. */
export function membershipTest(table: StoredTable, column: number, constants: readonly Value[]): ValueTest {
  const otherwise = constants.includes(null) ? null : false;
  const members = equalValues(table, column, constants);
  if (members) return (value) => members.has(value) || otherwise;
  const tests = constants.map((constant) => comparisonTest(table, column, "=", constant));
  return (value) => tests.some((test) => test(value)) || otherwise;
}

/** The constant as an expression would take it, if the column has only plain numbers or instants and it is one too. */
export function plainConstant(table: StoredTable, column: number, operator: Operator, given: Value): Value | undefined {
  const { type, entries } = table.columns[column]!;
  if (entries || table.notes?.[column]?.doubt || exactConstant(table, column, given) !== undefined) return undefined;
  const typed = typedConstant(constantFor(table, column, operator, given), type, table.notes?.[column]?.dates);
  if (type === "number") return typeof typed === "number" ? typed : undefined;
  return isInstantType(type) && typeof typed === "string" && canonicalInstant(typed) === typed ? typed : undefined;
}

/** For `=` and IN, the values outside which a filter is not true. Undefined if each value must be tested. */
export function soughtValues(
  table: StoredTable,
  filter: Filter<number>,
): { column: number; values: Set<Value> } | undefined {
  if (filter.kind !== "in" && (filter.kind !== "compare" || filter.operator !== "=")) return undefined;
  if (filter.kind === "compare" && filter.isDate && table.types?.[filter.column] === "text") return undefined;
  const values = equalValues(table, filter.column, filter.kind === "in" ? filter.values : [filter.value]);
  return values && { column: filter.column, values };
}

/** The values that equal some constants, unless that depends on how each cell is read. */
function equalValues(table: StoredTable, column: number, constants: readonly Value[]): Set<Value> | undefined {
  const { doubt, dates } = table.notes?.[column] ?? {};
  const values = new Set<Value>();
  for (const given of constants) {
    const constant = constantFor(table, column, "=", given);
    if (isBooleanFor(table, column, constant)) return undefined;
    if (doubt && doubt.marks?.length !== 0 && isInDoubt(doubt, "=", constant)) return undefined;
    const exact = exactConstant(table, column, constant);
    if (exact !== undefined) values.add(settled(add(exact, 0)));
    else if (constant !== null) values.add(typedConstant(constant, table.types?.[column], dates));
  }
  return values;
}

const LONGEST_SHORT_NUMERAL = 15;

/** A finite number as text, which stands for exactly the decimal that it spells. */
const numeralOf = (value: Value) => (Number.isFinite(Number(value)) ? String(value) : Number(value));

/** The constant's digits, where it or a column of exact numbers has more than a double holds. */
function exactConstant(table: StoredTable, column: number, constant: Value): string | undefined {
  const vector = table.columns[column];
  if (vector?.type !== "number" || isFloat(vector)) return undefined;
  const text = String(constant).trim();
  const isLong = typeof constant === "string" && text.length > LONGEST_SHORT_NUMERAL;
  return (vector.entries || isLong) && isNumeral(text) ? text : undefined;
}

/** Reads what `typedConstant` does not: TRUE among numbers, and an amount as the file writes it. Refuses what is no date. */
function constantFor(table: StoredTable, column: number, operator: Operator, constant: Value): Value {
  const [type, name] = [table.types?.[column], excerpt(table.names?.[column] ?? `${column + 1}`)];
  const typed = typedConstant(constant, type, table.notes?.[column]?.dates);
  if (type === "number" && typeof typed === "string") {
    if (typed === "true" || typed === "false") return Number(typed === "true");
    if (canonicalInstant(typed)) {
      throw new InputError(`column ${name} holds numbers, so it cannot be compared with the date ${excerpt(typed)}`);
    }
    const numbers = [...numbersIn(typed, ["point"]), ...numbersIn(typed, ["comma"])];
    return typed.endsWith("%") ? typed : (numbers[0] ?? typed);
  }
  if (type === "interval" && typed !== null && !readInterval(String(typed)))
    throw new InputError(
      `column ${name} holds intervals, and ${excerpt(String(constant))} is none; write one as '2 hours'`,
    );
  if (type === "time" && typed !== null && isOrdering(operator)) {
    if (canonicalTime(String(typed))) return constant;
    // As text, the start of a time falls just before the first time that has it.
    if (typeof constant === "string" && /^(?:\d\d(?::\d?)?)?$/.test(constant)) return constant.replace(/^\d\d$/, "$&:");
    throw new InputError(`column ${name} holds times, and ${excerpt(String(constant))} is none; write one as '09:30'`);
  }
  if ((type !== "date" && type !== "timestamp") || typed === null) return constant;
  const isInstant = typeof typed === "string" && START_OF_DATE.test(typed.replace(/ \d\d:\d\d:[\d.]+$/, ""));
  if (isInstant || !(isOrdering(operator) || /^\d\d?[-/.]\d/.test(String(typed)))) return constant;
  throw new InputError(
    `column ${name} holds dates, and ${excerpt(String(constant))} is none for certain; write a date as '2024-01-31'`,
  );
}

const isBooleanFor = (table: StoredTable, column: number, constant: Value) =>
  (constant === "true" || constant === "false") && table.notes?.[column]?.spellsBooleans;

/** Whether a constant asks for the numbers or dates that a column may have been meant to hold. */
function isInDoubt({ about, changesOrder }: Doubt, operator: Operator, constant: Value): boolean {
  if (constant === null) return false;
  if (about === "time") return isOrdering(operator) && canonicalTime(String(constant)) !== undefined;
  if (about === "date") return isOrdering(operator) || /^\d{4}-\d\d-\d\d/.test(String(constant));
  const isNumber = typeof typedConstant(constant, "number") !== "string";
  return typeof constant !== "string" || (changesOrder && isNumber && isOrdering(operator));
}
