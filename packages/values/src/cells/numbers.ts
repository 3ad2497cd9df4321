import { isNumeral, type Value, valueOfText } from "#hypergraph";
import { MOST_DIGITS } from "../scalar/arithmetic.js";
import { explained } from "./advice.js";
import { currencyIn, hasLeadingZero, numberIn, numeralIn } from "./amount.js";
import { describeCell, flagFor, readCells, spellingsOf, withNumbersAsCells } from "./cells.js";
import { type Cells, type ColumnRules, type DecimalMark, type Meaning, NUMBER_CODE } from "./column.js";
import { withLongDecimals } from "./long-decimals.js";

/** Numbers that may as well be codes: 12E3, or a telephone number. */
const MAY_BE_CODE = /^\d+E\d+$|^\+\d{7,}$|^\d+(?: \d+)+$/;
/** A double that is printed with more digits than it needs is shown so too. */
const LONG_FRACTION = /^-?(?=[\d.]{19})\d*\.\d*[1-9]0*$/;
const MAY_BE_LIST = /^\d+,\d+$/;
const THOUSANDS_OR_FRACTION = /^-?[1-9]\d{0,2}\.\d{3}$/;

type Numbers = Cells & Meaning;

/** The column as numbers, or else the code of a cell that is none. */
export function asNumbers(column: Cells, rules: ColumnRules): Numbers | number {
  const { decimal, usualDecimal } = rules;
  const pointed = readWith("point", column, rules);
  const isNoNumber = typeof pointed === "number" && !/[.,]/.test(String(column.cells[pointed]));
  if (decimal === "point" || isNoNumber) return pointed;
  const texts = column.cells.filter((cell) => typeof cell === "string");
  const showsComma = texts.some((text) => text.includes(",") || (text.includes("€") && text.includes(".")));
  if (!decimal && !showsComma) {
    return usualDecimal === "comma" && typeof pointed !== "number" ? withDoubtAboutPoints(pointed, rules) : pointed;
  }

  const commaed = readWith("comma", withFractionsAsCells(column), rules);
  if (typeof commaed === "number") return pointed;
  if (decimal || typeof pointed === "number") return commaed;
  const differing = pointed.values.findIndex((value, code) => value !== commaed.values[code]);
  // Where commas separate the cells, 1,250 beside 980 has a mark of thousands.
  const besideWhole = usualDecimal === "point" && column.numbers !== undefined;
  return differing < 0 || besideWhole || texts.some((text) => /[$£¥]/.test(text)) ? pointed : differing;
}

function readWith(mark: DecimalMark, column: Cells, rules: ColumnRules): Numbers | number {
  const { origin, type, decimal } = rules;
  let currency: string | undefined;
  const read = (text: string) => {
    if ((!type && hasLeadingZero(text)) || (text.length > MOST_DIGITS && /[.e]/i.test(text))) return undefined;
    const value = numberIn(text, mark) ?? (decimal && isNumeral(text) ? numberIn(text, "point") : undefined);
    const own = value === undefined ? undefined : currencyIn(text);
    currency ??= own;
    return own === undefined || own === currency ? value : undefined;
  };
  const values = readCells(column, rules, read);
  if (typeof values === "number") return values;

  const { cells, numbers } = column;
  // Words alone, such as NA and Inf, are no sign of numbers, and neither are (1) and (2).
  const isEvidence = (cell: Value, code: number) => values[code] !== null && /^(?!\(\d+\)$).*\d/.test(String(cell));
  const word = cells.findIndex((cell) => cell !== null);
  if (!type && !numbers && word >= 0 && !cells.some(isEvidence)) return word;

  const mayBeText = (text: string) =>
    MAY_BE_CODE.test(text) || (mark === "comma" && !decimal && MAY_BE_LIST.test(text));
  const isSuspect = (text: string) => mayBeText(text) || (origin === "json" && !numbers);
  const numeralOf = (text: string) => numeralIn(text, mark) ?? numeralIn(text, "point");
  const exact = withLongDecimals({ ...column, values }, numeralOf, rules.exact);
  const merged = type ? undefined : firstMerged(column, exact.values, isSuspect);
  if (merged !== undefined) return merged;
  const isKept = (text: string) =>
    (LONG_FRACTION.test(text) || (!type && (mayBeText(text) || origin === "program"))) &&
    typeof valueOfText(text) === "string";
  return { ...exact, type: "number", spellings: spellingsOf(exact, exact.values, isKept) };
}

/** A suspect cell that would become equal to another, which it may not be meant to. */
function firstMerged({ cells }: Cells, values: readonly Value[], isSuspect: (text: string) => boolean) {
  const codeOfValue = new Map<Value, number>();
  for (const [code, cell] of cells.entries()) {
    const value = values[code] ?? null;
    if (value === null || typeof cell !== "string" || !isSuspect(cell)) continue;
    if (cells[codeOfValue.get(value) ?? code] !== cell) return code;
    if (codeOfValue.size < MOST_COMPARED) codeOfValue.set(value, code);
  }
  return undefined;
}

/** A Map holds no more. */
const MOST_COMPARED = 2 ** 24 - 1;

/** With a decimal comma, 1.234 is a thousand and more, so it must be read again. */
const withFractionsAsCells = (column: Cells) =>
  withNumbersAsCells(column, (number) => (Number.isInteger(number) ? undefined : String(number)));

/** Where semicolons separate the cells, a column of 1.234 and 980 may hold whole numbers. */
function withDoubtAboutPoints(column: Numbers, rules: ColumnRules): Numbers {
  const { numbers, codes, cells, length } = column;
  let example: number | undefined;
  for (let row = 0; row < length; row++) {
    const code = codes?.[row] ?? NUMBER_CODE;
    const cell = code === NUMBER_CODE ? numbers?.[row] : cells[code];
    if (Number.isInteger(cell) || (column.values[code] === null && code !== NUMBER_CODE) || !String(cell).includes("."))
      continue;
    if (!THOUSANDS_OR_FRACTION.test(String(cell))) return column;
    example ??= row;
  }
  if (example === undefined) return column;
  const shown = withFractionsAsCells(column);
  const flags = `${flagFor(rules, "decimal", "point")} or ${flagFor(rules, "decimal", "comma")}`;
  const cause = `${describeCell(shown, rules, shown.codes?.[example] ?? NUMBER_CODE)}, where the point may mark thousands`;
  const doubt = {
    about: "number",
    cause,
    mend: `give ${flags}`,
    changesOrder: true,
    changesJoins: true,
    marks: ["comma", "point"],
  } as const;
  return { ...column, doubt, remark: explained(doubt, false) };
}
