import type { Mask } from "../problem/masks.js";
import { type MaskedChain, type Point, VIOLATED } from "./chains.js";

/** A chain, with the numbers of the two sets of each link. */
interface Pooled {
  readonly chain: MaskedChain;
  readonly numbers: Int32Array;
}

const MOST_FOR_ONE_SET = 60;

/** The chains that earlier programs needed. Nodes of a search need much the same, and looking here is far quicker than searching. */
export class ChainPool {
  private readonly numbers = new Map<Mask, number>();
  /** By the number of the set that they bound, the one that was last of use at the end. */
  private readonly chains: Pooled[][] = [];
  private values = new Float64Array(0);

  add(chains: readonly MaskedChain[]): void {
    for (const chain of chains) {
      const numbers = Int32Array.from(
        chain.links.flatMap(({ given, all }) => [this.numberOf(given), this.numberOf(all)]),
      );
      const pooled = this.chains[this.numberOf(chain.set)]!;
      if (pooled.push({ chain, numbers }) > MOST_FOR_ONE_SET) pooled.shift();
    }
  }

  /** For each set that a chain between the point's sets reaches below its value, the cheapest. */
  violatedAt(point: Point): MaskedChain[] {
    const numbers = point.sets.map((set) => this.numberOf(set));
    if (this.values.length < this.chains.length)
      this.values = new Float64Array(2 * this.chains.length).fill(Number.NaN);
    const { values } = this;
    for (const [at, number] of numbers.entries()) values[number] = point.values[at]!;
    const violated: MaskedChain[] = [];
    for (const number of numbers) {
      const pooled = this.chains[number]!;
      let [best, least] = [-1, Math.min(point.limit, values[number]!) - VIOLATED];
      for (let at = 0; at < pooled.length; at++) {
        const links = pooled[at]!.numbers;
        let cost = 0;
        // A set that the point lacks makes the cost NaN, which is below nothing.
        for (let link = 0; link < links.length && cost < least; link += 2)
          cost += values[links[link + 1]!]! - values[links[link]!]!;
        if (cost < least) [best, least] = [at, cost];
      }
      if (best < 0) continue;
      violated.push(pooled[best]!.chain);
      pooled.push(...pooled.splice(best, 1));
    }
    for (const number of numbers) values[number] = Number.NaN;
    return violated;
  }

  private numberOf(set: Mask): number {
    const known = this.numbers.get(set);
    if (known !== undefined) return known;
    this.numbers.set(set, this.chains.length);
    return this.chains.push([]) - 1;
  }
}
