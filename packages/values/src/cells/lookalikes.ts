import { canonicalInstant, canonicalTime, excerpt, isNumeral, type Value, valueAsText } from "#hypergraph";
import { adviceOf, explained, flagsToRead } from "./advice.js";
import { currencyIn, hasLeadingZero, numbersIn } from "./amount.js";
import { describeCell, flagFor, isUsualMark, startsWithLetter } from "./cells.js";
import { type Cells, type ColumnRules, type Doubt, type Letters, type Meaning, NUMBER_CODE } from "./column.js";
import { formOf } from "./instants.js";

/** A column with this share of numbers, and else only words, is one of numbers with some stray cells. */
const NEARLY_ALL = 0.9;
/** These two are quick, and let through all that may be a number or a date. */
const MAY_BE_NUMBER = /^[\s(+−-]*(?:[A-Z]{0,2}\p{Sc}|[\p{Nd}.,])[\p{Nd}\p{Sc}\s.,．'’eE+−()%-]*$/u;
const MAY_BE_DATE = /^\s*(?:\d{1,4}[-/.]\d\d?[-/.]\d|\d\d?[ -]?[a-z]{3,9}[ -]?\d\d|[a-z]{3,9}\.? \d\d?,? \d{4})/i;
/** Text that starts so is in the order of its dates or times. */
const STARTS = { date: /^\d{4}-\d\d-\d\d/, time: /^\d\d:\d\d[\d:.]*$/ };
const [DOLLAR, LAST_ASCII] = [36, 127];
const LABEL_OF_SUM = /^(?:grand )?(?:totals?|sum):?$/i;

type Finding = Pick<Meaning, "doubt" | "form" | "remark">;

/** The values that a cell of a doubtful column may have been meant as. Text stands for itself, and comes first. */
export function readingsOf(value: Value, { about, marks }: Doubt): Value[] {
  const text = String(value);
  if (about !== "number") {
    const instants = about === "date" ? instantsIn(text) : [canonicalTime(text.trim()) ?? []].flat();
    return instants.length > 0 ? instants : [text, null];
  }
  const numbers = numbersIn(text, marks?.length ? marks : ["point"]);
  const mayBeText = marks?.length === 0 || hasLeadingZero(text) || currencyIn(text) !== undefined;
  return mayBeText || numbers.length === 0 ? [text, ...numbers] : numbers;
}

const instantsIn = (text: string) => [
  ...new Set((["dmy", "mdy"] as const).flatMap((order) => canonicalInstant(text.trim(), order) ?? [])),
];

/** What there is to doubt about a column of text whose cells look like numbers, dates or times. */
export function doubtAbout(column: Cells, rules: ColumnRules): Finding {
  const cells = new Census(column, rules);
  if (rules.type === "text") return declaredText(cells);
  if (!column.numbers && cells.first(mayBeValue) === undefined) return {};
  const padded = cells.first((text) => text.startsWith("0") && /^0\d+$/.test(text));
  if (padded !== undefined) return leadingZero(cells, padded);
  return amongDates(cells) ?? amongTimes(cells) ?? amongNumbers(cells);
}

/** After letters, only a blank or a currency sign can lead to a date or a number, as in May 5, 2024 and US$5. */
function mayBeValue(text: string): boolean {
  if (!startsWithLetter(text)) return true;
  for (let at = 1; at < Math.min(text.length, "September. ".length); at++) {
    const code = text.charCodeAt(at);
    if (code <= DOLLAR || code > LAST_ASCII) return true;
  }
  return false;
}

function declaredText(cells: Census): Finding {
  const numeral = cells.column.numbers ? NUMBER_CODE : cells.first(isNumeral);
  if (numeral === undefined) return {};
  const cause = `${describeCell(cells.column, cells.rules, numeral)}, but is declared as text`;
  const mend = adviceOf(flagsToRead(cells.column, cells.rules, "number"), "number");
  return { doubt: { about: "number", cause, mend, changesOrder: false, changesJoins: false, marks: [] } };
}

function leadingZero(cells: Census, code: number): Finding {
  const { name } = cells.rules;
  const found = cells.explain("number", code, "and its leading zero makes it text", true);
  return { doubt: { ...found, changesOrder: false, changesJoins: false, marks: cells.marks, padded: excerpt(name) } };
}

function amongDates(cells: Census): Finding | undefined {
  const dates = cells.all((text) => MAY_BE_DATE.test(text) && instantsIn(text).length > 0);
  if (dates.length === 0 || cells.shareOf(dates) < 1 / 2) return undefined;
  const [stray] = cells.wordsBeside(dates);
  const found =
    stray === undefined
      ? cells.explain("date", dates[0], "but its dates do not all have the day in one place")
      : cells.explain("date", stray, "among dates");
  const isLocal = dates.map(cells.textOf).some((text) => !text.startsWith(String(canonicalInstant(text))));
  const doubt = { ...found, changesOrder: isLocal, changesJoins: isLocal };
  return { doubt, form: formOf(dates.map(cells.textOf)), remark: explained(doubt, true) };
}

function amongTimes(cells: Census): Finding | undefined {
  const times = cells.all((text) => text.includes(":") && canonicalTime(text.trim()) !== undefined);
  if (times.length === 0 || cells.shareOf(times) < 1 / 2) return undefined;
  const changesOrder = times.some((code) => !STARTS.time.test(cells.textOf(code)));
  const doubt = {
    ...cells.explain("time", cells.wordsBeside(times)[0], "among times"),
    changesOrder,
    changesJoins: false,
  };
  return { doubt, remark: explained(doubt, true) };
}

/** Why a column of text cannot be ordered against dates or times letter by letter, where it cannot. */
export function lettersOf(column: Cells, rules: ColumnRules): Letters {
  const cells = new Census(column, rules);
  const [date, time] = (["date", "time"] as const).map((type) => {
    const code = column.numbers ? NUMBER_CODE : cells.first((text) => !STARTS[type].test(text) && !isUsualMark(text));
    if (code === undefined) return undefined;
    const advice = adviceOf(flagsToRead(column, rules, type), type);
    return `${describeCell(column, rules, code)}, so it is text, which cannot be ordered against a ${type}; ${advice}`;
  });
  return { date, time, isDeclared: rules.type !== undefined };
}

function amongNumbers(cells: Census): Finding {
  const { column, marks, textOf } = cells;
  const amounts = cells.all((text) => MAY_BE_NUMBER.test(text) && numbersIn(text, marks).length > 0);
  if (amounts.length === 0 && !column.numbers) return {};
  const padded = amounts.find((code) => hasLeadingZero(textOf(code)));
  if (padded !== undefined) return leadingZero(cells, padded);

  const words = cells.wordsBeside(amounts);
  const odd = amounts.find((code) => !isNumeral(textOf(code)));
  const share = cells.shareOf([NUMBER_CODE, ...amounts]);
  const hasFewWords = share >= NEARLY_ALL || words.every((code) => LABEL_OF_SUM.test(textOf(code)));
  const changesOrder = (words[0] ?? odd) !== undefined && hasFewWords && !words.some((code) => /\d/.test(textOf(code)));
  const changesJoins = changesOrder && amounts.some((code) => typeof valueAsText(textOf(code)) === "string");

  const isAmbiguous = odd !== undefined && numbersIn(textOf(odd), marks).length > 1 && !textOf(odd).endsWith("%");
  const problem = isAmbiguous
    ? "and nothing shows which mark is the decimal one"
    : "and its cells are not all plain numbers of one kind";
  const found = cells.explain("number", words[0] ?? odd ?? amounts[0], words.length > 0 ? "among numbers" : problem);
  const doubt: Doubt = { ...found, changesOrder, changesJoins, marks };
  return { doubt, remark: share >= 1 / 2 ? explained(doubt, true) : undefined };
}

/** A column's cells by their codes, with how many rows hold each. */
class Census {
  readonly marks: NonNullable<Doubt["marks"]>;
  private filledCodes?: number[];

  constructor(
    readonly column: Cells,
    readonly rules: ColumnRules,
  ) {
    this.marks = rules.decimal ? [rules.decimal] : ["comma", "point"];
  }

  readonly textOf = (code: number): string => String(this.column.cells[code]).trim();

  first(fits: (text: string) => boolean): number | undefined {
    const code = this.column.cells.findIndex((cell) => typeof cell === "string" && fits(cell));
    return code < 0 ? undefined : code;
  }

  all(fits: (text: string) => boolean): number[] {
    const { cells } = this.column;
    const codes: number[] = [];
    for (let code = 0; code < cells.length; code++)
      if (cells[code] !== null && fits(`${cells[code]}`)) codes.push(code);
    return codes;
  }

  /** The cells that are neither these, nor marks for a missing value. */
  wordsBeside(codes: readonly number[]): number[] {
    const isAmong = this.flags(codes);
    return this.filled.filter((code) => !isAmong[code]);
  }

  /** Of the rows that are not missing. */
  shareOf(codes: readonly number[]): number {
    const rowsOf = (some: readonly number[]) => {
      const isAmong = this.flags(some);
      return this.column.codes?.reduce((sum, code) => sum + (isAmong[code] ?? 0), 0) ?? 0;
    };
    return rowsOf(codes) / rowsOf([NUMBER_CODE, ...this.filled]);
  }

  /** `needsType` says that no other flag would make the column's cells such values. */
  explain(about: Doubt["about"], code: number | undefined, problem: string, needsType = false) {
    const { column, rules } = this;
    const cell = describeCell(column, rules, code ?? this.first(() => true) ?? NUMBER_CODE);
    const flags = flagsToRead(column, rules, about, needsType);
    const mend = adviceOf(flags.length > 0 ? flags : flagsToRead(column, rules, about), about);
    return { about, cause: `${cell}, ${problem}`, mend, textFlag: flagFor(rules, "type", "text") };
  }

  private get filled(): number[] {
    this.filledCodes ??= this.all((text) => !isUsualMark(text));
    return this.filledCodes;
  }

  private flags(codes: readonly number[]): Uint8Array {
    const flags = new Uint8Array(this.column.cells.length);
    for (const code of codes) flags[code] = 1;
    return flags;
  }
}
