import { countOf, isWithin, type Mask, packed } from "../search/masks.js";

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

/** Whether submodularity may be used on two sets with this intersection. */
export type MayMeet = (intersection: Mask) => boolean;

/** The cheapest chains to the subsets of a room. */
export interface Chains {
  /** By packed subset. */
  readonly costs: Float64Array;
  costOf(set: Mask): number;
  chainTo(set: Mask): MaskedChain;
}

/** The most variables whose subsets are all visited. */
export const LARGEST_ROOM = 18;

/** For each set in the room, the ways to reach it: from which subset and at what cost, cheapest first. */
function waysInto({ sets, values, subsets }: Valued, room: Mask) {
  return sets.flatMap((all, position) => {
    if (all === 0 || !isWithin(all, room)) return [];
    const ways: { given: Mask; cost: number }[] = [];
    for (const subset of subsets[position]!.toSorted((a, b) => values[b]! - values[a]! || a - b)) {
      const given = sets[subset]!;
      if (ways.some((way) => isWithin(way.given, given))) continue;
      ways.push({ given, cost: Math.max(0, values[position]! - values[subset]!) });
    }
    return [{ all, ways }];
  });
}

/** Shortest paths over the subsets of the room, up to the cost `limit`. */
export function cheapestChains(valued: Valued, room: Mask, limit: number, mayMeet?: MayMeet): Chains {
  const targets = waysInto(valued, room);
  const links = targets.flatMap(({ all, ways }) => ways.map(({ given, cost }) => ({ given, all, cost })));
  const givens = Int32Array.from(links, ({ given }) => packed(given, room));
  const prices = Float64Array.from(links, ({ cost }) => cost);
  const alls = Int32Array.from(targets, ({ all }) => packed(all, room));
  const starts = new Int32Array(targets.length);
  for (let target = 1; target < targets.length; target++)
    starts[target] = starts[target - 1]! + targets[target - 1]!.ways.length;

  const size = 2 ** countOf(room);
  const costs = new Float64Array(size).fill(limit);
  const [before, via] = [new Int32Array(size), new Int32Array(size)];
  costs[0] = 0;
  for (let held = 0, unpacked = 0; held < size; held++, unpacked = (unpacked - room) & room) {
    const cost = costs[held]!;
    if (cost >= limit || (!mayMeet && isDominated(costs, held))) continue;
    for (let target = 0; target < alls.length; target++) {
      const grown = held | alls[target]!;
      if (grown === held || costs[grown]! <= cost) continue;
      let link = starts[target]!;
      while (givens[link]! & ~held) link++;
      if (cost + prices[link]! >= costs[grown]! - 1e-12) continue;
      if (mayMeet && !mayMeet(unpacked & targets[target]!.all)) continue;
      costs[grown] = cost + prices[link]!;
      before[grown] = held;
      via[grown] = link;
    }
  }

  const sources = spreadToSubsets(costs);
  const chainTo = (set: Mask) => {
    const path: MaskedChain["links"][number][] = [];
    for (let held = sources[packed(set, room)]!; held !== 0; held = before[held]!) path.push(links[via[held]!]!);
    return { set, links: path.reverse() };
  };
  return { costs, costOf: (set) => costs[packed(set, room)]!, chainTo };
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

/** For rooms too large to visit: always takes the cheapest link, and then drops the links that were not needed. */
export function greedyChain(
  valued: Valued,
  set: Mask,
  room: Mask,
  mayMeet?: MayMeet,
): { chain: MaskedChain; cost: number } {
  const links = waysInto(valued, room).flatMap(({ all, ways }) => ways.map((way) => ({ ...way, all })));
  const usable = links.filter(({ all }) => all !== set && (mayMeet?.(all) ?? true)).sort((a, b) => a.cost - b.cost);
  const taken: { link: (typeof links)[number]; fresh: Mask }[] = [];
  for (let held = 0; !isWithin(set, held); held |= taken.at(-1)!.fresh) {
    const link = usable.find(({ given, all }) => isWithin(given, held) && !isWithin(all, held));
    if (!link) return { chain: { set, links: [] }, cost: Number.POSITIVE_INFINITY };
    taken.push({ link, fresh: link.all & ~held });
  }
  let needed = set;
  const kept = taken.reverse().flatMap(({ link, fresh }) => {
    if ((fresh & needed) === 0) return [];
    needed |= link.given;
    return [link];
  });
  return { chain: { set, links: kept.reverse() }, cost: kept.reduce((sum, { cost }) => sum + cost, 0) };
}
