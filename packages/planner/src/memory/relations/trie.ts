import type { RunMemory } from "./run-memory.js";
import { firstDifference, sortRows } from "./sort.js";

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

/** Rows may repeat if there are no weights. */
export function buildTrie(
  memory: RunMemory,
  columns: readonly Int32Array[],
  size: number,
  weights?: Float64Array,
): Trie {
  const depth = columns.length;
  const rowNumbers: Int32Array[] = weights ? [memory.positions(size)] : [];
  const moved = sortRows(memory, columns, size, rowNumbers);
  const sorted = moved.slice(0, depth);

  const keys = sorted.map((_, level) => memory.integers(level === 0 ? Math.min(size, memory.domain) : size));
  const starts = keys.slice(0, -1).map(({ length }) => memory.integers(length + 1));
  const counts = depth === 2 ? fillPairs(sorted, size, keys, starts[0]!) : fill(sorted, size, keys, starts);
  memory.meter.spend(size);

  const sortedWeights = weights && memory.reals(size);
  if (sortedWeights) for (let row = 0; row < size; row++) sortedWeights[row] = weights[moved[depth]![row]!]!;
  memory.discard(...rowNumbers, ...moved.filter((column) => !columns.includes(column) && !rowNumbers.includes(column)));
  return keys.map((levelKeys, level) => {
    if (level < depth - 1) starts[level]![counts[level]!] = counts[level + 1]!;
    const isLast = level === depth - 1;
    return {
      keys: levelKeys.subarray(0, counts[level]),
      starts: starts[level],
      weights: isLast ? sortedWeights : undefined,
    };
  });
}

/** Gives the number of keys on each level. */
function fill(sorted: readonly Int32Array[], size: number, keys: Int32Array[], starts: Int32Array[]): number[] {
  const counts = keys.map(() => 0);
  for (let row = 0; row < size; row++) {
    for (let level = row === 0 ? 0 : firstDifference(sorted, row); level < keys.length; level++) {
      if (level < starts.length) starts[level]![counts[level]!] = counts[level + 1]!;
      keys[level]![counts[level]!++] = sorted[level]![row]!;
    }
  }
  return counts;
}

function fillPairs(sorted: readonly Int32Array[], size: number, keys: Int32Array[], starts: Int32Array): number[] {
  const [sources, targets, sourceKeys, targetKeys] = [sorted[0]!, sorted[1]!, keys[0]!, keys[1]!];
  let [sourceCount, targetCount] = [0, 0];
  for (let row = 0; row < size; row++) {
    if (row === 0 || sources[row] !== sources[row - 1]) {
      starts[sourceCount] = targetCount;
      sourceKeys[sourceCount++] = sources[row]!;
    } else if (targets[row] === targets[row - 1]) continue;
    targetKeys[targetCount++] = targets[row]!;
  }
  return [sourceCount, targetCount];
}
