import { countOf, type Mask } from "../problem/masks.js";

/** h(one ∪ other) is above its bound, h(one) + h(other) − h(one ∩ other). */
export interface BrokenInequality {
  readonly one: Mask;
  readonly other: Mask;
}

/**
 * Where a monotone table over all subsets is not submodular: for each intersection the pair with the least bound, and
 * those in rising order. With `meets`, only pairs with one of those intersections count.
 */
export function violationsOf(table: ArrayLike<number>, tolerance: number, meets?: readonly Mask[]): BrokenInequality[] {
  const everything = table.length - 1;
  const top = table[everything]!;
  const found = new Map<Mask, BrokenInequality & { rank: number }>();
  const test = (one: Mask, other: Mask) => {
    const bound = table[one]! + table[other]! - table[one & other]!;
    if (table[one | other]! <= bound + tolerance) return;
    const rank = bound + 1e-6 * countOf(one | other);
    if (rank < (found.get(one & other)?.rank ?? Infinity)) found.set(one & other, { one, other, rank });
  };

  for (const meet of meets ?? []) {
    const rest = everything ^ meet;
    for (let one = rest; one !== 0; one = (one - 1) & rest) {
      const left = table[meet | one]! < top ? rest & ~one & (2 ** (31 - Math.clz32(one)) - 1) : 0;
      for (let other = left; other !== 0; other = (other - 1) & left) test(meet | one, meet | other);
    }
  }
  // Without that limit, pairs that differ in one variable each imply all others.
  for (let meet = 0; meet < everything && !meets; meet++) {
    for (let ones = table[meet]! < top ? everything ^ meet : 0; ones !== 0; ones &= ones - 1) {
      const one = meet | (ones & -ones);
      for (let others = table[one]! < top ? ones & (ones - 1) : 0; others !== 0; others &= others - 1) {
        test(one, meet | (others & -others));
      }
    }
  }
  return [...found.values()].sort((a, b) => a.rank - b.rank);
}

/** Whether a table of whole numbers is a polymatroid, or with `meets` the weaker kind that #subw allows. */
export function isPolymatroid(table: readonly number[], meets?: readonly Mask[]): boolean {
  for (let bit = 1; bit < table.length; bit <<= 1) {
    if (table.some((value, set) => value > table[set | bit]!)) return false;
  }
  return table[0] === 0 && violationsOf(table, 0, meets).length === 0;
}
