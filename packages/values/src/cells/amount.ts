import { isNumeral, type Value, valueOfNumeral } from "#hypergraph";
import type { DecimalMark } from "./column.js";

const SHORT_DECIMAL = /^-?\d{1,9}\.?\d{0,6}$/;
const INFINITE = /^[-+]?inf(?:inity)?$/i;
const CURRENCY = /[A-Z]{0,2}\p{Sc}/u;
/** Signs, brackets for a debt, and a currency on either side of the digits. */
const AMOUNT = /^([-+−]?)(?:[A-Z]{0,2}\p{Sc}\s?)?([-−(]?)([.,]?\d(?:[\d.,'’\seE+-]*\d)?)\)?(?:\s?\p{Sc})?$/u;
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(?:\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?(?:[eE][-+]?\d+)?$/,
  comma: /^(?:\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:[eE][-+]?\d+)?$/,
};
const LONGEST_AMOUNT = 60;

/** The number that a cell spells with this decimal mark, such as .5, 5e3, -Inf, $1,250.25 or (3.00). */
export function numberIn(text: string, mark: DecimalMark): Value | undefined {
  if (mark === "point" && SHORT_DECIMAL.test(text)) return Number(text) + 0;
  if (INFINITE.test(text)) return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  const numeral = numeralIn(text, mark);
  const value = numeral === undefined ? undefined : valueOfNumeral(numeral);
  return typeof value === "number" && !Number.isFinite(value) ? undefined : value;
}

/** The same number in its plain spelling. */
export const numeralIn = (text: string, mark: DecimalMark): string | undefined =>
  isNumeral(text) && (mark === "point" || !text.includes(".")) ? text : numeralOfAmount(text, mark);

function numeralOfAmount(text: string, mark: DecimalMark): string | undefined {
  const isDebt = text.startsWith("(") && text.endsWith(")");
  const match = text.length <= LONGEST_AMOUNT && AMOUNT.exec(isDebt ? text.slice(1, -1) : text);
  if (!match) return undefined;
  const [whole, outer = "", inner = "", digits = ""] = match;
  const signs = (isDebt ? "(" : "") + outer + inner;
  if (signs.length > 1 || (inner === "(") !== whole.includes(")") || !DIGITS[mark].test(digits)) return undefined;
  const plain = digits.replace(mark === "point" ? /[,'’\s]/g : /[.'’\s]/g, "").replace(",", ".");
  return signs === "" || signs === "+" ? plain : `-${plain}`;
}

export const currencyIn = (text: string): string | undefined => CURRENCY.exec(text)?.[0];

/** As in 007, which is a code and no number. */
export const hasLeadingZero = (text: string): boolean => /^[-+]?0\d/.test(text);

/** The numbers that a cell of a text column may stand for: one for each decimal mark, and two for a percentage. */
export function numbersIn(cell: string, marks: readonly DecimalMark[]): Value[] {
  const text = cell.trim().normalize("NFKC");
  if (!/\d/.test(text)) return [];
  const bare = text.replace(/\s?%$/, "").replace(/^([\d.,]+)-$/, "-$1");
  const numbers = marks.map((mark) => numberIn(bare, mark)).filter((number) => number !== undefined);
  return [...new Set(text.endsWith("%") ? numbers.flatMap((number) => [number, Number(number) / 100]) : numbers)];
}
