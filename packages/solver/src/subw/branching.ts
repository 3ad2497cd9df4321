import type { PieceSpace } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { countOf, type Mask } from "../problem/masks.js";
import type { Term, Terms } from "../proof/terms.js";

/** A decomposition, and terms that bound those of its bags that are still open. One of them is above the target. */
export interface Split {
  readonly bags: readonly number[];
  readonly cases: readonly Term[];
}

const SEEDS_TRIED = 12;
const SLOPE = 0.5;

/** Chooses how to split a node of the search. */
export class Brancher {
  private readonly seeds: Term[];
  /** The choices of all blocks in one array: bag, count of blocks below, those blocks. */
  private readonly choices: Int32Array;
  private readonly ends: Int32Array;
  private readonly totals: Float64Array;
  private readonly chosen: Int32Array;

  constructor(
    { blocks }: PieceSpace,
    private readonly bags: readonly Mask[],
    private readonly terms: Terms,
    private readonly unit: number,
    ceiling: number,
  ) {
    const flat: number[] = [];
    this.ends = Int32Array.from(blocks, ({ choices }) => {
      for (const { bag, below } of choices) flat.push(bag, below.length, ...below);
      return flat.length;
    });
    this.choices = Int32Array.from(flat);
    this.totals = new Float64Array(blocks.length);
    this.chosen = new Int32Array(blocks.length);

    // What is left of a bag without one or two atoms often bounds many bags at once.
    const lessOneAtom = (from: Iterable<Term>) => {
      const found = new Set<Term>();
      for (const { set, plus } of from) {
        for (const { all, high } of terms.sizes) {
          if (countOf(all & set) > 1 && plus + high < ceiling * unit) found.add(terms.of(set & ~all, plus + high));
        }
      }
      return [...found];
    };
    const once = lessOneAtom(bags.map((bag) => terms.of(bag, 0)));
    this.seeds = [...new Set([...once, ...lessOneAtom(once)])].filter((seed) => terms.bagsUnder(seed).length > 1);
  }

  /** The least, over decompositions, of the largest value of a bag. */
  widthUnder(values: Float64Array): number {
    const { choices, ends, totals } = this;
    for (let block = 0, at = 0; block < ends.length; block++) {
      let least = Number.POSITIVE_INFINITY;
      while (at < ends[block]!) {
        let width = values[choices[at++]!]!;
        for (let left = choices[at++]!; left > 0; left--) width = Math.max(width, totals[choices[at++]!]!);
        if (width < least) least = width;
      }
      totals[block] = least;
    }
    return totals.at(-1)!;
  }

  /** Every case is within the target under `h`, so each cuts `h` off. Undefined if no decomposition allows that. */
  split(h: (set: Mask) => number, values: Float64Array, closed: readonly unknown[], target: number): Split | undefined {
    const priceOf = (value: number) =>
      value > target + TOLERANCE ? Number.POSITIVE_INFINITY : 1 + (SLOPE * value) / (target + TOLERANCE);
    const termPrice = ({ set, plus }: Term) => priceOf(h(set) + plus / this.unit);
    const prices = values.map((value, bag) => (closed[bag] ? 0 : priceOf(value)));
    let total = this.cheapest(prices);
    if (total === Number.POSITIVE_INFINITY) return undefined;

    const cases: Term[] = [];
    let seeds = total < 2 ? [] : this.seeds;
    for (const lowered = new Float64Array(prices.length); total >= 2; ) {
      const covering = this.covering(seeds, prices, (seed) => termPrice(seed) < Number.POSITIVE_INFINITY);
      let [best, least]: [Term | undefined, number] = [undefined, total - TOLERANCE];
      for (const seed of covering.slice(0, SEEDS_TRIED)) {
        lowered.set(prices);
        for (const bag of this.terms.bagsUnder(seed)) lowered[bag] = 0;
        const withSeed = this.cheapest(lowered) + termPrice(seed);
        if (withSeed < least) [best, least] = [seed, withSeed];
      }
      if (!best) break;
      cases.push(best);
      for (const bag of this.terms.bagsUnder(best)) prices[bag] = 0;
      [total, seeds] = [least - termPrice(best), covering];
    }
    this.cheapest(prices);
    const bags = this.chosenBags();
    const open = bags.filter((bag) => prices[bag]! > 0).map((bag) => this.bags[bag]!);
    cases.push(...open.map((set) => this.terms.of(set, 0)));
    return { bags, cases: cases.sort((a, b) => termPrice(b) - termPrice(a)) };
  }

  /** The usable seeds that bound several open bags, those with the most first. */
  private covering(seeds: readonly Term[], prices: Float64Array, isUsable: (seed: Term) => boolean): Term[] {
    const byCount: Term[][] = [];
    for (const seed of seeds) {
      let open = 0;
      for (const bag of this.terms.bagsUnder(seed)) if (prices[bag]! > 0) open++;
      while (byCount.length <= open) byCount.push([]);
      if (open > 1 && isUsable(seed)) byCount[open]!.push(seed);
    }
    return ([] as Term[]).concat(...byCount.reverse());
  }

  /** The least, over decompositions, of the sum of its bags' prices. */
  private cheapest(prices: Float64Array): number {
    const { choices, ends, totals, chosen } = this;
    for (let block = 0, at = 0; block < ends.length; block++) {
      let least = Number.POSITIVE_INFINITY;
      while (at < ends[block]!) {
        const start = at;
        let total = prices[choices[at++]!]!;
        for (let left = choices[at++]!; left > 0; left--) total += totals[choices[at++]!]!;
        if (total >= least) continue;
        least = total;
        chosen[block] = start;
      }
      totals[block] = least;
    }
    return totals.at(-1)!;
  }

  /** The bags behind the last answer of `cheapest`. */
  private chosenBags(): number[] {
    const starts = [this.chosen.at(-1)!];
    for (const start of starts) {
      for (const block of this.choices.subarray(start + 2, start + 2 + this.choices[start + 1]!))
        starts.push(this.chosen[block]!);
    }
    return starts.map((start) => this.choices[start]!);
  }
}
