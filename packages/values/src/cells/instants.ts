import { canonicalInstant, type DateOrder, hasYearLast, type Value } from "#hypergraph";
import { explained } from "./advice.js";
import { describeCell, flagFor, readCells, spellingsOf } from "./cells.js";
import type { Cells, ColumnRules, Meaning } from "./column.js";

const DATE_LENGTH = "2024-01-31".length;

/** The column as dates or timestamps, or else the code of a cell that is none. */
export function asInstants(column: Cells, rules: ColumnRules): Meaning | number {
  // Only a declared type makes a date of 20240131.
  const spelled = (text: string) => (rules.type ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3") : text);
  const readAs = (order?: DateOrder) => readCells(column, rules, (text) => canonicalInstant(spelled(text), order));
  const dayFirst = readAs(rules.dates ?? "dmy");
  const isLocal = (cell: Value) => typeof cell === "string" && hasYearLast(cell.trim());
  if (typeof dayFirst === "number" && !isLocal(column.cells[dayFirst] ?? null)) return dayFirst;
  if (!column.cells.some(isLocal)) return meaningOf(column, rules, dayFirst);
  if (rules.dates) return meaningOf(column, rules, dayFirst, rules.dates);

  const monthFirst = readAs("mdy");
  if (typeof dayFirst === "number") return meaningOf(column, rules, monthFirst, "mdy");
  if (typeof monthFirst === "number") return meaningOf(column, rules, dayFirst, "dmy");
  const unclear = dayFirst.findIndex((value, code) => value !== monthFirst[code]);
  if (unclear < 0) return meaningOf(column, rules, dayFirst);
  const flags = `${flagFor(rules, "dates", "dmy")} or ${flagFor(rules, "dates", "mdy")}`;
  const cause = `${describeCell(column, rules, unclear)}, and nothing shows which part is the day`;
  const doubt = { about: "date", cause, mend: `give ${flags}`, changesOrder: true, changesJoins: true } as const;
  return {
    type: "text",
    values: spellingsOf(column, dayFirst) ?? dayFirst,
    form: formOf(column.cells),
    doubt,
    remark: explained(doubt, false),
  };
}

function meaningOf(column: Cells, rules: ColumnRules, read: Value[] | number, dates?: DateOrder): Meaning | number {
  if (typeof read === "number") return read;
  const hasTime = (value: Value) => typeof value === "string" && value.length > DATE_LENGTH;
  if (rules.type === "date" && read.some(hasTime)) {
    return {
      type: "date",
      values: read.map((value) => (hasTime(value) ? String(value).slice(0, DATE_LENGTH) : value)),
      dates,
    };
  }
  const word = column.cells.findIndex((cell) => cell !== null);
  if (!rules.type && !read.some((value) => /^\d/.test(String(value)))) return word;
  const hasClock = column.cells.some((cell, code) => read[code] !== null && String(cell).includes(":"));
  const type = rules.type ?? (hasClock ? "timestamp" : "date");
  return { type, values: read, spellings: spellingsOf(column, read), dates, form: formOf(column.cells) };
}

/** The first date with 0 for each number but its offset, and 00 for the day and the month if any is written as 01. */
export function formOf(cells: readonly Value[]): string {
  const first = String(cells.find((cell) => typeof cell === "string" && /\d\D+\d/.test(cell)));
  const [, clock = first, offset = ""] = /^(.*:[\d.]+ ?)([+-][\d:]+)$/.exec(first) ?? [];
  const isPadded = hasYearLast(first) && cells.some((cell) => /^(?:\d+\D)?0/.test(String(cell)));
  const form = clock.replace(/\d+/g, "0").replace(/:0\.0/, ":0");
  return (isPadded ? form.replace(/^0(.)0/, (_, mark) => `00${mark}00`) : form) + offset;
}
