import { isWithin, type Mask } from "../problem/masks.js";

export interface MaskedChain {
  readonly set: Mask;
  readonly links: readonly { readonly given: Mask; readonly all: Mask }[];
}

/** Sets with a value each. The first is the empty set, and the values are monotone. */
export interface Valued {
  readonly sets: readonly Mask[];
  readonly values: Float64Array;
  /** For each set, the positions of its proper subsets. */
  readonly subsets: readonly (readonly number[])[];
}

/** A solution of a relaxation, or a point between it and a hint. `limit` is its least term. */
export interface Point extends Valued {
  readonly limit: number;
}

/** An inequality counts as violated when it fails by more than this. */
export const VIOLATED = 1e-9;

/** Whether submodularity may be used on two sets with this intersection. */
export type MayMeet = (intersection: Mask) => boolean;

/** The cheapest chains to all sets. */
export interface Chains {
  readonly costs: Float64Array;
  chainTo(set: Mask): MaskedChain;
}

/** For each set, the ways to reach it: from which subset and at what cost, cheapest first. */
export function waysInto({ sets, values, subsets }: Valued) {
  return sets.flatMap((all, position) => {
    if (all === 0) return [];
    const ways: { given: Mask; cost: number }[] = [];
    for (const subset of subsets[position]!.toSorted((a, b) => values[b]! - values[a]! || a - b)) {
      const given = sets[subset]!;
      if (ways.some((way) => isWithin(way.given, given))) continue;
      ways.push({ given, cost: Math.max(0, values[position]! - values[subset]!) });
    }
    return [{ all, ways }];
  });
}

/** Shortest paths over all subsets, up to the point's limit. */
export function cheapestChains(point: Point, everything: Mask, mayMeet?: MayMeet): Chains {
  const { limit } = point;
  const targets = waysInto(point);
  const links = targets.flatMap(({ all, ways }) => ways.map(({ given, cost }) => ({ given, all, cost })));
  const givens = Int32Array.from(links, ({ given }) => given);
  const prices = Float64Array.from(links, ({ cost }) => cost);
  const alls = Int32Array.from(targets, ({ all }) => all);
  const starts = new Int32Array(targets.length);
  for (let target = 1; target < targets.length; target++)
    starts[target] = starts[target - 1]! + targets[target - 1]!.ways.length;

  const size = everything + 1;
  const costs = new Float64Array(size).fill(limit);
  const [before, via] = [new Int32Array(size), new Int32Array(size)];
  costs[0] = 0;
  for (let held = 0; held < size; held++) {
    const cost = costs[held]!;
    if (cost >= limit || (!mayMeet && isDominated(costs, held))) continue;
    for (let target = 0; target < alls.length; target++) {
      const grown = held | alls[target]!;
      if (grown === held || costs[grown]! <= cost) continue;
      let link = starts[target]!;
      while (givens[link]! & ~held) link++;
      if (cost + prices[link]! >= costs[grown]! - 1e-12) continue;
      if (mayMeet && !mayMeet(held & alls[target]!)) continue;
      costs[grown] = cost + prices[link]!;
      before[grown] = held;
      via[grown] = link;
    }
  }

  const sources = spreadToSubsets(costs);
  const chainTo = (set: Mask) => {
    const path: MaskedChain["links"][number][] = [];
    for (let held = sources[set]!; held !== 0; held = before[held]!) path.push(links[via[held]!]!);
    return { set, links: path.reverse() };
  };
  return { costs, chainTo };
}

/** Whether a set with one more variable is known to cost no more. */
function isDominated(costs: Float64Array, set: number): boolean {
  for (let rest = (costs.length - 1) ^ set; rest !== 0; rest &= rest - 1) {
    if (costs[set | (rest & -rest)]! <= costs[set]!) return true;
  }
  return false;
}

/** A chain to a set is a chain to its subsets too. Gives, for each set, the superset whose cost it took. */
function spreadToSubsets(costs: Float64Array): Int32Array {
  const sources = new Int32Array(costs.length);
  for (let set = 0; set < costs.length; set++) sources[set] = set;
  for (let bit = 1; bit < costs.length; bit <<= 1) {
    for (let set = bit; set < costs.length; set = (set + 1) | bit) {
      if (costs[set]! >= costs[set ^ bit]! - 1e-12) continue;
      costs[set ^ bit] = costs[set]!;
      sources[set ^ bit] = sources[set]!;
    }
  }
  return sources;
}
