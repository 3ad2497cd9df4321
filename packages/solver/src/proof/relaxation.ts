import type { Work } from "#hypergraph";
import { exactDual } from "../lp/exact.js";
import { rowOf, type Solution, TOLERANCE } from "../lp/program.js";
import { snap } from "../lp/snap.js";
import { solve } from "../lp/solve.js";
import { Tableau } from "../lp/tableau.js";
import { bitsOf, countOf, type Mask, type MaskedPart } from "../problem/masks.js";
import { linksOfMoment, type PlacedMoment, violatedMoments } from "../problem/moments.js";
import type { MaskedChain, Valued } from "./chains.js";
import type { MaskedTerm } from "./normal-program.js";
import { checked, type Proof, repaired, type Times } from "./proof.js";
import { SetFamily } from "./set-family.js";

/** A proof, with the terms that it uses. */
export interface Proved<Term> {
  readonly proof: Proof;
  readonly core: readonly Term[];
}

type RelaxedLink = MaskedChain["links"][number] & { readonly times?: number };

const LARGEST_ATOM_SPELT_OUT = 3;
const FINE_DENOMINATOR = 2 ** 36;

/**
 * The Shannon program over some of the sets and some of the inequalities. Column 0 is the least term. Column i is how
 * far h of the set at position i lies below a top that it never reaches. The tableau keeps columns low where it has
 * the choice, so values stay high, as a polymatroid's would: that takes several times fewer rounds than low values.
 */
export class Relaxation<Term extends MaskedTerm> {
  private tableau: Tableau;
  private family = new SetFamily();
  /** What each row says, by its position. */
  private statistics = new Map<number, number>();
  private moments = new Map<number, PlacedMoment<Mask>>();
  private terms = new Map<number, Term>();
  private chains = new Map<number, MaskedChain>();

  private constructor(
    private readonly part: MaskedPart,
    private readonly top: number,
  ) {
    this.tableau = new Tableau(top);
  }

  /** With the statistics alone. */
  static of<Term extends MaskedTerm>(part: MaskedPart, goal: number): Relaxation<Term> {
    const program = new Relaxation<Term>(part, 1 + goal + part.statistics.reduce((sum, { bound }) => sum + bound, 0));
    program.addSets(startingSets(part));
    for (const [position, statistic] of part.statistics.entries()) {
      program.statistics.set(program.addRow([statistic], [], statistic.bound), position);
    }
    return program;
  }

  copy(): Relaxation<Term> {
    const copy = new Relaxation<Term>(this.part, this.top);
    [copy.tableau, copy.family, copy.statistics] = [this.tableau.copy(), this.family.copy(), this.statistics];
    [copy.moments, copy.terms, copy.chains] = [new Map(this.moments), new Map(this.terms), new Map(this.chains)];
    return copy;
  }

  get assumed(): Set<Term> {
    return new Set(this.terms.values());
  }

  solve(): Work<Solution | undefined> {
    return this.tableau.solve();
  }

  has(set: Mask): boolean {
    return this.family.positionOf(set) !== undefined;
  }

  /** Gives whether one was new. */
  addSets(sets: readonly Mask[]): boolean {
    const before = this.family.sets.length;
    for (const set of sets) this.positionOf(set);
    return this.family.sets.length > before;
  }

  addTerm(term: Term): void {
    this.terms.set(this.addRow([], [{ given: 0, all: term.set }], term.plus / this.part.part.unit, 1), term);
  }

  addMoments(moments: readonly PlacedMoment<Mask>[]): void {
    for (const placed of moments) {
      const { weights, high } = placed.moment;
      this.moments.set(this.addRow(linksOfMoment(placed), [], (weights[0] * high) / this.part.part.unit), placed);
    }
  }

  /** Gives whether there were any. */
  addViolatedMoments({ values }: Valued): boolean {
    const h = (set: Mask) => values[this.positionOf(set)]!;
    const violated = violatedMoments(this.part.moments, this.part.part.unit, h).filter(
      ({ moment }) => ![...this.moments.values()].some((known) => known.moment === moment),
    );
    this.addMoments(violated);
    return violated.length > 0;
  }

  /** Gives whether there were any. */
  addChains(chains: readonly MaskedChain[]): boolean {
    if (chains.length === 0) return false;
    if (this.tableau.cells > 3 * this.family.sets.length ** 2)
      this.tableau.dropSlackRows((row) => this.chains.has(row));
    for (const chain of chains) this.chains.set(this.addRow([{ given: 0, all: chain.set }], chain.links, 0), chain);
    return true;
  }

  valued({ primal }: Solution): Valued {
    const { sets, subsets, largestSubsets } = this.family;
    const values = Float64Array.from(primal).map((below, position) => (position === 0 ? 0 : this.top - below));
    return { sets, subsets, largestSubsets, values };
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
    const widened = ({ given, all }: RelaxedLink) => ({ given: BigInt(given), all: BigInt(all) });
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
  private addRow(
    left: readonly RelaxedLink[],
    right: readonly RelaxedLink[],
    constant: number,
    leastTerms = 0,
  ): number {
    const entries: [column: number, coefficient: number][] = [[0, leastTerms]];
    let tops = 0;
    const add = (set: Mask, sign: number) => {
      if (set === 0) return;
      entries.push([this.positionOf(set), -sign]);
      tops += sign;
    };
    for (const link of [...left, ...right.map(({ given, all }): RelaxedLink => ({ given: all, all: given }))]) {
      add(link.all, link.times ?? 1);
      add(link.given, -(link.times ?? 1));
    }
    return this.tableau.addRow(rowOf(entries, constant - tops * this.top));
  }

  private positionOf(set: Mask): number {
    const known = this.family.positionOf(set);
    if (known !== undefined) return known;
    this.family.add(set);
    return this.tableau.addColumn();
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
