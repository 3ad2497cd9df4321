import {
  canonicalBoolean,
  excerpt,
  InputError,
  indexOfName,
  listed,
  VALUE_TYPES,
  type Value,
  type ValueType,
} from "#hypergraph";
import { flagsToRead } from "./advice.js";
import { describeCell, flagFor, readCells, spellingsOf, withNumbersAsCells, withoutMarks } from "./cells.js";
import type { Cells, ColumnRules, Meaning, TypedColumn, TypeOptions } from "./column.js";
import { asFixedPoint, withoutFixedPoint } from "./fixed-point.js";
import { asInstants } from "./instants.js";
import { asNumbers } from "./numbers.js";
import { asText } from "./text.js";
import { asTimes } from "./times.js";

/** Reads all of a column's cells as one type, or gives the code of a cell that is not of it. */
type CellReader = (column: Cells, rules: ColumnRules) => Meaning | number;

const READERS: Record<ValueType, CellReader> = {
  number: asNumbers,
  date: asInstants,
  timestamp: asInstants,
  time: asTimes,
  boolean: asBooleans,
  text: asText,
  interval: asText,
};

/** Gives a column its declared type, or else the first type that fits all of its cells. */
export function typeColumn(given: Cells, rules: ColumnRules): TypedColumn {
  const meaning = asFixedPoint(given, rules);
  if (!meaning) return typeCells(given, rules);
  const { length, fixed, numbers, codes, cells } = withoutMarks(given, rules.nulls ?? []);
  const typed = { length, fixed, numbers, codes, cells, ...meaning, rules };
  return { ...typed, remark: remarkOnMarks(typed) };
}

/** The same, with a cell for each fixed-point number that is written otherwise than a plain number prints. */
export const spelledOut = (column: TypedColumn): TypedColumn =>
  column.fixed ? typeCells(column, column.rules) : column;

function typeCells(given: Cells, rules: ColumnRules): TypedColumn {
  const { length, numbers, codes, cells } = withoutMarks(withoutFixedPoint(given), rules.nulls ?? []);
  const bare = { length, numbers, codes, cells };
  const column = [undefined, "number", "text"].includes(rules.type) ? bare : withNumbersAsCells(bare, String);
  const typed = { ...column, ...(rules.type ? declared(column, rules, rules.type) : inferred(column, rules)), rules };
  return { ...typed, remark: typed.remark ?? remarkOnMarks(typed) };
}

/** Holds the place of a column that no query was to read. */
export function unreadColumn(length: number, rules: ColumnRules): TypedColumn {
  return { length, cells: [], values: [], rules, isUnread: true, fault: `column ${excerpt(rules.name)} was not read` };
}

function inferred(column: Cells, rules: ColumnRules): Meaning {
  if (!column.numbers && column.cells.every((cell) => cell === null)) return { values: column.cells };
  for (const read of column.numbers ? [asNumbers] : [asNumbers, asInstants, asTimes, asBooleans]) {
    const meaning = read(column, rules);
    if (typeof meaning !== "number") return meaning;
  }
  return asText(column, rules);
}

/** A cell that is not of the type refuses only the queries that read its column. */
function declared(column: Cells, rules: ColumnRules, type: ValueType): Meaning {
  const meaning = READERS[type](column, rules);
  if (typeof meaning !== "number") return meaning;
  const text = asText(column, { ...rules, type: undefined });
  const hasOnlyNumbers = (decimal: "point" | "comma") => {
    const readable = (cell: Value) =>
      typeof asNumbers({ length: 0, cells: [cell] }, { ...rules, decimal }) !== "number";
    return column.cells.every(readable);
  };
  if (type === "number" && text.doubt && (hasOnlyNumbers("point") || hasOnlyNumbers("comma"))) {
    return { ...text, doubt: { ...text.doubt, changesOrder: true } };
  }
  const flags = type === "text" || type === "interval" ? [] : flagsToRead(column, rules, type, false);
  const mend =
    flags.length > 0
      ? `mend the cell, or give ${flags.join(" or ")}`
      : `mend such cells, or if the query needs it only as text, give ${flagFor(rules, "type", "text")}`;
  const fault = `${describeCell(column, rules, meaning)}, but is declared as ${type}; ${mend}`;
  return { values: text.values, fault, remark: fault };
}

function asBooleans(column: Cells, rules: ColumnRules): Meaning | number {
  // Unless the type is declared, yes and no are words, and t and f are letters where only one of them occurs.
  const hasLetters = ["t", "f"].every((letter) =>
    column.cells.some((cell) => cell === letter || cell === letter.toUpperCase()),
  );
  const usual = hasLetters ? /^(?:true|false|t|f)$/i : /^(?:true|false)$/i;
  const values = readCells(column, rules, (text) =>
    rules.type || usual.test(text) ? canonicalBoolean(text) : undefined,
  );
  if (typeof values === "number") return values;
  if (!rules.type && values.every((value) => value === null)) return 0;
  return { type: "boolean", values, spellings: spellingsOf(column, values) };
}

function remarkOnMarks(column: TypedColumn): string | undefined {
  const { cells, values, rules } = column;
  const mark = cells.findIndex((cell, code) => values[code] === null && cell !== null && String(cell).trim() !== "");
  if (mark < 0 || rules.type) return undefined;
  return `${describeCell(column, rules, mark)}, which is read as missing (else ${flagFor(rules, "type", "text")})`;
}

/** The type that the options declare for each column. Throws if they are malformed, or name no column. */
export function declaredTypes(
  { types = {}, nulls = [], dates }: TypeOptions,
  names: readonly string[],
): (ValueType | undefined)[] {
  if (dates !== undefined && dates !== "dmy" && dates !== "mdy") {
    throw new InputError(`the order of dates is dmy or mdy, not "${excerpt(String(dates))}"`);
  }
  if (!Array.isArray(nulls) || nulls.some((mark) => typeof mark !== "string")) {
    throw new InputError('nulls takes an array of strings, such as ["-999"]');
  }
  const result: (ValueType | undefined)[] = names.map(() => undefined);
  for (const [name, type] of Object.entries(types)) {
    const position = indexOfName(names, name);
    if (!VALUE_TYPES.includes(type)) {
      throw new InputError(`a column's type is one of ${VALUE_TYPES.join(", ")}, not "${excerpt(String(type))}"`);
    }
    if (position < 0 && names.length > 0) {
      throw new InputError(`a type is given for the column ${excerpt(name)}, but there are only ${listed(names)}`);
    }
    if (position >= 0) result[position] = type;
  }
  return result;
}
