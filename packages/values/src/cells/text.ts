import { canonicalBoolean, valueAsText, valueOfText } from "#hypergraph";
import { changed, readCells, startsWithLetter } from "./cells.js";
import type { Cells, ColumnRules, Meaning } from "./column.js";
import { doubtAbout, lettersOf } from "./lookalikes.js";

/** The column as text. Where JSON or a program has put numbers beside text, it has no type, and each cell keeps its own. */
export function asText(column: Cells, rules: ColumnRules): Meaning {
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
  const hasOnlyBits = column.numbers?.every((number) => number === 0 || number === 1) ?? true;
  return {
    type: "text",
    values: changed(cells, (cell) => (typeof cell === "string" && !startsWithLetter(cell) ? read(cell) : cell)),
    printsText: type !== undefined || origin !== "program",
    spellsBooleans: hasOnlyBits && typeof readCells(column, rules, canonicalBoolean) !== "number",
    letters: lettersOf(column, rules),
    ...doubtAbout(column, rules),
  };
}
