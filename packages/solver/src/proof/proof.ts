import { type Fraction, fraction, isSubset, membersOf, singleton, sizeOf, type VertexSet } from "#hypergraph";
import { linksOfMoment, type PlacedMoment } from "../problem/moments.js";
import type { Part } from "../problem/part.js";

/** The quantity h(set) + plus, with `plus` in units. */
export interface ProofTerm {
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
  readonly terms: readonly Times<ProofTerm>[];
  readonly statistics: readonly Times<number>[];
  readonly moments?: readonly Times<PlacedMoment<number>>[];
  readonly chains: readonly Times<Chain>[];
}

/** A derivation that was checked exactly: the least of its terms is at most `value`. */
export interface Proof extends Derivation {
  readonly value: Fraction;
}

/** Adds the derivation up in whole numbers. Undefined if it proves nothing. */
export function checked(part: Part, derivation: Derivation): Proof | undefined {
  const { count, total, shortfalls } = sumOf(part, derivation);
  if (count === 0 || shortfalls.length > 0) return undefined;
  return { ...derivation, value: fraction(total, BigInt(count) * BigInt(part.unit)) };
}

/** For multipliers that were rounded: statistics pay for the trifles by which the sum falls short. */
export function repaired(part: Part, derivation: Derivation): Proof | undefined {
  const [statistics, chains] = [new Map<number, number>(), [...derivation.chains]];
  const use = ([times, position]: Times<number>) => statistics.set(position, (statistics.get(position) ?? 0) + times);
  derivation.statistics.forEach(use);
  for (const [times, set] of sumOf(part, derivation).shortfalls) {
    const chosen = greedyChain(part, set);
    if (!chosen) return undefined;
    for (const position of chosen) use([times, position]);
    chains.push([times, { set, links: chosen.map((position) => part.statistics[position]!) }]);
  }
  return checked(part, {
    ...derivation,
    statistics: [...statistics].map(([position, times]) => [times, position]),
    chains,
  });
}

/** `shortfalls` are the sets whose h is used more often than it is supplied. */
function sumOf(part: Part, derivation: Derivation) {
  const balance = new Map<VertexSet, number>();
  const add = (times: number, all: VertexSet, given = 0n) => {
    balance.set(all, (balance.get(all) ?? 0) + times);
    balance.set(given, (balance.get(given) ?? 0) - times);
  };
  let [count, total] = [0, 0n];
  for (const [times, { set, plus }] of derivation.terms) {
    add(-times, set);
    count += times;
    total += BigInt(times) * BigInt(plus);
  }
  for (const [times, position] of derivation.statistics) {
    const { given, all, high } = part.statistics[position]!;
    add(times, all, given);
    total += BigInt(times) * BigInt(high);
  }
  for (const [times, placed] of derivation.moments ?? []) {
    for (const link of linksOfMoment(placed)) add(times * link.times, BigInt(link.all), BigInt(link.given));
    total += BigInt(times * placed.moment.weights[0]) * BigInt(placed.moment.high);
  }
  for (const [times, { set, links }] of derivation.chains) {
    add(times, set);
    for (const { given, all } of links) add(-times, all, given);
  }
  const shortfalls = [...balance].flatMap(([set, left]): Times<VertexSet>[] =>
    set !== 0n && left < 0 ? [[-left, set]] : [],
  );
  return { count, total, shortfalls };
}

/** Bounds a part's bag by one chain of statistics. The bag must have a bound. */
export function greedyProof(part: Part): Proof | undefined {
  const chosen = greedyChain(part, part.inside);
  if (!chosen) return undefined;
  return checked(part, {
    terms: [[1, { set: part.inside, plus: 0 }]],
    statistics: chosen.map((position) => [1, position]),
    chains: [[1, { set: part.inside, links: chosen.map((position) => part.statistics[position]!) }]],
  });
}

/** The positions of statistics that reach the set one after another, each the cheapest for what it adds. */
function greedyChain({ statistics }: Part, set: VertexSet): number[] | undefined {
  const chosen: number[] = [];
  for (let reached = 0n; !isSubset(set, reached); reached |= statistics[chosen.at(-1)!]!.all) {
    let [best, least] = [-1, Number.POSITIVE_INFINITY];
    for (const [position, { given, all, high }] of statistics.entries()) {
      if (!isSubset(given, reached) || isSubset(all, reached)) continue;
      const price = high / (sizeOf(all & set & ~reached) + 1e-3);
      if (price < least) [best, least] = [position, price];
    }
    if (best < 0) return undefined;
    chosen.push(best);
  }
  return chosen;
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
