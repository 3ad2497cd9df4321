import type { Expression, Value } from "#hypergraph";
import type { Row } from "../contract/engine.js";
import type { Body } from "../problem/body.js";

export type Batches = Iterable<Row[]> | AsyncIterable<Row[]>;

/** The rows, with dates and Booleans spelled as their columns spell them. Joins see one canonical form. */
export function printed(batches: Batches, columns: readonly Expression[], printerOf: Body["printerOf"]): Batches {
  const printers = columns.map((column) => {
    const picksOne = column.kind === "aggregate" && (column.name === "min" || column.name === "max");
    const source = picksOne ? column.operands[0] : column;
    return source?.kind === "input" ? printerOf(source.input) : undefined;
  });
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
