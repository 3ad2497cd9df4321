// Semijoins of one large relation with several others at once, on all cores.

import { inChunks, overRows, rowsPerChunk, rowTask, type Steps } from "../threads/steps.js";
import { type Columns, gather, weightsAt } from "./columns.js";
import { ABSENT } from "./hash-table.js";
import { findRows, type KeyTable } from "./key-table.js";
import { MemoryRelation, Rows } from "./rows.js";

interface ById {
  readonly ids: Int32Array;
  /** By id: 1 if it has a partner. */
  readonly isPresent: Uint8Array;
}

interface Sieve {
  readonly byId: readonly ById[];
  readonly byKey: readonly { readonly columns: Columns; readonly table: KeyTable }[];
  /** By row: 1 if some partner is missing. */
  readonly isOut: Uint8Array;
  /** By chunk: how many rows are out. */
  readonly losses: Int32Array;
}

export const sieveTask = rowTask<Sieve>("sieve", ({ byId, byKey, isOut, losses }, start, end, chunk) => {
  for (const filter of byId) {
    if (!areAllPresent(filter, start, end)) losses[chunk] = markById(filter, isOut, start, end);
  }
  for (const { columns, table } of byKey) {
    const groups = new Int32Array(end - start);
    findRows(table, columns, start, groups.length, groups);
    losses[chunk] = markAbsent(groups, isOut, start);
  }
});

/** Along foreign keys they mostly are, and finding that out writes nothing. */
function areAllPresent({ ids, isPresent }: ById, start: number, end: number): boolean {
  let row = start;
  for (; row + 3 < end; row += 4) {
    const firstTwo = isPresent[ids[row]!]! & isPresent[ids[row + 1]!]!;
    if ((firstTwo & isPresent[ids[row + 2]!]! & isPresent[ids[row + 3]!]!) === 0) break;
  }
  return row === end;
}

// These two give how many rows of the range are then out.
function markById({ ids, isPresent }: ById, isOut: Uint8Array, start: number, end: number): number {
  let losses = 0;
  for (let row = start; row < end; row++) {
    const out = isOut[row]! | (1 ^ isPresent[ids[row]!]!);
    isOut[row] = out;
    losses += out;
  }
  return losses;
}

function markAbsent(groups: Int32Array, isOut: Uint8Array, start: number): number {
  let losses = 0;
  for (let at = 0; at < groups.length; at++) {
    const out = isOut[start + at]! | +(groups[at] === ABSENT);
    isOut[start + at] = out;
    losses += out;
  }
  return losses;
}

/**
 * The tuples of a bag that have a partner in those other relations that have no weights, and the others that remain.
 * Their variables are all the bag's. A small bag is left as it is.
 */
export function* sieved(
  bag: MemoryRelation,
  others: readonly MemoryRelation[],
): Steps<[MemoryRelation, MemoryRelation[]]> {
  const { memory, columns, size, weights } = bag.rows;
  const filters = others.filter(({ order, rows }) => order.length > 0 && !rows.weights);
  const isWorthIt = size > 4 * rowsPerChunk() && memory.meter.hasRoomFor(8 * size * (columns.length + 3));
  if (filters.length === 0 || !isWorthIt) return [bag, [...others]];

  const [byId, byKey]: [ById[], Sieve["byKey"][number][]] = [[], []];
  for (const filter of filters) {
    const key = bag.columnsOf(filter.order);
    if (key.length === 1) byId.push({ ids: key[0]!, isPresent: presence(filter.rows) });
    else byKey.push({ columns: key, table: (yield* filter.rows.grouped([...key.keys()])).table });
  }
  const [isOut, losses] = [memory.bytes(size), memory.integers(Math.ceil(size / rowsPerChunk()))];
  yield overRows(sieveTask, { byId, byKey, isOut, losses }, size);
  memory.meter.spend(size * filters.length);

  const kept = losses.reduce((left, loss) => left - loss, size);
  let survivors = bag;
  if (kept < size) {
    const listed = memory.integers(kept + 1);
    let count = 0;
    yield* inChunks(size, (start, end) => {
      count = listRows(isOut, start, end, listed, count);
    });
    const rows = listed.subarray(0, kept);
    const gathered = yield* gather(memory, columns, rows);
    survivors = new MemoryRelation(
      bag.order,
      new Rows(memory, gathered, kept, weights && weightsAt(memory, weights, rows)),
    );
    memory.discard(listed);
  }
  memory.discard(isOut, losses, ...byId.map(({ isPresent }) => isPresent));
  return [survivors, others.filter((other) => !filters.includes(other))];
}

function presence({ memory, columns, size }: Rows): Uint8Array {
  const isPresent = memory.bytes(memory.domain);
  const ids = columns[0]!;
  for (let row = 0; row < size; row++) isPresent[ids[row]!] = 1;
  memory.meter.spend(size);
  return isPresent;
}

function listRows(isOut: Uint8Array, start: number, end: number, rows: Int32Array, count: number): number {
  for (let row = start; row < end; row++) {
    rows[count] = row;
    count += 1 - isOut[row]!;
  }
  return count;
}
