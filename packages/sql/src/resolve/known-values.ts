import { keyMaker } from "./conjuncts.js";
import type { ColumnFormula } from "./selection.js";

/** The subqueries after WHERE, each read once, since GROUP BY may repeat one of the select list. */
export class KnownValues {
  private readonly values = new Map<string, ColumnFormula>();
  private readonly keyOf = keyMaker();

  of(text: string, tested: readonly ColumnFormula[], read: () => ColumnFormula): ColumnFormula {
    const key = [text, ...tested.map(this.keyOf)].join();
    const value = this.values.get(key) ?? read();
    this.values.set(key, value);
    return value;
  }
}
