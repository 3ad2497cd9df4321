/** An exact count. It is a bigint only where a number cannot hold it. */
export type ExactCount = number | bigint;

/** In place of a count: the search has had its turn, and goes on where it was when it is asked again. */
export const SEARCH_PAUSED = -1;

export function plus(one: ExactCount, other: ExactCount): ExactCount {
  if (typeof one === "number" && typeof other === "number" && one + other <= Number.MAX_SAFE_INTEGER) {
    return one + other;
  }
  return BigInt(one) + BigInt(other);
}

export function times(one: ExactCount, other: ExactCount): ExactCount {
  if (typeof one === "number" && typeof other === "number" && one * other <= Number.MAX_SAFE_INTEGER) {
    return one * other;
  }
  return countOfMatches(BigInt(one) * BigInt(other));
}

export function countOfMatches(count: bigint): ExactCount {
  return count <= Number.MAX_SAFE_INTEGER ? Number(count) : count;
}
