import { countOf, type Mask } from "../search/masks.js";

/** h(one) + h(other) − h(one ∩ other) is `bound`, and h(one ∪ other) is larger. */
export interface Violation {
  readonly one: Mask;
  readonly other: Mask;
  readonly bound: number;
}

/**
 * Up to `most` places where a table over all subsets is not submodular, those with the least bound first. With `meets`,
 * only pairs with one of those intersections count.
 */
export function violationsOf(
  table: ArrayLike<number>,
  tolerance: number,
  most: number,
  meets?: readonly Mask[],
): Violation[] {
  const everything = table.length - 1;
  let found: (Violation & { readonly rank: number })[] = [];
  let worstRank = Number.POSITIVE_INFINITY;
  const keepBest = () => {
    found = found.sort((a, b) => a.rank - b.rank).slice(0, most);
  };
  const test = (one: Mask, other: Mask) => {
    const bound = table[one]! + table[other]! - table[one & other]!;
    if (table[one | other]! <= bound + tolerance || bound > worstRank) return;
    if (found.push({ one, other, bound, rank: bound + 1e-6 * countOf(one | other) }) < 8 * most) return;
    keepBest();
    worstRank = found.at(-1)!.rank;
  };

  for (const meet of meets ?? []) {
    const rest = everything ^ meet;
    for (let one = rest; one !== 0; one = (one - 1) & rest) {
      const left = rest & ~one & (2 ** (31 - Math.clz32(one)) - 1);
      for (let other = left; other !== 0; other = (other - 1) & left) test(meet | one, meet | other);
    }
  }
  // Without that limit, pairs that differ in one variable each imply all others.
  for (let meet = 0; meet < everything && !meets; meet++) {
    for (let ones = everything ^ meet; ones !== 0; ones &= ones - 1) {
      for (let others = ones & (ones - 1); others !== 0; others &= others - 1) {
        test(meet | (ones & -ones), meet | (others & -others));
      }
    }
  }
  keepBest();
  return found;
}

/** Whether a table of whole numbers is a polymatroid, or with `meets` the weaker kind that #subw allows. */
export function isPolymatroid(table: readonly number[], meets?: readonly Mask[]): boolean {
  for (let bit = 1; bit < table.length; bit <<= 1) {
    if (table.some((value, set) => value > table[set | bit]!)) return false;
  }
  return table[0] === 0 && violationsOf(table, 0, 1, meets).length === 0;
}
