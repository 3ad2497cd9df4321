import type { DateOrder, Value } from "#hypergraph";
import type { TableShape } from "./store.js";

/** A column is held as text, although its writer may have meant numbers or dates. */
export interface Doubt {
  readonly about: "number" | "date";
  /** Names the column, a cell, and the flag that settles it. */
  readonly cause: string;
  /** What the other reading would change, besides arithmetic and comparisons with constants. */
  readonly changesOrder: boolean;
  readonly changesJoins: boolean;
}

/** What is known, beyond its type, of a column that was read from cells. */
export interface ColumnNotes {
  readonly doubt?: Doubt;
  /** How its dates are written, if the year comes last. */
  readonly dates?: DateOrder;
  /** If its cells are not spelled as their values are: the position, past the table's width, of those spellings. */
  readonly written?: number;
  /** Gives a value the form that it has in this column. */
  readonly print?: (value: Value) => Value;
}

/** The shape of a table in memory. */
export interface NotedShape extends TableShape {
  readonly notes?: readonly ColumnNotes[];
}
