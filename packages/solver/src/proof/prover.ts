import type { Work } from "#hypergraph";
import { type Solution, TOLERANCE } from "../lp/program.js";
import { isWithin, type Mask, type MaskedPart } from "../problem/masks.js";
import { ChainPool } from "./chain-pool.js";
import { cheapestChains, type MaskedChain, type MayMeet, type Point, type Valued, VIOLATED } from "./chains.js";
import type { MaskedTerm, NormalOptimum } from "./normal-program.js";
import { type Proved, Relaxation } from "./relaxation.js";
import { tightChains } from "./tight-chains.js";
import { violationsOf } from "./violations.js";

/** What is to be proved: the least of the terms is at most the value. */
export interface ProofGoal<Term extends MaskedTerm> {
  readonly value: number;
  readonly terms: readonly Term[];
  /** The optimum over normal polymatroids. Its core is tried first, and the inequalities that are tight for it. */
  readonly hint: NormalOptimum<Term>;
  /** For #subw: the only intersections on which submodularity holds. */
  readonly meets?: readonly Mask[];
  /** The program of an attempt with fewer terms, to go on from. */
  readonly start?: Relaxation<Term>;
  /** The chains of earlier attempts with the same `meets`. This one adds its own. */
  readonly pool?: ChainPool;
  /** Whether the caller can go on from this table, polymatroid or not, without a proof. */
  canUse?(table: Float64Array): boolean;
}

/** The best proof found, which may miss the goal. If it does, the table has every term above the goal. */
export interface Attempt<Term extends MaskedTerm> extends Partial<Proved<Term>> {
  readonly table?: Float64Array;
  readonly isSubmodular?: boolean;
  readonly program?: Relaxation<Term>;
}

/** How far past the goal the points lie that are examined first, as a share of the solution's lead. */
const FIRST_REACH = 0.05;
const MOST_FOR_ALL_SUBSETS = 18;
const MOST_FOR_ALL_PAIRS = 14;
const VIOLATIONS_PER_ROUND = 4;
const MOST_SETS = 1200;

/**
 * Proves a goal for every polymatroid. The full linear program has a column for each of the 2^n sets. This one starts
 * with the terms and the subsets of atoms, adds chains between them as they are violated, and adds sets only when
 * chains run out. Points near the hint are examined first, since what they violate is tight at the likely optimum.
 */
export function* prove<Term extends MaskedTerm>(part: MaskedPart, goal: ProofGoal<Term>): Work<Attempt<Term>> {
  const { hint, meets, pool = new ChainPool() } = goal;
  const mayMeet: MayMeet | undefined = meets && ((meet) => part.atoms.some((atom) => isWithin(meet, atom)));
  const program = goal.start?.copy() ?? Relaxation.of<Term>(part, goal.value);
  const { assumed } = program;
  const waiting = new Set(goal.terms.filter((term) => !assumed.has(term)));
  const addTerms = (terms: readonly Term[]) => {
    for (const term of terms) if (waiting.delete(term)) program.addTerm(term);
    return terms.length > 0;
  };
  const addFound = (chains: readonly MaskedChain[]) => {
    pool.add(chains);
    return program.addChains(chains);
  };
  addTerms(hint.core);
  program.addMoments(hint.moments);

  for (let [reach, triesTight] = [FIRST_REACH, part.count > MOST_FOR_ALL_PAIRS && !goal.start]; ; yield) {
    const solution = yield* program.solve();
    if (!solution) return {};
    if (solution.value <= goal.value + TOLERANCE) return (yield* program.proved(solution)) ?? {};

    const point = pointOf(program, solution, goal, reach);
    if (program.addChains(violatedInclusions(point)) || program.addViolatedMoments(point)) continue;
    if (program.addChains(pool.violatedAt(point))) continue;
    if (triesTight && addFound(yield* tightChains(part.everything, point, hint, mayMeet))) continue;
    if (part.count > MOST_FOR_ALL_SUBSETS) {
      if (addTerms([...waiting])) continue;
      if (reach === 1) return (yield* program.proved(solution)) ?? {};
      reach = 1;
      continue;
    }

    const cheapest = cheapestChains(point, part.everything, mayMeet);
    const table = cheapest.costs;
    const overvalued = point.sets.filter(
      (set, at) => table[set]! < Math.min(point.limit, point.values[at]!) - VIOLATED,
    );
    if (addFound(overvalued.map(cheapest.chainTo))) continue;
    if (addTerms([...waiting].filter(({ set, plus }) => table[set]! + plus / part.part.unit < point.limit - VIOLATED)))
      continue;
    if (goal.canUse?.(table)) return { table: table.slice(), program };

    const mayGrow = point.sets.length < MOST_SETS && (!meets || part.count <= MOST_FOR_ALL_PAIRS);
    const violations = mayGrow ? violationsOf(table, 10 * VIOLATED, meets).slice(0, VIOLATIONS_PER_ROUND) : [];
    triesTight = false;
    // With the intersection and one side at hand, a chain can usually stand in for the other two sets.
    const sets = violations.flatMap(({ one, other }) => [
      one & other,
      ...(meets ? [one, other, one | other] : [program.has(one) ? one : other]),
    ]);
    if (program.addSets(sets)) continue;
    const found =
      mayGrow && reach === 1 ? { table: table.slice(), program, isSubmodular: violations.length === 0 } : {};
    if (reach === 1) return { ...found, ...(yield* program.proved(solution)) };
    reach = 1;
  }
}

/** The point between the hint and the solution whose least term has that share of the solution's lead over the goal. */
function pointOf<Term extends MaskedTerm>(
  program: Relaxation<Term>,
  solution: Solution,
  goal: ProofGoal<Term>,
  reach: number,
): Point {
  const { hint } = goal;
  const limit = goal.value + reach * (solution.value - goal.value);
  const share = Math.min(1, (limit - hint.value) / (solution.value - hint.value));
  const valued = program.valued(solution);
  const values = valued.values.map((value, at) => share * value + (1 - share) * hint.at(valued.sets[at]!));
  return { ...valued, limit, values };
}

/** For each set that is valued below one of its subsets, the inclusion of the highest. */
function violatedInclusions({ sets, values, subsets }: Valued): MaskedChain[] {
  const chains: MaskedChain[] = [];
  for (let position = 1; position < sets.length; position++) {
    let highest = 0;
    for (const subset of subsets[position]!) if (values[subset]! >= values[highest]!) highest = subset;
    if (values[highest]! > values[position]! + VIOLATED)
      chains.push({ set: sets[highest]!, links: [{ given: 0, all: sets[position]! }] });
  }
  return chains;
}
