import type { SortKey } from "#hypergraph";
import { orderOf, ranksOf, type Vector } from "#values";
import type { Steps } from "../driver/steps.js";
import type { RunMemory } from "./run-memory.js";
import { sorted } from "./sort.js";

/** How one column sorts. Nulls come last unless it says otherwise. */
export type Direction = Pick<SortKey, "descending" | "nulls">;

/** The numbers of some rows, sorted by their values. Rows that tie keep their order. */
export function* rowsInOrder(
  memory: RunMemory,
  columns: readonly Vector[],
  directions: readonly Direction[],
): Steps<Int32Array> {
  const size = columns[0]!.data.length;
  const keys: Int32Array[] = [];
  for (const [at, vector] of columns.entries()) {
    const { ranks, distinct } = ranksOf(vector, orderOf(vector.type));
    const { descending, nulls } = directions[at]!;
    const beyond = distinct.data.length;
    const ofNull = nulls === "first" ? 0 : beyond;
    for (let row = 0; row < size; row++)
      ranks[row] = ranks[row] === 0 ? ofNull : descending ? beyond - ranks[row]! : ranks[row]!;
    keys.push(ranks);
    memory.meter.spend(size);
    yield;
  }
  const positions = memory.positions(size);
  const moved = yield* sorted(memory, keys, size, [positions]);
  const rows = moved.at(-1)!;
  if (rows !== positions) memory.discard(positions, ...moved.slice(0, -1));
  return rows;
}
