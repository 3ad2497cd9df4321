import type { Work } from "#hypergraph";
import { exactDual } from "../lp/exact.js";
import { rowOf, type Solution, TOLERANCE } from "../lp/program.js";
import { snap } from "../lp/snap.js";
import { solve } from "../lp/solve.js";
import { Tableau } from "../lp/tableau.js";
import { bitsOf, countOf, isWithin, type Mask, type MaskedPart } from "../problem/masks.js";
import { linksOfMoment, type Moment, type PlacedMoment, takeViolated } from "../problem/moments.js";
import type { MaskedChain, Valued } from "./chains.js";
import type { MaskedTerm } from "./normal-program.js";
import { checked, type Proof, repaired, type Times } from "./proof.js";

/** A proof, with the terms that it uses. */
export interface Proved<Term> {
  readonly proof: Proof;
  readonly core: readonly Term[];
}

type Link = MaskedChain["links"][number] & { readonly times?: number };

const LARGEST_ATOM_SPELT_OUT = 3;
const FINE_DENOMINATOR = 2 ** 36;

/**
 * The Shannon program over some of the sets and some of the inequalities. Column 0 is the least term. Column i is how
 * far h of the set at position i lies below a top that it never reaches. The tableau keeps columns low where it has
 * the choice, so values stay high, as a polymatroid's would: that takes several times fewer rounds than low values.
 */
export class Relaxation<Term extends MaskedTerm> {
  private readonly tableau: Tableau;
  private readonly top: number;
  private readonly sets: Mask[] = [0];
  private readonly positions = new Map<Mask, number>([[0, 0]]);
  private readonly subsets: number[][] = [[]];
  /** What each row says, by its position. */
  private readonly statistics = new Map<number, number>();
  private readonly moments = new Map<number, PlacedMoment<Mask>>();
  private readonly taken = new Set<Moment>();
  private readonly terms = new Map<number, Term>();
  private readonly chains = new Map<number, MaskedChain>();

  constructor(
    private readonly part: MaskedPart,
    goal: number,
  ) {
    this.top = 1 + goal + part.statistics.reduce((sum, { bound }) => sum + bound, 0);
    this.tableau = new Tableau(this.top);
    this.addSets(startingSets(part));
    for (const [position, statistic] of part.statistics.entries()) {
      this.statistics.set(this.addRow([statistic], [], statistic.bound), position);
    }
  }

  solve(): Work<Solution | undefined> {
    return this.tableau.solve();
  }

  has(set: Mask): boolean {
    return this.positions.has(set);
  }

  /** Gives whether one was new. */
  addSets(sets: readonly Mask[]): boolean {
    const before = this.sets.length;
    for (const set of sets) this.positionOf(set);
    return this.sets.length > before;
  }

  addTerm(term: Term): void {
    this.terms.set(this.addRow([], [{ given: 0, all: term.set }], term.plus / this.part.part.unit, 1), term);
  }

  addMoments(moments: readonly PlacedMoment<Mask>[]): void {
    for (const placed of moments) {
      const { weights, high } = placed.moment;
      this.taken.add(placed.moment);
      this.moments.set(this.addRow(linksOfMoment(placed), [], (weights[0] * high) / this.part.part.unit), placed);
    }
  }

  /** Gives whether there were any. */
  addViolatedMoments({ values }: Valued): boolean {
    const h = (set: Mask) => values[this.positionOf(set)]!;
    const violated = takeViolated(this.part.moments, this.part.part.unit, h, this.taken);
    this.addMoments(violated);
    return violated.length > 0;
  }

  /** Gives whether there were any. */
  addChains(chains: readonly MaskedChain[]): boolean {
    if (chains.length === 0) return false;
    if (this.tableau.cells > 3 * this.sets.length ** 2) this.tableau.dropSlackRows((row) => this.chains.has(row));
    for (const chain of chains) this.chains.set(this.addRow([{ given: 0, all: chain.set }], chain.links, 0), chain);
    return true;
  }

