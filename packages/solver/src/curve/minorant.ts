import { type Fraction, fraction, smallest, unionOf, type VertexSet, type Work } from "#hypergraph";
import { boundedHeads } from "../calculation/disjunctive.js";
import { coverOf, heaviestPacking } from "../emb/packing.js";
import { polymatroidCost } from "../least-width/polymatroid-cost.js";
import { masked, meetsOf } from "../problem/masks.js";
import { groupsMeeting, shrink } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import { fitSteps, valueAt, type Witness } from "../problem/witness.js";
import { maximiseLeast } from "../proof/least-term.js";
import { greedyProof } from "../proof/proof.js";
import type { Floor } from "../proof/proved-interval.js";
import {
  type CurveSpan,
  concaveHullOf,
  crossingOf,
  type Knot,
  type Line,
  type Polyline,
  valueOnLine,
} from "./polyline.js";
import { type Tangent, tangentOfProof, tangentsOfCases, tangentsOfCeiling } from "./proof-lines.js";

/** What is found of a concave function at one place. It is at least `value` there, and nowhere above the tangent. */
export interface CurveProbe {
  readonly value: Fraction;
  readonly tangent?: Tangent;
}

/** A concave function of the statistics that is nowhere above a width. */
export type Minorant = (problem: Problem) => Work<CurveProbe>;

const NOTHING: CurveProbe = { value: fraction(0) };

/** Probes both ends, and again where two tangents cross, until they meet the chords. `known` lies under the function. */
export function* traceConcave(
  probeAt: (at: Fraction) => Work<CurveProbe>,
  span: CurveSpan,
  known: Knot,
): Work<Polyline> {
  const knots = new Map([[known.at.toFraction(), known]]);
  function* lineAt(at: Fraction): Work<Line | undefined> {
    const { value, tangent } = yield* probeAt(at);
    if (!knots.get(at.toFraction())?.value.gte(value)) knots.set(at.toFraction(), { at, value });
    return tangent && { at, ...tangent };
  }
  function* refine(left: Line | undefined, right: Line | undefined): Work {
    const at = left && right && crossingOf(left, right);
    if (!at || at.lte(left.at) || at.gte(right.at)) return;
    const middle = yield* lineAt(at);
    if (!middle || middle.value.gte(valueOnLine(left, at))) return;
    yield* refine(left, middle);
    yield* refine(middle, right);
  }
  yield* refine(yield* lineAt(span[0]), yield* lineAt(span[1]));
  return concaveHullOf([...knots.values()]);
}

/** Bags on which the floor's witnesses reach its value, of which every decomposition has one. */
export function* selectorOf(
  { value, within, witnesses }: Floor,
  decompositions: SharedDecompositions,
): Work<VertexSet[] | undefined> {
  const space = yield* decompositions.space(within);
  if (!space) return undefined;
  const isHeavy: boolean[] = [];
  for (const bag of space.bags) {
    isHeavy.push(witnesses.some((witness) => valueAt(witness, bag).gte(value)));
    yield;
  }
  const isHopeless: boolean[] = [];
  for (const { choices } of space.blocks)
    isHopeless.push(choices.every(({ bag, below }) => isHeavy[bag] || below.some((block) => isHopeless[block])));
  if (!isHopeless.at(-1)) return undefined;

  const [chosen, needed] = [new Set<number>(), new Set([space.blocks.length - 1])];
  for (const block of needed) {
    for (const { bag, below } of space.blocks[block]?.choices ?? []) {
      if (chosen.has(bag) || below.some((other) => needed.has(other))) continue;
      if (isHeavy[bag]) chosen.add(bag);
      else needed.add(below.find((other) => isHopeless[other]) ?? block);
    }
  }
  return [...chosen].map((bag) => space.bags[bag] ?? 0n);
}

/** For fhw and for one head: the least of the sets' own bounds. */
export function leastBound(sets: readonly VertexSet[]): Minorant {
  return function* (problem) {
    const bagCost = polymatroidCost(problem);
    const witnesses: Witness[] = [];
    let least: { value: Fraction; set: VertexSet } | undefined;
    for (const set of sets) {
      const value = least?.value;
      if (value && witnesses.some((witness) => valueAt(witness, set).gte(value))) continue;
      const { lower, witness } = yield* bagCost.rate(set);
      if (witness) witnesses.unshift(witness);
      if (!value?.lte(lower)) least = { value: lower, set };
      yield;
    }
    if (!least) return NOTHING;
    return { value: least.value, tangent: tangentsOfCeiling(yield* (yield* bagCost.rate(least.set)).ceiling())[0] };
  };
}

/** For subw and for several heads: the largest, over polymatroids, of the least h of the sets. */
export function boundOfLeast(sets: readonly VertexSet[], isSharp = false): Minorant {
  return function* (problem) {
    if (sets.length === 1 && !isSharp) return yield* leastBound(sets)(problem);
    const part = shrink(problem, unionOf(sets), { apart: sets, toDecompose: isSharp });
    const small = masked(part);
    if (!small) return NOTHING;
    const masks = sets.map((set) => Number(groupsMeeting(part.groups, set)));
    // Strictly above the optimum, so that a proof is always sought.
    const known = 1 + Number(greedyProof(part)?.value ?? polymatroidCost(problem).quickCeiling(part.bag).value);
    const found = yield* maximiseLeast(problem, small, masks, known, isSharp ? meetsOf(small) : undefined);
    if (!found) return NOTHING;
    const value = smallest(sets.map((set) => valueAt(found.witness, set)));
    return { value, tangent: found.proof && tangentOfProof(part, found.proof) };
  };
}

export const boundOfHeads: Minorant = (problem) => boundOfLeast(boundedHeads(problem))(problem);

/** For emb: the heaviest embedding that has these sets. */
export function heaviestEmbedding(sets: readonly VertexSet[]): Minorant {
  return function* (problem) {
    const part = shrink(problem, unionOf(sets), { apart: sets });
    const small = masked(part);
    const masks = sets.map((set) => Number(groupsMeeting(part.groups, set)));
    const packing = small && (yield* heaviestPacking(small, masks, masks));
    if (!packing) return NOTHING;
    const steps = packing.sets.map(({ set, weight }) => ({ set: sets[masks.indexOf(set)] ?? 0n, weight }));
    const [tangent] = tangentsOfCases(part, coverOf(small, packing, masks));
    return { value: valueAt(fitSteps(problem, steps), part.bag), tangent };
  };
}
