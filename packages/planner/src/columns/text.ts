import { canonicalBoolean, canonicalInstant, isNumeral, type Value, valueAsText, valueOfText } from "#hypergraph";
import { type Column, type ColumnRules, type Doubt, type Meaning, NUMBER_CODE } from "../contract/column.js";
import { currencyIn, hasLeadingZero, numbersIn } from "./amount.js";
import { describeCell, flagFor, isUsualMark, readCells } from "./cells.js";

/** A column with this share of numbers, and else only words, is one of numbers with some stray cells. */
const NEARLY_ALL = 0.9;
const MAY_BE_VALUE = /^[\s\-+−(.,]*(?:[A-Z]{0,2}\p{Sc}|\p{Nd})|^[a-z]{3,9}\.? \d\d?,? \d{4}/iu;

/** The column as text. Where its cells look like numbers or dates, that is noted as a doubt. */
export function asText(column: Column, rules: ColumnRules): Meaning {
  const { origin, type } = rules;
  const { cells } = column;
  if (!type && origin !== "text" && (column.numbers || cells.some((cell) => typeof cell === "bigint"))) {
    return { values: cells.map((cell) => (typeof cell === "string" ? valueOfText(cell) : cell)) };
  }
  const read = (text: string) => {
    // Blanks around a number in a file do not count.
    const number = valueAsText(type || origin === "program" ? text : text.trim());
    return typeof number === "string" ? text : number;
  };
  const values = cells.map((cell) => (typeof cell === "string" ? read(cell) : cell));
  const hasOnlyBits = column.numbers?.every((number) => number === 0 || number === 1) ?? true;
  return {
    type: "text",
    values,
    printsText: type !== undefined || origin !== "program",
    spellsBooleans: hasOnlyBits && typeof readCells(column, rules, canonicalBoolean) !== "number",
    ...doubtOf(column, rules),
  };
}

/** The values that a cell of a doubtful column may have been meant as. Text stands for itself. */
export function readingsOf(value: Value, { about, marks }: Doubt): Value[] {
  const text = String(value);
  if (about === "date") {
    const instants = instantsIn(text);
    return instants.length > 0 ? instants : [text, null];
  }
  const numbers = numbersIn(text, marks?.length ? marks : ["point"]);
  const mayBeText = marks?.length === 0 || hasLeadingZero(text) || currencyIn(text) !== undefined;
  return mayBeText || numbers.length === 0 ? [text, ...numbers] : numbers;
}

const instantsIn = (text: string) => [
  ...new Set((["dmy", "mdy"] as const).flatMap((order) => canonicalInstant(text.trim(), order) ?? [])),
];

function doubtOf(column: Column, rules: ColumnRules): Pick<Meaning, "doubt" | "remark"> {
  const { cells, numbers } = column;
  const suspects: number[] = [];
  for (const [code, cell] of cells.entries()) if (cell !== null && MAY_BE_VALUE.test(String(cell))) suspects.push(code);
  if (suspects.length === 0 && !numbers) return {};
  const textOf = (code: number) => String(cells[code]).trim();
  if (rules.type === "text") {
    const numeral = numbers ? NUMBER_CODE : suspects.find((code) => isNumeral(textOf(code)));
    if (numeral === undefined) return {};
    const mend = `compare it with text in quotes, or give ${flagFor(rules, "type", "number")}`;
    const cause = `${describeCell(column, rules, numeral)}, but is declared as text; ${mend}`;
    return { doubt: { about: "number", cause, changesOrder: false, changesJoins: false, marks: [] } };
  }

  const rowsOfCode = new Int32Array(cells.length);
  for (const code of column.codes ?? []) rowsOfCode[code] = (rowsOfCode[code] ?? 0) + 1;
  const rowsOf = (codes: readonly number[]) => codes.reduce((sum, code) => sum + (rowsOfCode[code] ?? 0), 0);
  const filled = [...cells.keys()].filter((code) => cells[code] !== null && !isUsualMark(textOf(code)));
  const rows = rowsOf([NUMBER_CODE, ...filled]);
  const othersThan = (codes: readonly number[]) => {
    const isAmong = new Uint8Array(cells.length);
    for (const code of codes) isAmong[code] = 1;
    return filled.filter((code) => !isAmong[code]);
  };
  const explain = (code: number, problem: string, ...flags: string[]) =>
    `${describeCell(column, rules, code)}, ${problem}; give ${[...flags, flagFor(rules, "type", "text")].join(" or ")}`;
  const asMissing = flagFor(rules, "null", "TEXT");

  const dates = 2 * rowsOf(suspects) > rows ? suspects.filter((code) => instantsIn(textOf(code)).length > 0) : [];
  if (2 * rowsOf(dates) > rows) {
    const [stray] = othersThan(dates);
    const cause =
      stray === undefined
        ? explain(dates[0] ?? NUMBER_CODE, "but its dates do not all have the day in one place")
        : explain(stray, "among dates", asMissing);
    const isLocal = dates.some((code) => !textOf(code).startsWith(String(canonicalInstant(textOf(code)))));
    return { doubt: { about: "date", cause, changesOrder: isLocal, changesJoins: isLocal }, remark: cause };
  }

  const marks = rules.decimal ? ([rules.decimal] as const) : (["comma", "point"] as const);
  const amounts = suspects.filter((code) => numbersIn(textOf(code), marks).length > 0);
  if (amounts.length === 0 && !numbers) return {};
  const words = othersThan(amounts);
  const code = amounts.find((each) => hasLeadingZero(textOf(each)));
  const odd = amounts.find((each) => !isNumeral(textOf(each)));
  const share = rowsOf([NUMBER_CODE, ...amounts]) / rows;
  const hasFewWords =
    share >= NEARLY_ALL || words.every((word) => /^(?:grand )?(?:totals?|sum):?$/i.test(textOf(word)));
  const changesOrder =
    code === undefined &&
    (words[0] ?? odd) !== undefined &&
    hasFewWords &&
    !words.some((word) => /\d/.test(textOf(word)));
  const changesJoins = changesOrder && amounts.some((each) => typeof valueAsText(textOf(each)) === "string");

  let cause: string;
  if (code !== undefined) cause = explain(code, "with a leading zero", flagFor(rules, "type", "number"));
  else if (words[0] !== undefined) cause = explain(words[0], "among numbers", asMissing);
  else if (odd !== undefined && numbersIn(textOf(odd), marks).length > 1 && !textOf(odd).endsWith("%")) {
    const flags = marks.map((mark) => flagFor(rules, "decimal", mark));
    cause = explain(odd, "and nothing shows which mark is the decimal one", ...flags);
  } else {
    const shown = odd ?? amounts[0] ?? cells.findIndex((cell) => cell !== null);
    cause = explain(shown, "and its cells are not all numbers of one kind", flagFor(rules, "type", "number"));
  }
  const doubt: Doubt = { about: "number", cause, changesOrder, changesJoins, marks };
  return { doubt, remark: code === undefined && share >= 1 / 2 ? cause : undefined };
}