  valued({ primal }: Solution): Valued {
    const values = Float64Array.from(this.sets, (set, position) => (set === 0 ? 0 : this.top - primal[position]!));
    return { sets: this.sets, subsets: this.subsets, values };
  }

  /** The proof in the solution's multipliers: as fractions, or else rounded. Failing that, in another solver's. */
  *proved(solution: Solution): Work<Proved<Term> | undefined> {
    const { unit, denominator } = this.part.part;
    const read = (found: Solution) => {
      const dual = Array.from(found.dual() ?? []);
      const rounded = () => dual.map((multiplier) => Math.round(multiplier * FINE_DENOMINATOR));
      const solved = () => (unit === denominator ? exactDual(this.tableau.program, dual)?.numerators : undefined);
      return (
        this.readProof(found, snap(dual)?.numerators, checked) ??
        this.readProof(found, solved(), checked) ??
        this.readProof(found, rounded(), repaired)
      );
    };
    return read(solution) ?? (yield* solve(this.tableau.program, read));
  }

  private readProof(
    solution: Solution,
    multipliers: readonly number[] | undefined,
    sum: typeof checked,
  ): Proved<Term> | undefined {
    if (!multipliers) return undefined;
    const used = <Item>(rows: Map<number, Item>) =>
      [...rows].flatMap(([row, item]): Times<Item>[] => (multipliers[row]! > 0 ? [[multipliers[row]!, item]] : []));
    const widened = ({ given, all }: Link) => ({ given: BigInt(given), all: BigInt(all) });
    const terms = used(this.terms);
    const proof = sum(this.part.part, {
      terms: terms.map(([times, { set, plus }]) => [times, { set: BigInt(set), plus }]),
      statistics: used(this.statistics),
      moments: used(this.moments),
      chains: used(this.chains).map(([times, { set, links }]) => [
        times,
        { set: BigInt(set), links: links.map(widened) },
      ]),
    });
    if (!proof || Number(proof.value) > solution.value + 100 * TOLERANCE) return undefined;
    return { proof, core: terms.map(([, term]) => term) };
  }

  /** Adds: so many least terms + the left links ≤ the right links + the constant. */
  private addRow(left: readonly Link[], right: readonly Link[], constant: number, leastTerms = 0): number {
    const entries: [column: number, coefficient: number][] = [[0, leastTerms]];
    let tops = 0;
    const add = (set: Mask, sign: number) => {
      if (set === 0) return;
      entries.push([this.positionOf(set), -sign]);
      tops += sign;
    };
    for (const link of [...left, ...right.map(({ given, all }): Link => ({ given: all, all: given }))]) {
      add(link.all, link.times ?? 1);
      add(link.given, -(link.times ?? 1));
    }
    return this.tableau.addRow(rowOf(entries, constant - tops * this.top));
  }

  private positionOf(set: Mask): number {
    const known = this.positions.get(set);
    if (known !== undefined) return known;
    const position = this.tableau.addColumn();
    const subsets: number[] = [];
    for (const [index, other] of this.sets.entries()) {
      if (isWithin(other, set)) subsets.push(index);
      else if (isWithin(set, other)) this.subsets[index]!.push(position);
    }
    this.sets.push(set);
    this.subsets.push(subsets);
    this.positions.set(set, position);
    return position;
  }
}

/** Single variables, the sets of moments, what two statistics share, and all subsets of the small ones. */
function startingSets({ everything, statistics, moments }: MaskedPart): Mask[] {
  const sets = [...bitsOf(everything), ...moments.flatMap(({ left, right, all }) => [left, right, all])];
  for (const { all } of statistics) {
    for (const other of statistics) sets.push(all & other.all);
    if (countOf(all) > LARGEST_ATOM_SPELT_OUT) continue;
    for (let subset = all; subset !== 0; subset = (subset - 1) & all) sets.push(subset);
  }
  return sets;
}
