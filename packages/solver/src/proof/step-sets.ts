import { TOLERANCE } from "../lp/program.js";
import { bitsOf, indexOfBit, type Mask, type MaskedPart } from "../problem/masks.js";
import { type Weighted, weightMet, weightsMet } from "./weighted-sets.js";

const MOST_LISTED = 70_000;
/** Local search is slow, so it stops at a few profitable sets. */
const ENOUGH_FOUND = 4;

function charges(step: Mask, { given, all }: { given: Mask; all: Mask }): boolean {
  return (step & all) !== 0 && (step & given) === 0;
}

/** The sets whose steps a worst normal polymatroid may need. */
export class StepSets {
  /** All of them, unless there are too many. */
  private readonly listed: Int32Array | undefined;
  private readonly costs: Float64Array;
  private readonly dependencies: MaskedPart["statistics"];

  constructor(private readonly part: MaskedPart) {
    this.dependencies = part.statistics.filter(({ bound }) => bound === 0);
    const listed = this.connectedSets()?.filter((set) => this.isAllowed(set) && !this.growsForFree(set));
    this.listed = listed && Int32Array.from(listed);
    this.costs = new Float64Array(listed?.length ?? 0);
  }

  /** A few to begin with. */
  seeds(): Mask[] {
    const { everything, statistics } = this.part;
    const sets = [everything, ...bitsOf(everything), ...statistics.map(({ all }) => all)];
    return [...new Set(sets.map((set) => this.mended(set, true)))].filter((set) => set !== 0);
  }

  /**
   * Up to `most` sets that gain more than they cost, best first. A set pays each price that it meets, and a gain is a
   * negative price. Without a list, sets are found by local search.
   */
  profitable(prices: readonly Weighted[], starts: readonly Weighted[], most: number): Mask[] {
    let { listed: sets, costs } = this;
    if (!sets) {
      const found = new Set<Mask>();
      for (const start of [...starts.map(({ set }) => set), ...this.seeds()]) {
        const set = this.descend(start, (each) => weightMet(prices, each));
        if (weightMet(prices, set) < -10 * TOLERANCE && found.add(set).size >= ENOUGH_FOUND) break;
      }
      sets = Int32Array.from(found);
      costs = new Float64Array(sets.length);
    }
    weightsMet(prices, sets, costs);
    const best: number[] = [];
    for (let at = 0, limit = -10 * TOLERANCE; at < costs.length; at++) {
      if (costs[at]! >= limit) continue;
      let rank = Math.min(best.length, most - 1);
      for (; rank > 0 && costs[best[rank - 1]!]! > costs[at]!; rank--) best[rank] = best[rank - 1]!;
      best[rank] = at;
      if (best.length === most) limit = costs[best[most - 1]!]!;
    }
    return best.map((at) => sets[at]!);
  }

  /** Flips one variable at a time, the best that was not just flipped, and keeps the best set on the way. */
  private descend(start: Mask, costOf: (set: Mask) => number): Mask {
    const bits = bitsOf(this.part.everything);
    let [current, best, least, flipped] = [start, start, costOf(start), 0];
    for (let moves = 0; moves < bits.length; moves++) {
      let [next, nextCost, nextBit] = [0, Number.POSITIVE_INFINITY, 0];
      for (const bit of bits) {
        const set = bit & flipped ? 0 : this.mended(current ^ bit, (current & bit) === 0);
        const cost = set === 0 ? Number.POSITIVE_INFINITY : costOf(set);
        if (cost < nextCost) [next, nextCost, nextBit] = [set, cost, bit];
      }
      if (next === 0) break;
      [current, flipped] = [next, flipped | nextBit];
      if (nextCost < least - TOLERANCE) [best, least, flipped] = [next, nextCost, nextBit];
    }
    return best;
  }

  /** Makes a set respect the functional dependencies, by adding determinants or by dropping what they determine. */
  private mended(set: Mask, byAdding: boolean): Mask {
    const broken = this.dependencies.find((dependency) => charges(set, dependency));
    if (!broken) return set;
    if (byAdding && broken.given !== 0) return this.mended(set | (broken.given & -broken.given), true);
    return this.mended(set & ~broken.all, false);
  }

  private isAllowed(set: Mask): boolean {
    return !this.dependencies.some((dependency) => charges(set, dependency));
  }

  /** Whether one more variable would cost nothing. The larger step is then at least as good. */
  private growsForFree(set: Mask): boolean {
    let costly = set;
    for (const { given, all } of this.part.statistics) if ((all & set) === 0) costly |= all ^ given;
    for (const { all } of this.part.moments) if ((all & set) === 0) costly |= all;
    return costly !== this.part.everything;
  }

  /** A step whose set falls apart costs what its components cost together, and gains no more. */
  private connectedSets(): Mask[] | undefined {
    const bits = bitsOf(this.part.everything);
    const near = bits.map((bit) =>
      this.part.statistics.reduce((union, { all }) => (all & bit ? union | all : union), 0),
    );
    const sets: Mask[] = [];
    const grow = (set: Mask, frontier: Mask, barred: Mask): void => {
      for (let rest = frontier, seen = barred; rest !== 0 && sets.length <= MOST_LISTED; rest &= rest - 1) {
        const bit = rest & -rest;
        seen |= bit;
        sets.push(set | bit);
        grow(set | bit, ((set === 0 ? 0 : rest) | near[indexOfBit(bit)]!) & ~seen, seen);
      }
    };
    grow(0, this.part.everything, 0);
    return sets.length > MOST_LISTED ? undefined : sets;
  }
}
