// For pairs of ids, a Bloom filter of 32 bits for each id of the first, the owner. A pair that closes a cycle is mostly
// absent, and this tells so without a miss of the cache.

import { inMorsels, type Steps } from "../driver/steps.js";
import type { Rows } from "./rows.js";

const bitOf = (id: number) => Math.imul(id, 0x9e3779b1) >>> 27;

export function signaturesOf(rows: Rows, positions: readonly number[]): Steps<Int32Array> {
  return rows.index(`signatures ${positions}`, signed(rows, positions));
}

function* signed(rows: Rows, positions: readonly number[]): Steps<Int32Array> {
  const signatures = rows.memory.integers(rows.boundAt(positions[0]!));
  const [owners, others] = rows.columnsAt(positions);
  yield* inMorsels(rows.size, (start, end) => sign(owners!, others!, start, end, signatures));
  rows.memory.meter.spend(rows.size);
  return signatures;
}

function sign(owners: Int32Array, others: Int32Array, start: number, end: number, signatures: Int32Array): void {
  for (let row = start; row < end; row++) signatures[owners[row]!]! |= 1 << bitOf(others[row]!);
}

/** Lists the positions of the pairs that their owner's signature allows, and gives their number. */
export function selectLikely(
  owners: Int32Array,
  others: Int32Array,
  count: number,
  signatures: Int32Array,
  positions: Int32Array,
) {
  const known = signatures.length;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const owner = owners[at]!;
    positions[kept] = at;
    if (owner < known) kept = (kept + ((signatures[owner]! >>> bitOf(others[at]!)) & 1)) | 0;
  }
  return kept;
}
