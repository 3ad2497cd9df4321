import { canonicalTime } from "#hypergraph";
import { readCells, spellingsOf } from "./cells.js";
import type { Cells, ColumnRules, Meaning } from "./column.js";

/** The column as times of day, or else the code of a cell that is none. */
export function asTimes(column: Cells, rules: ColumnRules): Meaning | number {
  const values = readCells(column, rules, canonicalTime);
  if (typeof values === "number") return values;
  if (!rules.type && values.every((value) => value === null)) return 0;
  return { type: "time", values, spellings: spellingsOf(column, values) };
}
