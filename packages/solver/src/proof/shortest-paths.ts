import { countOf, type Mask } from "../problem/masks.js";

/** From any set that holds `given`, it adds `all`. */
export interface PricedLink {
  readonly given: Mask;
  readonly all: Mask;
  readonly cost: number;
}

/** For each set: the cost of a path to it, and the last link of that path with the set before it. */
export interface Paths {
  readonly costs: Float64Array;
  /** The least cost of reaching it or a superset. */
  readonly least: Float64Array;
  readonly before: Int32Array;
  readonly via: Int32Array;
}

let paths: Paths | undefined;

/** Over all subsets, up to the limit. The links come cheapest first. The next call writes over the result. */
export function shortestPaths(
  links: readonly PricedLink[],
  everything: Mask,
  limit: number,
  mayMeet?: (meet: Mask) => boolean,
): Paths {
  const size = everything + 1;
  if (paths?.costs.length !== size)
    paths = {
      costs: new Float64Array(size),
      least: new Float64Array(size),
      before: new Int32Array(size),
      via: new Int32Array(size),
    };
  const { costs } = paths;
  costs.fill(limit);
  costs[0] = 0;
  const table = new LinkTable(links, countOf(everything));
  for (let held = 0; held < size; held++) {
    if (costs[held]! < limit && (mayMeet || !isDominated(costs, held))) table.extend(paths, held, limit, mayMeet);
  }
  paths.least.set(costs);
  spreadToSubsets(paths.least);
  return paths;
}

/** The links as bits, 32 to a word, looked up by the two halves of a set. */
class LinkTable {
  private readonly prices: Float64Array;
  private readonly alls: Int32Array;
  private readonly half: number;
  private readonly words: number;
  private readonly low: Int32Array;
  private readonly high: Int32Array;

  constructor(links: readonly PricedLink[], count: number) {
    this.prices = new Float64Array(links.map(({ cost }) => cost));
    this.alls = new Int32Array(links.map(({ all }) => all));
    this.half = count >> 1;
    this.words = Math.ceil(links.length / 32);
    this.low = usableLinks(links, 0, this.half);
    this.high = usableLinks(links, this.half, count - this.half);
  }

  /** Where their order is free, links are taken cheapest first, and one that costs nothing before any other. */
  extend({ costs, before, via }: Paths, held: Mask, limit: number, mayMeet?: (meet: Mask) => boolean): void {
    const { prices, alls, half, words, low, high } = this;
    const cost = costs[held]!;
    const last = held === 0 || mayMeet ? 0 : via[held]!;
    const lows = 2 * words * (held & ((1 << half) - 1));
    const highs = 2 * words * (held >> half);
    const earlierLows = 2 * words * (before[held]! & ((1 << half) - 1));
    const earlierHighs = 2 * words * (before[held]! >> half);
    for (let word = 0; word < words && cost + prices[32 * word]! < limit; word++) {
      let usable = low[lows + word]! & high[highs + word]! & ~(low[lows + words + word]! & high[highs + words + word]!);
      const cheaper = word < last >> 5 ? -1 : word === last >> 5 ? ~(-1 << last) : 0;
      usable &= ~(cheaper & low[earlierLows + word]! & high[earlierHighs + word]!);
      for (; usable !== 0; usable &= usable - 1) {
        const link = 32 * word + 31 - Math.clz32(usable & -usable);
        const total = cost + prices[link]!;
        if (total >= limit) return;
        const grown = held | alls[link]!;
        if (total < costs[grown]! - 1e-12 && (!mayMeet || mayMeet(held & alls[link]!))) {
          costs[grown] = total;
          before[grown] = held;
          via[grown] = link;
        }
        if (total < cost + 1e-12 && !mayMeet) return;
      }
    }
  }
}

/**
 * For each setting of some of the variables, two rows with a bit for each link: whether it holds what the link is given
 * of them, and whether it holds all that the link has of them.
 */
function usableLinks(links: readonly PricedLink[], first: number, count: number): Int32Array {
  const words = Math.ceil(links.length / 32);
  const [stride, every] = [2 * words, (1 << count) - 1];
  const table = new Int32Array(stride << count);
  for (let link = 0; link < links.length; link++) {
    table[stride * ((links[link]!.given >> first) & every) + (link >> 5)]! |= 1 << link;
    table[stride * ((links[link]!.all >> first) & every) + words + (link >> 5)]! |= 1 << link;
  }
  for (let bit = 1; bit <= every; bit <<= 1) {
    for (let set = bit; set <= every; set = (set + 1) | bit) {
      for (let at = stride * set; at < stride * (set + 1); at++) table[at]! |= table[at - stride * bit]!;
    }
  }
  return table;
}

/** Whether a set with one more variable is known to cost no more. */
function isDominated(costs: Float64Array, set: number): boolean {
  for (let rest = (costs.length - 1) ^ set; rest !== 0; rest &= rest - 1) {
    if (costs[set | (rest & -rest)]! <= costs[set]!) return true;
  }
  return false;
}

/** A path to a set is a path to its subsets too. The least of two is found without a branch, which would be a poor guess. */
function spreadToSubsets(costs: Float64Array): void {
  for (let bit = 1; bit < costs.length; bit <<= 1) {
    for (let start = 0; start < costs.length; start += 2 * bit) {
      for (let set = start; set < start + bit; set++) {
        const own = costs[set]!;
        const gain = own - costs[set + bit]!;
        costs[set] = own - 0.5 * (gain + Math.abs(gain));
      }
    }
  }
}

/** The set at which the cheapest path to this set or a superset ends. */
export function endOfPath({ costs, least }: Paths, set: Mask): Mask {
  let end = set;
  while (costs[end]! > least[end]! + 1e-12) {
    let best = 0;
    for (let rest = (costs.length - 1) ^ end; rest !== 0; rest &= rest - 1) {
      const larger = end | (rest & -rest);
      if (best === 0 || least[larger]! < least[best]!) best = larger;
    }
    end = best;
  }
  return end;
}
