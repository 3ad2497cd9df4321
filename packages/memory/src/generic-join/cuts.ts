// In a clique or a wheel, a binary relation is read again and again between the same two outer lists. Cutting it down
// to them once makes its rows short, and spares the loops those two lists.
import type { Level, List } from "./levels.js";

/** Puts a submatrix in place of each index whose rows come up again while two lists of outer loops stay. */
export function cutMatrices(levels: readonly Level[]): void {
  const replaced = new Map<List, List>();
  const implied = new Map(levels.map((level) => [level, new Set<List>()]));
  // Outer indexes are cut first, so the list may be a row of a submatrix by now.
  const movedAt = (level: Level, depth: number) => {
    const found = limitsOf(level, levels).find((list) => list.movedAt === depth && isPlainLevel(list));
    return found && (replaced.get(found) ?? found);
  };

  for (const level of levels) {
    for (const whole of level.lists) {
      const { child } = whole;
      if (whole.movedAt >= 0 || !child || !isPlainLevel(child)) continue;
      const inner = levels.find(({ lists }) => lists.includes(child))!;
      let matrix = whole;
      for (let depth = 0; depth < level.depth - 1; depth++) {
        const [rows, columns] = [movedAt(level, depth), movedAt(inner, depth)];
        if (!rows || !columns) continue;
        matrix = {
          cut: { matrix, rows, columns },
          child: { movedAt: level.depth, bound: inner.bound },
          movedAt: depth,
          bound: level.bound,
        };
        implied.get(level)!.add(rows);
        implied.get(inner)!.add(columns);
      }
      replaced.set(whole, matrix).set(child, matrix.child!);
    }
  }
  for (const level of levels) {
    const lists = level.lists.map((list) => replaced.get(list) ?? list);
    level.lists.splice(0, lists.length, ...lists.filter((list) => !implied.get(level)!.has(list)));
  }
}

/** The lists that hold all of a loop's values: its own, and those of the shared loops that its vectors are made from. */
function limitsOf({ lists }: Level, levels: readonly Level[]): List[] {
  const behind = levels
    .flatMap(({ streams }) => streams)
    .flatMap(({ vector, output, levels: own }) =>
      vector && lists.includes(vector)
        ? own.find(({ variable }) => variable === output[0])!.lists.filter(({ movedAt }) => movedAt <= vector.movedAt)
        : [],
    );
  return [...lists, ...behind];
}

function isPlainLevel({ index, child }: List): boolean {
  return index !== undefined && index.weights === undefined && child === undefined;
}
