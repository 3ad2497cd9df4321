import type { PieceSpace } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { countOf, type Mask } from "../problem/masks.js";
import type { ShannonTerm, Terms } from "../proof/terms.js";

/** A decomposition. Its cases are terms that bound those of its bags that are still open. One of them is above the target. */
export interface Split {
  readonly bags: readonly number[];
  /** The case to try first. Once it is refuted, there may be a better split. Undefined if no bag is open. */
  readonly easiest?: ShannonTerm;
}

/** A term that bounds several bags, and so may stand for them all as one case. */
interface Seed {
  readonly at: number;
  readonly price: number;
  readonly bags: readonly number[];
  gain: number;
}

const SEEDS_TRIED = 24;
/** How many easy cases one at the target is worth. */
const DEAREST = 15;

/** Chooses how to split a node of the search. */
export class Brancher {
  /** The terms that may be cases: the bags, and then the seeds. Arrays of values follow this order. */
  readonly candidates: readonly ShannonTerm[];
  private readonly positions: ReadonlyMap<ShannonTerm, number>;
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
    const lessOneAtom = (from: Iterable<ShannonTerm>) => {
      const found = new Set<ShannonTerm>();
      for (const { set, plus } of from) {
        for (const { all, high } of terms.sizes) {
          if (countOf(all & set) > 1 && plus + high < ceiling * unit) found.add(terms.of(set & ~all, plus + high));
        }
      }
      return [...found];
    };
    const whole = bags.map((bag) => terms.of(bag, 0));
    const once = lessOneAtom(whole);
    const seeds = [...new Set([...once, ...lessOneAtom(once)])].filter((seed) => terms.bagsUnder(seed).length > 1);
    this.candidates = [...whole, ...seeds];
    this.positions = new Map(this.candidates.map((term, at) => [term, at]));
  }

  positionOf(candidate: ShannonTerm): number {
    return this.positions.get(candidate)!;
  }

  valuesUnder(h: (set: Mask) => number): Float64Array {
    const values = new Float64Array(this.candidates.length);
    for (let at = 0; at < values.length; at++)
      values[at] = h(this.candidates[at]!.set) + this.candidates[at]!.plus / this.unit;
    return values;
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

  /** The bags of a decomposition whose largest value is least, of those bags the largest first. */
  narrowestUnder(values: Float64Array): number[] {
    const width = this.widthUnder(values);
    const prices = values
      .slice(0, this.bags.length)
      .map((value) => (value > width ? Number.POSITIVE_INFINITY : steep(value / (width + TOLERANCE))));
    this.cheapest(prices);
    return this.chosenBags().sort((a, b) => values[b]! - values[a]!);
  }

  /**
   * Every case is within the target by `values`, so each cuts that function off. Undefined if no decomposition allows
   * that. A case's price stands for the work of refuting it, which grows steeply as its `typical` value nears the target.
   */
  split(
    values: Float64Array,
    typical: ArrayLike<number>,
    closed: readonly unknown[],
    target: number,
  ): Split | undefined {
    const priceAt = (at: number) =>
      values[at]! > target + TOLERANCE ? Number.POSITIVE_INFINITY : steep(typical[at]! / (target + TOLERANCE));
    const prices = new Float64Array(this.bags.length);
    for (let bag = 0; bag < prices.length; bag++) if (!closed[bag]) prices[bag] = priceAt(bag);
    let total = this.cheapest(prices);
    if (total === Number.POSITIVE_INFINITY) return undefined;

    let seeds: Seed[] = [];
    for (let at = prices.length; at < this.candidates.length; at++) {
      const price = priceAt(at);
      if (price < total) seeds.push({ at, price, bags: this.terms.bagsUnder(this.candidates[at]!), gain: 0 });
    }
    const cases: { at: number; price: number }[] = [];
    for (const lowered = new Float64Array(prices.length); ; ) {
      seeds = mostUseful(seeds, prices, total);
      let [best, least]: [Seed | undefined, number] = [undefined, total - TOLERANCE];
      for (const seed of seeds.slice(0, SEEDS_TRIED)) {
        if (seed.price >= least) continue;
        lowered.set(prices);
        for (const bag of seed.bags) lowered[bag] = 0;
        const withSeed = this.cheapest(lowered) + seed.price;
        if (withSeed < least) [best, least] = [seed, withSeed];
      }
      if (!best) break;
      cases.push(best);
      for (const bag of best.bags) prices[bag] = 0;
      total = least - best.price;
    }
    this.cheapest(prices);
    const bags = this.chosenBags();
    for (const at of bags) if (prices[at]! > 0) cases.push({ at, price: prices[at]! });
    const [first] = cases.sort((a, b) => a.price - b.price);
    return { bags, easiest: first && this.candidates[first.at] };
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

function steep(share: number): number {
  const cube = share * share * share;
  return 1 + DEAREST * cube * cube * share;
}

/** The seeds that bound several open bags and cost less than `total`, those with the most bags for their price first. */
function mostUseful(seeds: readonly Seed[], prices: Float64Array, total: number): Seed[] {
  const useful = seeds.filter((seed) => {
    if (seed.price >= total) return false;
    let open = 0;
    for (const bag of seed.bags) if (prices[bag]! > 0) open++;
    seed.gain = open / seed.price;
    return open > 1;
  });
  return useful.sort((a, b) => b.gain - a.gain);
}
