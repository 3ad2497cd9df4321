import { idBoundOf, type MemoryRelation } from "../relations/rows.js";

// Dropping the values that have no partner could take as many rounds as there are tuples. The first few drop most.
const MOST_ROUNDS = 3;

/** For each of the variables, 1 at the ids that every atom has beside living values of its others, and else 0. */
export function valuesWithPartners(relations: readonly MemoryRelation[], variables: readonly number[]): Uint8Array[] {
  const { memory } = relations[0]!.rows;
  const living = variables.map((variable) => memory.bytes(idBoundOf(relations, variable)).fill(1));
  const rows = memory.bytes(Math.max(...relations.map(({ size }) => size)));
  const seen = memory.bytes(Math.max(0, ...living.map(({ length }) => length)));
  const due = new Set(relations);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const relation of round % 2 === 0 ? relations : relations.toReversed()) {
      if (!due.has(relation)) continue;
      const sides = relation.order.map((variable, at) => {
        return { variable, ids: relation.rows.columns[at]!, lives: living[variables.indexOf(variable)]! };
      });
      rows.fill(1, 0, relation.size);
      for (const { ids, lives } of sides) keepLiving(rows, ids, lives);
      for (const { variable, ids, lives } of sides) {
        markRows(seen.fill(0, 0, lives.length), ids, rows);
        if (!dropsUnseen(lives, seen)) continue;
        for (const other of relations) if (other.order.includes(variable)) due.add(other);
      }
      due.delete(relation);
      memory.meter.deadline.check();
    }
  }
  memory.discard(rows, seen);
  return living;
}

function keepLiving(rows: Uint8Array, ids: Int32Array, lives: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) rows[row]! &= lives[ids[row]!]!;
}

function markRows(seen: Uint8Array, ids: Int32Array, rows: Uint8Array): void {
  for (let row = 0; row < ids.length; row++) if (rows[row] === 1) seen[ids[row]!] = 1;
}

function dropsUnseen(lives: Uint8Array, seen: Uint8Array): boolean {
  let dropped = 0;
  for (let id = 0; id < lives.length; id++) dropped |= lives[id]! ^ seen[id]!;
  lives.set(seen.subarray(0, lives.length));
  return dropped === 1;
}
