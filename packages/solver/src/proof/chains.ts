import { isWithin, type Mask } from "../problem/masks.js";
import { endOfPath, type PricedLink, shortestPaths } from "./shortest-paths.js";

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
  /** Those of the subsets that lie in no other. */
  readonly largestSubsets: readonly (readonly number[])[];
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

/** They go up to the point's limit, and hold only until the next call. */
export function cheapestChains(point: Point, everything: Mask, mayMeet?: MayMeet): Chains {
  const links = linksOf(point, mayMeet !== undefined);
  const paths = shortestPaths(links, everything, point.limit, mayMeet);
  const { least, before, via } = paths;
  const chainTo = (set: Mask) => {
    const path: { given: Mask; all: Mask }[] = [];
    for (let held = endOfPath(paths, set); held !== 0; held = before[held]!) {
      const { given, all } = links[via[held]!]!;
      if (!mayMeet && path.at(-1)?.given === all) path.at(-1)!.given = given;
      else path.push({ given, all });
    }
    return { set, links: path.reverse() };
  };
  return { costs: least, chainTo };
}

/** Cheapest first. A link that passes over a set is as good as two that stop there, unless intersections are limited. */
function linksOf(point: Point, isLimited: boolean): PricedLink[] {
  const { sets, values, largestSubsets, limit } = point;
  const links: PricedLink[] = [];
  if (isLimited)
    for (const { all, ways } of waysInto(point)) links.push(...ways.map(({ given, cost }) => ({ given, all, cost })));
  for (let at = 1; at < sets.length && !isLimited; at++) {
    for (const subset of largestSubsets[at]!) {
      if (values[subset]! < limit)
        links.push({ given: sets[subset]!, all: sets[at]!, cost: Math.max(0, values[at]! - values[subset]!) });
    }
  }
  return links.sort((a, b) => a.cost - b.cost);
}
