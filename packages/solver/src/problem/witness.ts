import { type Fraction, fraction, membersOf, singleton, unionOf, type VertexSet } from "#hypergraph";
import { type CommonFractions, snap } from "../lp/snap.js";
import { countOf, isWithin, type Mask } from "./masks.js";
import type { Part } from "./part.js";
import type { Problem } from "./problem.js";

/** A function that is `weight` on every set that meets `set`, and 0 on the others. */
export interface WitnessStep {
  readonly set: VertexSet;
  readonly weight: number;
}

/**
 * A polymatroid that meets a problem's statistics exactly, and so proves a lower bound. It is a sum of steps, or a table
 * over the subsets of a few variables. Its numbers are whole, and stand over the denominator.
 */
export type Witness = { readonly denominator: number } & (
  | { readonly steps: readonly WitnessStep[] }
  | { readonly variables: readonly number[]; readonly values: readonly number[] }
);

export const ZERO: Witness = { steps: [], denominator: 1 };

const FINE_DENOMINATOR = 2 ** 38;

export function numeratorAt(witness: Witness, set: VertexSet): number {
  if ("steps" in witness)
    return witness.steps.reduce((sum, step) => ((step.set & set) === 0n ? sum : sum + step.weight), 0);
  const index = witness.variables.reduce(
    (sum, vertex, bit) => ((set & singleton(vertex)) === 0n ? sum : sum + 2 ** bit),
    0,
  );
  return witness.values[index] ?? 0;
}

export function valueAt(witness: Witness, set: VertexSet): Fraction {
  return fraction(numeratorAt(witness, set), witness.denominator);
}

/** The largest factor, up to 1, by which the function can be multiplied and still meet the statistics. */
function roomFor({ statistics, moments, unit }: Problem, witness: Witness): Fraction {
  const at = (set: VertexSet) => BigInt(numeratorAt(witness, set)) * BigInt(unit);
  let [room, needed] = [1n, 1n];
  const fit = (used: bigint, bound: bigint) => {
    const allowed = bound * BigInt(witness.denominator);
    if (allowed * needed < room * used) [room, needed] = [allowed, used];
  };
  for (const { given, all, low } of statistics) fit(at(all) - at(given), BigInt(low));
  for (const pair of moments) {
    const [whole, left, right] = [at(pair.all), at(pair.left), at(pair.right)];
    for (const { weights, low } of pair.moments) {
      const [a, b, c] = [BigInt(weights[0]), BigInt(weights[1]), BigInt(weights[2])];
      fit(a * whole + b * (whole - left) + c * (whole - right), a * BigInt(low));
    }
  }
  return fraction(room, needed);
}

/** One variable of a group carries its value; the rest are constant. */
function carrierOf({ groups }: Part, local: number): VertexSet {
  const group = groups[local] ?? 0n;
  return group & -group;
}

/** Turns steps with float weights, over the variables of a part, into an exact witness for the whole problem. */
export function witnessOfSteps(
  problem: Problem,
  part: Part,
  steps: readonly WitnessStep[],
  guess?: CommonFractions,
): Witness {
  const lift = (set: VertexSet) => unionOf(membersOf(set).map((local) => carrierOf(part, local)));
  return fitSteps(
    problem,
    steps.map(({ set, weight }) => ({ set: lift(set), weight })),
    guess,
  );
}

/** The steps as exact fractions if those meet the statistics, and else rounded down until they do. */
export function fitSteps(problem: Problem, steps: readonly WitnessStep[], guess?: CommonFractions): Witness {
  const sets = steps.map(({ set }) => withDeterminants(problem, set));
  const weighted = (weights: readonly number[], denominator: number): Witness => ({
    steps: sets.map((set, index) => ({ set, weight: weights[index] ?? 0 })).filter(({ weight }) => weight > 0),
    denominator,
  });
  const weights = steps.map(({ weight }) => weight);
  const snapped = guess ?? snap(weights, problem.denominator);
  const exact = snapped && weighted(snapped.numerators, snapped.denominator);
  if (exact && roomFor(problem, exact).equals(1)) return exact;

  const fine = weights.map((weight) => Math.max(0, Math.floor(weight * FINE_DENOMINATOR)));
  const room = roomFor(problem, weighted(fine, FINE_DENOMINATOR));
  return weighted(
    fine.map((weight) => Number(room.mul(weight).floor())),
    FINE_DENOMINATOR,
  );
}

/** What varies with a step must not be determined by what does not. */
function withDeterminants({ statistics }: Problem, set: VertexSet): VertexSet {
  const broken = (grown: VertexSet) =>
    statistics.find(
      ({ given, all, low }) => low === 0 && given !== 0n && (all & grown) !== 0n && (given & grown) === 0n,
    );
  let grown = set;
  for (let next = broken(grown); next; next = broken(grown)) grown |= next.given & -next.given;
  return grown;
}

/** Turns floats for all subsets of a part's variables into an exact witness: their fractions, or else values near them. */
export function witnessOfTable(
  problem: Problem,
  part: Part,
  table: Float64Array,
  isValid: (values: readonly number[]) => boolean,
): Witness | undefined {
  const variables = part.groups.flatMap((_, local) => membersOf(carrierOf(part, local)));
  const snapped = snap(table, problem.denominator);
  if (snapped && isValid(snapped.numerators)) {
    const witness = { variables, values: snapped.numerators, denominator: snapped.denominator };
    if (roomFor(problem, witness).equals(1)) return witness;
  }
  for (const values of roundings(part, table)) {
    if (!isValid(values)) continue;
    const room = roomFor(problem, { variables, values, denominator: FINE_DENOMINATOR });
    if (room.lt(fraction(1, 2))) return undefined;
    return { variables, values, denominator: Number(fraction(FINE_DENOMINATOR).div(room).ceil()) };
  }
  return undefined;
}

/**
 * Rounding alone would break the inequalities that hold with equality. So ever more of a strictly submodular function
 * is added. Each set is valued with all that it determines, since a functional dependency has no room to give.
 */
function* roundings({ groups, statistics }: Part, table: Float64Array): Generator<number[]> {
  const dependencies = statistics.flatMap(({ given, all, low }) =>
    low === 0 ? [{ given: Number(given), all: Number(all) }] : [],
  );
  const closureOf = (set: Mask): Mask => {
    const next = dependencies.find(({ given, all }) => isWithin(given, set) && !isWithin(all, set));
    return next ? closureOf(set | next.all) : set;
  };
  const closures = Array.from(table, (_, set) => closureOf(set));
  // A parabola is enough among all sets. Among closed sets, where a union can jump in size, it takes halving gains.
  const bulge = (missing: number) => (dependencies.length === 0 ? -(missing ** 2) : -(2 ** missing));
  for (let share = 2; share * -bulge(groups.length) < FINE_DENOMINATOR / 1000; share *= 8) {
    const values = closures.map(
      (set) => Math.round((table[set] ?? 0) * FINE_DENOMINATOR) + share * bulge(groups.length - countOf(set)),
    );
    yield values.map((value) => value - (values[0] ?? 0));
  }
}
