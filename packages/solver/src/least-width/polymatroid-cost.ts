import { membersOf, singleton, type VertexSet, type Work } from "#hypergraph";
import { exactDual, exactPrimal } from "../lp/exact.js";
import type { Solution } from "../lp/program.js";
import { type CommonFractions, roundedUp } from "../lp/snap.js";
import { solve } from "../lp/solve.js";
import { type MaskedPart, masked } from "../problem/masks.js";
import { type Part, shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import { valueAt, type Witness, witnessOfSteps, ZERO } from "../problem/witness.js";
import { maximiseLeast } from "../proof/least-term.js";
import { coverProof, greedyProof, type Proof, type Times } from "../proof/proof.js";
import type { Ceiling } from "../proof/proved-interval.js";
import { type BagRating, type Rating, remembering } from "./bag-cost.js";

/** The largest h(bag) over the polymatroids that meet the statistics. It is for bags that have a bound. */
export function polymatroidCost(problem: Problem): BagRating {
  return remembering({
    quickCeiling: (bag) => ceilingOf(problem, shrink(problem, bag)),
    *rate(bag) {
      const part = shrink(problem, bag);
      const hasDegrees = part.moments.length > 0 || part.statistics.some(({ given }) => given !== 0n);
      const small = hasDegrees ? masked(part) : undefined;
      return (small && (yield* rateWithDegrees(problem, small))) ?? (yield* rateByCover(problem, part));
    },
  });
}

/** The proof given, or the greedy one where that is better. */
function ceilingOf(problem: Problem, part: Part, found?: Proof): Ceiling {
  const greedy = greedyProof(part);
  const proof = found && !greedy?.value.lte(found.value) ? found : greedy;
  if (proof) return { bag: part.bag, value: proof.value, argument: { part, proof } };
  // The bag is reached only through helpers that the part had no room for.
  return ceilingOf(problem, shrink(problem, part.bag, { mostWithHelpers: Number.POSITIVE_INFINITY }));
}

function ratingOf(bag: VertexSet, estimate: number, witness: Witness, ceiling: () => Work<Ceiling>): Rating {
  return { estimate, witness, lower: valueAt(witness, bag), ceiling };
}

/** With sizes alone, the bound is the least fractional edge cover, and the worst polymatroid is modular. */
function* rateByCover(problem: Problem, part: Part): Work<Rating> {
  const variables = membersOf(part.inside);
  const sizes = [...part.statistics.entries()].filter(([, { given }]) => given === 0n);
  const rows = sizes.map(([, { all, high }]) => {
    const columns = variables.flatMap((vertex, column) => ((all & singleton(vertex)) === 0n ? [] : [column]));
    return { columns, coefficients: columns.map(() => 1), bound: high / part.unit };
  });
  const program = { objective: variables.map(() => 1), rows };
  const isCovered = new Set(rows.flatMap(({ columns }) => columns)).size === variables.length;

  const witnessOf = ({ primal }: Pick<Solution, "primal">) => {
    const steps = variables.map((vertex, column) => ({ set: singleton(vertex), weight: primal[column] ?? 0 }));
    const isRational = part.unit === part.denominator;
    return witnessOfSteps(problem, part, steps, isRational ? exactPrimal(program, primal, part.unit) : undefined);
  };
  const proofBy = (weights: CommonFractions | undefined) => {
    const cover = sizes.map(([position], row): Times<number> => [weights?.numerators[row] ?? 0, position]);
    const used = cover.filter(([times]) => times > 0);
    return weights && coverProof(part, used, weights.denominator);
  };
  const proofOf = (solution: Solution) => {
    const dual = solution.dual();
    return dual && (proofBy(exactDual(program, dual)) ?? proofBy(roundedUp(dual)));
  };

  // A bag that shrinks to one variable needs no solver: its smallest size bounds it.
  if (variables.length <= 1 || !isCovered) {
    const ceiling = ceilingOf(problem, part);
    const witness = isCovered ? witnessOf({ primal: [Number(ceiling.value)] }) : ZERO;
    return ratingOf(part.bag, Number(ceiling.value), witness, () => known(ceiling));
  }
  const solution = yield* solve(program, (found) => found);
  return ratingOf(part.bag, solution?.value ?? Infinity, solution ? witnessOf(solution) : ZERO, function* () {
    return ceilingOf(problem, part, (solution && proofOf(solution)) ?? (yield* solve(program, proofOf)));
  });
}

function* rateWithDegrees(problem: Problem, small: MaskedPart): Work<Rating | undefined> {
  const { part } = small;
  const found = yield* maximiseLeast(problem, small, [Number(part.inside)], Number(ceilingOf(problem, part).value));
  if (!found) return undefined;
  const ceiling = ceilingOf(problem, part, found.proof);
  return ratingOf(part.bag, Number(ceiling.value), found.witness, () => known(ceiling));
}

function* known(ceiling: Ceiling): Work<Ceiling> {
  yield;
  return ceiling;
}
