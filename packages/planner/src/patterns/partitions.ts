import type { Pair } from "./pairs.js";

/** Some members made equal. Each member has the least of its block as its leader. */
export interface Partition {
  readonly leaders: readonly number[];
  readonly coefficient: number;
}

/**
 * Möbius inversion. The assignments in which every pair differs number the sum, over these partitions, of the
 * coefficient times the assignments that are equal within each block. Undefined if there are more than `most`.
 */
export function inversionOf(
  size: number,
  pairs: readonly Pair[],
  mayMeet: (one: number, other: number) => boolean,
  most: number,
): Partition[] | undefined {
  const members = Array.from({ length: size }, (_, member) => member);
  let partitions: Partition[] = [{ leaders: members, coefficient: 1 }];
  // Those with x != y are all, less those with x = y.
  for (const [first, second] of pairs.toSorted((one, other) => Math.max(...one) - Math.max(...other))) {
    const next = new Map<string, Partition>();
    const add = (leaders: readonly number[], coefficient: number) => {
      const key = String.fromCharCode(...leaders);
      next.set(key, { leaders, coefficient: coefficient + (next.get(key)?.coefficient ?? 0) });
    };
    for (const { leaders, coefficient } of partitions) {
      const [one = 0, other = 0] = [leaders[first], leaders[second]];
      if (one === other) continue;
      add(leaders, coefficient);
      const blockOf = (leader: number) => members.filter((member) => leaders[member] === leader);
      const otherBlock = blockOf(other);
      if (!blockOf(one).every((member) => otherBlock.every((partner) => mayMeet(member, partner)))) continue;
      const merged = leaders.map((leader) => (leader === Math.max(one, other) ? Math.min(one, other) : leader));
      add(merged, -coefficient);
    }
    partitions = [...next.values()].filter(({ coefficient }) => coefficient !== 0);
    if (partitions.length > most) return undefined;
  }
  return partitions;
}
