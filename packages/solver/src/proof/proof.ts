import { type Fraction, fraction, isSubset, membersOf, singleton, sizeOf, type VertexSet } from "#hypergraph";
import type { Part } from "../problem/part.js";

/** The quantity h(set) + plus, with `plus` in units. */
export interface Term {
  readonly set: VertexSet;
  readonly plus: number;
}

/** h(all) − h(given). */
export interface Link {
  readonly given: VertexSet;
  readonly all: VertexSet;
}

/**
 * The Shannon inequality h(set) ≤ the sum of the links. Each link is given only what those before it hold, and together
 * they hold the set. Monotonicity is a chain of one link, and submodularity a chain of two.
 */
export interface Chain {
  readonly set: VertexSet;
  readonly links: readonly Link[];
}

/** Something taken a whole number of times. */
export type Times<Item> = readonly [times: number, item: Item];

/** Chains that add up to: a sum of terms ≤ a sum of statistics. Statistics go by their position in the part. */
export interface Derivation {
  readonly terms: readonly Times<Term>[];
  readonly statistics: readonly Times<number>[];
  readonly chains: readonly Times<Chain>[];
}

/** A derivation that was checked exactly: the least of its terms is at most `value`. */
export interface Proof extends Derivation {
  readonly value: Fraction;
}

/** Adds the derivation up in whole numbers. Undefined if it proves nothing. */
export function checked(part: Part, derivation: Derivation): Proof | undefined {
  const balance = new Map<VertexSet, number>();
  const add = (set: VertexSet, times: number) => balance.set(set, (balance.get(set) ?? 0) + times);
  let [count, total] = [0, 0n];
  for (const [times, { set, plus }] of derivation.terms) {
    add(set, -times);
    count += times;
    total += BigInt(times) * BigInt(plus);
  }
  for (const [times, position] of derivation.statistics) {
    const { given, all, high } = part.statistics[position]!;
    add(all, times);
    add(given, -times);
    total += BigInt(times) * BigInt(high);
  }
  for (const [times, { set, links }] of derivation.chains) {
    add(set, times);
    for (const { given, all } of links) {
      add(all, -times);
      add(given, times);
    }
  }
  if (count === 0 || [...balance].some(([set, left]) => set !== 0n && left < 0)) return undefined;
  return { ...derivation, value: fraction(total, BigInt(count) * BigInt(part.unit)) };
}

/** Bounds a part's bag by one chain of statistics, chosen greedily. The bag must have a bound. */
export function greedyProof(part: Part): Proof | undefined {
  const chosen: number[] = [];
  for (let reached = 0n; !isSubset(part.inside, reached); reached |= part.statistics[chosen.at(-1)!]!.all) {
    let [best, least] = [-1, Number.POSITIVE_INFINITY];
    for (const [position, { given, all, high }] of part.statistics.entries()) {
      if (!isSubset(given, reached) || isSubset(all, reached)) continue;
      const price = high / (sizeOf(all & part.inside & ~reached) + 1e-3);
      if (price < least) [best, least] = [position, price];
    }
    if (best < 0) return undefined;
    chosen.push(best);
  }
  return checked(part, {
    terms: [[1, { set: part.inside, plus: 0 }]],
    statistics: chosen.map((position) => [1, position]),
    chains: [[1, { set: part.inside, links: chosen.map((position) => part.statistics[position]!) }]],
  });
}

/** Shearer's lemma spelt out, for sizes that cover each variable of the bag `count` times. */
export function coverProof(part: Part, sizes: readonly Times<number>[], count: number): Proof | undefined {
  const chains: Times<Chain>[] = [];
  let before = 0n;
  for (const vertex of membersOf(part.inside)) {
    const upTo = before | singleton(vertex);
    let surplus = -count;
    for (const [times, position] of sizes) {
      const { all } = part.statistics[position]!;
      if ((all & singleton(vertex)) === 0n) continue;
      surplus += times;
      const links = [
        { given: 0n, all: before },
        { given: all & before, all: all & upTo },
      ];
      if (!isSubset(before, all)) chains.push([times, { set: upTo, links }]);
    }
    if (surplus < 0) return undefined;
    if (surplus > 0 && before !== 0n) chains.push([surplus, { set: before, links: [{ given: 0n, all: upTo }] }]);
    before = upTo;
  }
  for (const [times, position] of sizes) {
    const { all } = part.statistics[position]!;
    if (!isSubset(all, before)) chains.push([times, { set: all & before, links: [{ given: 0n, all }] }]);
  }
  return checked(part, { terms: [[count, { set: part.inside, plus: 0 }]], statistics: sizes, chains });
}

/** Whether each use of submodularity has one of its two sets inside a statistic, so that it holds for #subw too. */
export function isLocal({ statistics }: Part, { chains }: Derivation): boolean {
  const isGuarded = (link: Link) => statistics.some(({ all }) => isSubset(link.all, all));
  return chains.every(([, { links }]) => links.slice(1).every(isGuarded));
}
