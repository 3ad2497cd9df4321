import { countOf, type Mask } from "../problem/masks.js";

/** h(one ∪ other) is above its bound, h(one) + h(other) − h(one ∩ other). */
export interface Violation {
  readonly one: Mask;
  readonly other: Mask;
}

/**
 * Where a table over all subsets is not submodular, at the least bound. With `meets`, only pairs with one of those
 * intersections count.
 */
export function leastViolation(
  table: ArrayLike<number>,
  tolerance: number,
  meets?: readonly Mask[],
): Violation | undefined {
  const everything = table.length - 1;
  let found: Violation | undefined;
  let least = Number.POSITIVE_INFINITY;
  const test = (one: Mask, other: Mask) => {
    const bound = table[one]! + table[other]! - table[one & other]!;
    if (table[one | other]! <= bound + tolerance || bound > least) return;
    const rank = bound + 1e-6 * countOf(one | other);
    if (rank < least) [found, least] = [{ one, other }, rank];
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
  return found;
}

/** Whether a table of whole numbers is a polymatroid, or with `meets` the weaker kind that #subw allows. */
export function isPolymatroid(table: readonly number[], meets?: readonly Mask[]): boolean {
  for (let bit = 1; bit < table.length; bit <<= 1) {
    if (table.some((value, set) => value > table[set | bit]!)) return false;
  }
  return table[0] === 0 && !leastViolation(table, 0, meets);
}
