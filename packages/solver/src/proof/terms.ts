import type { Permutation } from "#hypergraph";
import { countOf, isWithin, type Mask, type MaskedPart, permuted } from "../problem/masks.js";
import type { MaskedTerm } from "./normal-program.js";

/** A term that the search may assume to be above its target. There is one object for each, numbered from 0. */
export interface ShannonTerm extends MaskedTerm {
  readonly id: number;
}

/** The terms of one part, and how they bound one another. */
export class Terms {
  readonly all: ShannonTerm[] = [];
  private readonly byPlus = new Map<number, Map<Mask, ShannonTerm>>();
  private readonly images: ShannonTerm[][] = [];
  private readonly boundedBags: number[][] = [];
  private readonly covers = new Map<Mask, number>([[0, 0]]);
  private readonly leastPerVariable: number;
  /** The statistics that are given nothing, with their bounds in units. A `plus` cannot follow a bound that varies. */
  readonly sizes: readonly { readonly all: Mask; readonly high: number }[];

  constructor(
    { part }: MaskedPart,
    private readonly bags: readonly Mask[],
    readonly symmetries: readonly Permutation[],
  ) {
    this.sizes = part.statistics.flatMap(({ given, all, high, slope }) =>
      given === 0n && !slope ? [{ all: Number(all), high }] : [],
    );
    this.leastPerVariable = Math.min(...this.sizes.map(({ all, high }) => high / countOf(all)));
  }

  of(set: Mask, plus: number): ShannonTerm {
    const terms = this.byPlus.get(plus) ?? this.byPlus.set(plus, new Map()).get(plus)!;
    let term = terms.get(set);
    if (!term) {
      term = { set, plus, id: this.all.length };
      terms.set(set, term);
      this.all.push(term);
    }
    return term;
  }

  /** Whether `term` ≤ `bound` for every polymatroid, because sizes pay for the variables that `bound` lacks. */
  isBoundedBy(term: MaskedTerm, bound: MaskedTerm): boolean {
    if (term.plus > bound.plus) return false;
    return isWithin(term.set, bound.set) || this.coverOf(term.set & ~bound.set) <= bound.plus - term.plus;
  }

  /** The positions of the bags that a term bounds. */
  bagsUnder(term: ShannonTerm): readonly number[] {
    const known = this.boundedBags[term.id];
    if (known) return known;
    const { bags, leastPerVariable } = this;
    const found: number[] = [];
    for (let bag = 0; bag < bags.length; bag++) {
      const lacking = bags[bag]! & ~term.set;
      // Counting settles most bags, and is far quicker than covering.
      if (
        lacking === 0 ||
        (countOf(lacking) * leastPerVariable <= term.plus + 0.5 && this.coverOf(lacking) <= term.plus)
      )
        found.push(bag);
    }
    this.boundedBags[term.id] = found;
    return found;
  }

  /** What each symmetry makes of a term. */
  imagesOf(term: ShannonTerm): readonly ShannonTerm[] {
    this.images[term.id] ??= this.symmetries.map((symmetry) => this.of(permuted(term.set, symmetry), term.plus));
    return this.images[term.id]!;
  }

  /** The least sum of sizes that holds the set. */
  private coverOf(set: Mask): number {
    let least = this.covers.get(set);
    if (least !== undefined) return least;
    least = Number.POSITIVE_INFINITY;
    for (const { all, high } of this.sizes) {
      if (all & set & -set && high < least) least = Math.min(least, high + this.coverOf(set & ~all));
    }
    this.covers.set(set, least);
    return least;
  }
}
