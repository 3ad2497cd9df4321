import { gatherReals } from "#values";
import type { Steps } from "../driver/steps.js";
import { type Columns, gather, runStarts, withoutRepeats } from "./columns.js";
import type { RunMemory } from "./run-memory.js";
import { sorted } from "./sort.js";

/**
 * A sorted index with one level a column; for two columns, adjacency lists. The children of `keys[i]` are the next
 * level's keys from `starts[i]` up to `starts[i + 1]`. The last level has no `starts`, and may have weights.
 */
export type Trie = readonly TrieLevel[];

export interface TrieLevel {
  readonly keys: Int32Array;
  readonly starts?: Int32Array;
  readonly weights?: Float64Array;
}

/** Over rows that may repeat. */
export function* trieOfProjection(memory: RunMemory, columns: Columns, size: number): Steps<Trie> {
  const inOrder = yield* sorted(memory, columns, size);
  const [distinct, count] = yield* withoutRepeats(memory, inOrder, size);
  if (distinct !== inOrder && inOrder[0] !== columns[0]) memory.discard(...inOrder);
  return yield* levelsOf(memory, distinct, count, distinct[0] !== columns[0]);
}

/** Over distinct rows. If they are in order, its last level is their last column, and costs nothing. */
export function* trieOf(memory: RunMemory, columns: Columns, size: number, weights?: Float64Array): Steps<Trie> {
  const rowNumbers = weights ? [memory.positions(size)] : [];
  const moved = yield* sorted(memory, columns, size, rowNumbers);
  const isCopy = moved[0] !== columns[0];
  const sortedWeights = weights && isCopy ? gatherReals(memory.reals(size), weights, moved.at(-1)!, size) : weights;
  memory.discard(...rowNumbers, ...(isCopy ? moved.slice(columns.length) : []));
  return yield* levelsOf(memory, moved.slice(0, columns.length), size, isCopy, sortedWeights);
}

/** Over sorted, distinct rows, which it frees if they are a copy. Each level has the prefixes of the one below. */
export function* levelsOf(
  memory: RunMemory,
  rows: Columns,
  size: number,
  isCopy: boolean,
  weights?: Float64Array,
): Steps<Trie> {
  const levels: TrieLevel[] = [{ keys: rows.at(-1)!.subarray(0, size), starts: undefined, weights }];
  for (let prefixes = rows.slice(0, -1); prefixes.length > 0; isCopy = true) {
    const starts = yield* runStarts(memory, prefixes, levels[0]!.keys.length);
    const distinct = yield* gather(memory, prefixes, starts.subarray(0, -1));
    if (isCopy) memory.discard(...prefixes);
    levels.unshift({ keys: distinct.pop()!, starts, weights: undefined });
    prefixes = distinct;
  }
  memory.meter.spend(size);
  return levels;
}
