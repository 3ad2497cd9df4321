import type { Expression, Value } from "#hypergraph";
import { printerOf } from "../compose/view.js";
import type { Row } from "../contract/engine.js";
import type { Batches } from "../contract/store.js";
import type { Body } from "../problem/body.js";

/** The rows, with dates and Booleans spelled as their columns spell them. Joins see one canonical form. */
export function printed(batches: Batches, columns: readonly Expression[], body: Body): Batches {
  const printers = columns.map((column) => printerOf(column, body));
  if (printers.every((printer) => !printer)) return batches;
  const cell = (value: Value, at: number) => (value !== null && printers[at] ? printers[at](value) : value);
  const print = (batch: Row[]) => batch.map((row) => row.map(cell));
  if (Symbol.iterator in batches) {
    return {
      *[Symbol.iterator]() {
        for (const batch of batches) yield print(batch);
      },
    };
  }
  return {
    async *[Symbol.asyncIterator]() {
      for await (const batch of batches) yield print(batch);
    },
  };
}
