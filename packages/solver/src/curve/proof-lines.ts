import { type Fraction, fraction } from "#hypergraph";
import type { WidthTask } from "../calculation/task.js";
import type { Part } from "../problem/part.js";
import { lemmasUnder } from "../proof/lemma.js";
import type { Proof, Times } from "../proof/proof.js";
import type { Ceiling, EmbeddingCases } from "../proof/proved-interval.js";
import type { Line } from "./polyline.js";

/** A proved bound as a function of the parameter: its value where it was proved, and its slope. */
export type Tangent = Omit<Line, "at">;

/**
 * A proof adds up statistics, so it holds wherever they go, and its bound is linear in them. At every value of the
 * parameter, the width is at most the highest of these tangents. Undefined if the task has proved no upper bound.
 */
export function tangentsOf({ problem, interval, updates }: WidthTask): Tangent[] | undefined {
  if (!updates) return interval.ceilings?.flatMap(tangentsOfCeiling);
  if (updates.orders) return updates.orders.flatMap(({ ceilings }) => ceilings.flatMap(tangentsOfCeiling));
  return tangentsOf(updates.plain)?.flatMap(({ value, slope }) =>
    problem.statistics.map((size) => ({
      value: value.add(fraction(size.high, problem.unit)),
      slope: slope.add(size.slope ?? 0),
    })),
  );
}

export function tangentsOfCeiling({ argument }: Ceiling): Tangent[] {
  if (!argument) throw new Error("a fault in the solver: a bound on a curve has no proof");
  const { part } = argument;
  if ("proof" in argument) return [tangentOfProof(part, argument.proof)];
  if ("embeddings" in argument) return tangentsOfCases(part, argument.embeddings);
  return [...lemmasUnder(argument.lemma)].flatMap((lemma) =>
    "proof" in lemma ? tangentOfProof(part, lemma.proof) : [],
  );
}

export function tangentOfProof(part: Part, { value, terms, statistics, moments = [] }: Proof): Tangent {
  const count = terms.reduce((sum, [times]) => sum + times, 0);
  const slopes = moments.map(
    ([times, { moment }]): Times<Fraction | undefined> => [times * moment.weights[0], moment.slope],
  );
  return { value, slope: sumOf([...slopes, ...slopesOf(part, statistics)]).div(count) };
}

export function tangentsOfCases(part: Part, cases: EmbeddingCases): Tangent[] {
  if ("cases" in cases) return cases.cases.flatMap(({ proof }) => tangentsOfCases(part, proof));
  const { sizes, count } = cases;
  const bounds = sizes.map(
    ([times, at]): Times<Fraction> => [times, fraction(part.statistics[at]?.high ?? 0, part.unit)],
  );
  return [{ value: sumOf(bounds).div(count), slope: sumOf(slopesOf(part, sizes)).div(count) }];
}

function slopesOf({ statistics }: Part, used: readonly Times<number>[]): Times<Fraction | undefined>[] {
  return used.map(([times, position]) => [times, statistics[position]?.slope]);
}

function sumOf(items: readonly Times<Fraction | undefined>[]): Fraction {
  return items.reduce((sum, [times, item]) => (item ? sum.add(item.mul(BigInt(times))) : sum), fraction(0));
}
