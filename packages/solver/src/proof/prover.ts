import type { Work } from "#hypergraph";
import { snap } from "../fraction.js";
import { rowOf, type Solution, TOLERANCE } from "../lp/program.js";
import { solve } from "../lp/solve.js";
import { Tableau } from "../lp/tableau.js";
import { bitsOf, countOf, isWithin, type Mask, type MaskedPart } from "../search/masks.js";
import type { MaskedTerm, NormalOptimum } from "../search/normal-program.js";
import { cheapestChains, greedyChain, LARGEST_ROOM, type MaskedChain, type MayMeet, type Valued } from "./chains.js";
import { checked, type Proof, type Times } from "./proof.js";
import { violationsOf } from "./violations.js";

/** How far a prover got. */
export interface Attempt<Term> {
  /** The best bound found. It is above the goal if the goal was missed. */
  readonly proof?: Proof;
  /** The terms that the proof uses. */
  readonly core: readonly Term[];
  /** A polymatroid, in floats, under which every term is above the goal. */
  readonly table?: Float64Array;
}

export interface Goal<Term> {
  readonly value: number;
  readonly terms: readonly Term[];
  /** The optimum over normal polymatroids. Its core is tried first, and inequalities that are tight for it. */
  readonly hint: NormalOptimum<Term>;
  /** For #subw: the only intersections on which submodularity holds. */
  readonly meets?: readonly Mask[];
}

const PULL_TO_HINT = 0.95;
const VIOLATED = 1e-9;
const VIOLATIONS_PER_ROUND = 4;
const LARGEST_ATOM_SPELT_OUT = 3;
const MOST_FOR_ALL_PAIRS = 14;
const MOST_SETS = 1200;
export const STATS = { proofs: 0, rounds: 0, grown: 0, allTerms: 0, tables: 0, sets: 0 };

/**
 * Proves that the least of some terms is at most a goal, for every polymatroid. The full linear program has a column
 * for each of the 2^n sets. This one starts with the terms and the subsets of atoms, adds chains between them as they
 * are violated, and adds sets only when chains run out. It ends with a proof or a polymatroid.
 */
export function* prove<Term extends MaskedTerm>(part: MaskedPart, goal: Goal<Term>): Work<Attempt<Term>> {
  const program = new ShannonProgram<Term>(part, goal);
  STATS.proofs++;
  for (const term of goal.hint.core) program.addTerm(term);
  let waiting = goal.terms.filter((term) => !goal.hint.core.includes(term));
  for (;;) {
    const solution = yield* program.tableau.solve();
    STATS.rounds++;
    if (!solution) return { core: [] };
    if (solution.value <= goal.value + TOLERANCE) return yield* program.attempt(solution);
    yield;
    if (program.addChains(solution, PULL_TO_HINT) || program.addChains(solution, 0)) continue;
    if (waiting.length > 0) {
      STATS.allTerms++;
      for (const term of waiting) program.addTerm(term);
      waiting = [];
      continue;
    }
    if (!program.mayGrow) return yield* program.attempt(solution);
    STATS.grown++;
    if (program.addSets(solution, PULL_TO_HINT) || program.addSets(solution, 0)) continue;
    STATS.tables++;
    return { ...(yield* program.attempt(solution)), table: program.tableOf(solution, 0) };
  }
}

/** A relaxation of the Shannon program. Column 0 is the least term, and column i is h of the set at position i. */
class ShannonProgram<Term extends MaskedTerm> {
  readonly tableau: Tableau;
  private readonly sets: Mask[] = [0];
  private readonly positions = new Map<Mask, number>([[0, 0]]);
  private readonly subsets: number[][] = [[]];
  private readonly hinted: number[] = [0];
  /** What each row says, by its position. */
  private readonly statistics = new Map<number, number>();
  private readonly terms = new Map<number, Term>();
  private readonly chains = new Map<number, MaskedChain>();
  private readonly mayMeet?: MayMeet;

  constructor(
    private readonly part: MaskedPart,
    private readonly goal: Goal<Term>,
  ) {
    this.tableau = new Tableau(1 + goal.value + part.statistics.reduce((sum, { bound }) => sum + bound, 0));
    if (goal.meets) this.mayMeet = (meet) => part.atoms.some((atom) => isWithin(meet, atom));
    for (const set of startingSets(part)) this.positionOf(set);
    for (const [position, { given, all, bound }] of part.statistics.entries()) {
      this.statistics.set(
        this.addRow(
          [
            [all, 1],
            [given, -1],
          ],
          bound,
        ),
        position,
      );
    }
  }

  get mayGrow(): boolean {
    return this.part.count <= (this.mayMeet ? MOST_FOR_ALL_PAIRS : LARGEST_ROOM) && this.sets.length < MOST_SETS;
  }

  addTerm(term: Term): void {
    const entries: [number, number][] =
      term.set === 0
        ? [[0, 1]]
        : [
            [0, 1],
            [this.positionOf(term.set), -1],
          ];
    this.terms.set(this.tableau.addRow(rowOf(entries, term.plus / this.part.part.unit)), term);
  }

  /** Adds the chains that the solution violates, once it is pulled that far towards the hint. */
  addChains(solution: Solution, pull: number): boolean {
    const { valued, limit } = this.pulled(solution, pull);
    let chains = violatedInclusions(valued);
    if (chains.length === 0) chains = this.violatedChains(valued, limit, pull > 0);
    if (chains.length === 0) return false;
    if (this.tableau.cells > 3 * this.sets.length ** 2) this.tableau.dropSlackRows((row) => this.chains.has(row));
    for (const chain of chains) {
      const links = chain.links.flatMap(({ given, all }): [Mask, number][] => [
        [all, -1],
        [given, 1],
      ]);
      this.chains.set(this.addRow([[chain.set, 1], ...links], 0), chain);
    }
    return true;
  }

