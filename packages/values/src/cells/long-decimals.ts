// A fraction of more than 15 digits is either an amount, every digit of which counts, or a double that a program has
// printed. A column's long fractions are all one or all the other.

import type { Value } from "#hypergraph";
import { add, compareNumerics, placesOf } from "../scalar/arithmetic.js";
import { withNumbersAsCells } from "./cells.js";
import { type Cells, NUMBER_CODE } from "./column.js";

/** Money has at most so many places, where a program prints a double to as many as it takes. */
const MOST_PLACES_OF_AN_AMOUNT = 6;
const MOST_PRINTED_DIGITS = 100;
const LONGEST_SHORT_NUMERAL = 15;

type ReadNumbers = Cells & { readonly values: readonly Value[] };

/** The column with all the digits of its long fractions, unless they are doubles. `numeralIn` gives a cell's plain spelling. */
export function withLongDecimals<Column extends ReadNumbers>(
  column: Column,
  numeralIn: (cell: string) => string | undefined,
  isDeclared = false,
): Column {
  const numerals = column.cells.map((cell, code) => {
    const mayBeLong = typeof cell === "string" && cell.length > LONGEST_SHORT_NUMERAL && column.values[code];
    return mayBeLong ? numeralIn(cell.trim()) : undefined;
  });
  if (!isDeclared && numerals.every((numeral) => numeral === undefined || losesNothing(numeral))) return column;

  const isLong = (number: number) => !Number.isInteger(number) && Number.isFinite(number) && placesOf(number) < 0;
  const whole = withNumbersAsCells(column, (number) => (isLong(number) ? String(number) : undefined));
  const values = whole.cells.map((cell, code) => {
    const numeral = code < numerals.length ? numerals[code] : String(cell);
    return numeral === undefined || code === NUMBER_CODE ? (column.values[code] ?? null) : exactly(numeral);
  });
  return { ...column, ...whole, values };
}

/** Adding 0 reads all of a numeral's digits. */
const exactly = (numeral: string) => add(numeral, 0);

/** Whether a numeral is whole, or is a double as a program prints one: in the fewest digits, or rounded to many. */
function losesNothing(numeral: string): boolean {
  const double = Number(numeral);
  if (String(double) === numeral) return true;
  const [, whole = "", fraction = "", exponent] = /^[-+]?(\d*)\.?(\d*)(e.*)?$/i.exec(numeral) ?? [];
  if (!exponent && /^0*$/.test(fraction)) return true;
  if (compareNumerics(numeral, String(double)) === 0) return true;
  const digits = (whole + fraction).replace(/^0+/, "").length;
  const isPrinted = digits <= MOST_PRINTED_DIGITS && (exponent || fraction.length > MOST_PLACES_OF_AN_AMOUNT);
  return Boolean(isPrinted) && compareNumerics(numeral, double.toPrecision(digits)) === 0;
}
