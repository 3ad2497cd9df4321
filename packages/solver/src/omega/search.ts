import {
  type Fraction,
  fraction,
  largest,
  maximalSets,
  symmetriesOf,
  unionOf,
  unlessTooLarge,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type { BagRating } from "../least-width/bag-cost.js";
import { masked } from "../problem/masks.js";
import { featuresOf, type Part, shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { CostSearch } from "./cost-search.js";
import { dualBound } from "./dual-bound.js";
import { Plans } from "./plans.js";
import { ShannonProgram } from "./shannon-program.js";

const MOST_VARIABLES = 8;
const MOST_SYMMETRIES = 720;

/** Narrows the bounds on the ω-submodular width of a Boolean query. */
export function* narrowOmegaWidth(
  problem: Problem,
  bagCost: BagRating,
  omega: Fraction,
  interval: ProvedInterval,
): Work {
  const { vertices } = problem.primal;
  const raise = (value: Fraction) => interval.raise({ value, within: vertices, witnesses: [] });
  if (!interval.isOpen(vertices)) return;
  // No plan is cheaper than an atom, and the variables of only one atom go at no greater cost.
  const heights: Fraction[] = [];
  for (const atom of maximalSets(problem.atoms).filter((set) => set !== 0n)) {
    const { lower, ceiling } = yield* bagCost.rate(atom);
    raise(lower);
    heights.push((yield* ceiling()).value);
  }
  // Where degrees tie the core to other variables, a plan could profit from those too.
  const core = shrink(problem, coreOf(problem.atoms), { toDecompose: true });
  const part = masked(unionOf(core.groups) === core.bag ? core : shrink(problem, vertices, { toDecompose: true }));
  if (!interval.isOpen(vertices) || !part || part.count > MOST_VARIABLES) return;

  const plans = yield* unlessTooLarge(Plans.of(part.atoms));
  if (!plans) return;
  const program = new ShannonProgram(part, omega, Math.ceil(Number(interval.upper)) + 1);
  const symmetries = symmetriesOf(part.count, featuresOf(part.part), MOST_SYMMETRIES);
  const room = roundingRoomOf(part.part);
  const search = new CostSearch(plans, program, omega, symmetries, interval.lower, (width) => raise(width.mul(room)));
  if (!(yield* unlessTooLarge(search.refute()))) return;

  // No set is above the sum of all statistics, and no cost above three times that.
  const top = fraction(3 * part.part.statistics.reduce((sum, { high }) => sum + high, 0), problem.unit);
  for (const leaf of search.leaves) {
    heights.push(dualBound(leaf, top, interval.floor.value));
    yield;
  }
  interval.cap(vertices, [{ bag: vertices, value: largest(heights) }]);
}

/** What is left when variables that only one atom has are taken away, again and again. */
function coreOf(edges: readonly VertexSet[]): VertexSet {
  const atoms = maximalSets(edges);
  let [seen, shared] = [0n, 0n];
  for (const atom of atoms) [seen, shared] = [seen | atom, shared | (seen & atom)];
  return shared === unionOf(atoms) ? shared : coreOf(atoms.map((atom) => atom & shared));
}

/** The programs round irrational bounds up. A polymatroid that is shrunk by this factor meets the true ones. */
function roundingRoomOf({ statistics, moments }: Part): Fraction {
  const rounded = [...statistics, ...moments.flatMap((pair) => pair.moments)].filter(({ low, high }) => low < high);
  return rounded
    .map(({ low, high }) => fraction(low, high))
    .reduce((least, each) => (each.lt(least) ? each : least), fraction(1));
}