  /** Adds the sets on which the solution's table is not submodular. */
  addSets(solution: Solution, pull: number): boolean {
    const before = this.sets.length;
    const table = this.tableOf(solution, pull);
    for (const { one, other } of violationsOf(table, 100 * VIOLATED, VIOLATIONS_PER_ROUND, this.goal.meets)) {
      for (const set of [one & other, one, other, one | other]) this.positionOf(set);
    }
    STATS.sets = Math.max(STATS.sets, this.sets.length);
    return this.sets.length > before;
  }

  /** The largest values on all sets that the chains allow, cut off at the least term. */
  tableOf(solution: Solution, pull: number): Float64Array {
    const { valued, limit } = this.pulled(solution, pull);
    return cheapestChains(valued, this.part.everything, limit, this.mayMeet).costs;
  }

  *attempt(solution: Solution): Work<Attempt<Term>> {
    const read = (found: Solution) => this.readProof(found);
    return read(solution) ?? (yield* solve(this.tableau.program, read)) ?? { core: [] };
  }

  private readProof(solution: Solution): Attempt<Term> | undefined {
    const dual = solution.dual();
    const multipliers = dual && snap(Array.from(dual))?.numerators;
    if (!multipliers) return undefined;
    const used = <Item>(rows: Map<number, Item>) =>
      [...rows].flatMap(([row, item]): Times<Item>[] => (multipliers[row]! > 0 ? [[multipliers[row]!, item]] : []));
    const terms = used(this.terms);
    const proof = checked(this.part.part, {
      terms: terms.map(([times, { set, plus }]) => [times, { set: BigInt(set), plus }]),
      statistics: used(this.statistics),
      chains: used(this.chains).map(([times, { set, links }]) => [
        times,
        { set: BigInt(set), links: links.map(({ given, all }) => ({ given: BigInt(given), all: BigInt(all) })) },
      ]),
    });
    if (!proof || Number(proof.value) > solution.value + 100 * TOLERANCE) return undefined;
    return { proof, core: terms.map(([, term]) => term) };
  }

  private violatedChains(valued: Valued, limit: number, isTight: boolean): MaskedChain[] {
    const { everything } = this.part;
    const { at } = this.goal.hint;
    // A chain that is tight for the hint stays among the variables that add nothing to its set.
    const roomOf = (set: Mask, position: number) =>
      bitsOf(everything ^ set).reduce(
        (room, bit) => (at(set | bit) <= this.hinted[position]! + VIOLATED ? room | bit : room),
        set,
      );
    let targets = this.sets
      .map((set, position) => ({ set, position, allowed: Math.min(limit, valued.values[position]!) - VIOLATED }))
      .filter(({ allowed }) => allowed > 0)
      .map((target) => ({ ...target, room: isTight ? roomOf(target.set, target.position) : everything }))
      .sort((a, b) => countOf(b.room) - countOf(a.room));

    const chains: MaskedChain[] = [];
    for (let next = targets[0]; next; next = targets[0]) {
      const { room } = next;
      if (countOf(room) > LARGEST_ROOM) {
        const { chain, cost } = greedyChain(valued, next.set, room, this.mayMeet);
        if (cost < next.allowed) chains.push(chain);
        targets = targets.slice(1);
        continue;
      }
      const cheapest = cheapestChains(valued, room, limit, this.mayMeet);
      targets = targets.filter((target) => {
        if (!isWithin(target.room, room)) return true;
        if (cheapest.costOf(target.set) < target.allowed) chains.push(cheapest.chainTo(target.set));
        return false;
      });
    }
    return chains;
  }

  private pulled({ primal, value }: Solution, pull: number): { valued: Valued; limit: number } {
    const values = Float64Array.from(this.hinted, (hinted, position) => pull * hinted + (1 - pull) * primal[position]!);
    values[0] = 0;
    return {
      valued: { sets: this.sets, subsets: this.subsets, values },
      limit: pull * this.goal.hint.value + (1 - pull) * value,
    };
  }

  private addRow(entries: readonly (readonly [Mask, number])[], bound: number): number {
    const columns = entries.flatMap(([set, times]) => (set === 0 ? [] : [[this.positionOf(set), times] as const]));
    return this.tableau.addRow(rowOf(columns, bound));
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
    this.hinted.push(this.goal.hint.at(set));
    this.positions.set(set, position);
    return position;
  }
}

/** Single variables, what two statistics share, and all subsets of the small ones. */
function startingSets({ everything, statistics }: MaskedPart): Set<Mask> {
  const sets = new Set(bitsOf(everything));
  for (const { all } of statistics) {
    for (const other of statistics) sets.add(all & other.all);
    if (countOf(all) > LARGEST_ATOM_SPELT_OUT) continue;
    for (let subset = all; subset !== 0; subset = (subset - 1) & all) sets.add(subset);
  }
  return sets;
}

/** For each set that is valued below one of its subsets, the inclusion of the highest. */
function violatedInclusions({ sets, values, subsets }: Valued): MaskedChain[] {
  return sets.flatMap((all, position) => {
    const highest = subsets[position]!.reduce((best, subset) => (values[subset]! >= values[best]! ? subset : best), 0);
    return values[highest]! > values[position]! + VIOLATED ? [{ set: sets[highest]!, links: [{ given: 0, all }] }] : [];
  });
}
