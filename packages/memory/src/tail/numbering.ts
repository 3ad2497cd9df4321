import { inputsOf, type RowNumbering } from "#hypergraph";
import { orderOf, ranksOf, vectorOfNumbers } from "#values";
import type { Steps } from "../driver/steps.js";
import type { Frame } from "../pipeline/aggregation.js";
import { rowsInOrder } from "../relations/row-order.js";
import type { RunMemory } from "../relations/run-memory.js";

/** The rows with one more column, which counts from 1 through those that agree in the first columns. */
export function* numbered(
  memory: RunMemory,
  { size, columns }: Frame,
  { within, orderBy }: RowNumbering,
): Steps<Frame> {
  const keys = columns.slice(0, within);
  const sorted = [...keys, ...orderBy.flatMap(({ expression }) => inputsOf(expression).map((at) => columns[at]!))];
  const rows =
    sorted.length > 0
      ? yield* rowsInOrder(memory, sorted, [...keys.map(() => ({})), ...orderBy])
      : memory.positions(size);
  const ranks = keys.map((vector) => ranksOf(vector, orderOf(vector.type)).ranks);
  const numbers = new Float64Array(size);
  for (let at = 0, number = 0; at < size; at++) {
    const goesOn = at > 0 && ranks.every((rank) => rank[rows[at]!] === rank[rows[at - 1]!]);
    number = goesOn ? number + 1 : 1;
    numbers[rows[at]!] = number;
  }
  memory.discard(rows);
  return { size, columns: [...columns, vectorOfNumbers({ type: "number", scale: 0 }, numbers)] };
}
