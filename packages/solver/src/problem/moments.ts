import type { MomentExponent } from "#checker";
import type { Fraction, VertexSet } from "#hypergraph";

/**
 * With the weights a, b and c: a·h(left, right) + b·h(right | left) + c·h(left | right) ≤ a·bound. The bound lies between
 * `low` and `high` units.
 */
export interface Moment {
  readonly weights: readonly [number, number, number];
  readonly low: number;
  readonly high: number;
  readonly slope?: Fraction;
  readonly stated: MomentExponent;
  /** Among all moments of the problem. */
  readonly position: number;
}

/** All moments of one pair of sets. There may be hundreds, of which few matter, so programs take them on demand. */
export interface PairMoments<Set = VertexSet> {
  readonly left: Set;
  readonly right: Set;
  readonly all: Set;
  readonly moments: readonly Moment[];
}

/** One moment, with its pair. */
export interface PlacedMoment<Set = VertexSet> {
  readonly pair: PairMoments<Set>;
  readonly moment: Moment;
}

export function momentsByPair(
  moments: readonly MomentExponent[],
  boundOf: (stated: MomentExponent) => Pick<Moment, "low" | "high" | "slope">,
): PairMoments[] {
  const pairs = new Map<string, PairMoments & { moments: Moment[] }>();
  for (const [position, stated] of moments.entries()) {
    const { left, right, p, q } = stated;
    const pair = pairs.get(`${left} ${right}`) ?? { left, right, all: left | right, moments: [] };
    pairs.set(`${left} ${right}`, pair);
    const scale = p.d % q.d === 0n ? p.d : q.d % p.d === 0n ? q.d : p.d * q.d;
    const weights = [Number(scale), Number((p.n * scale) / p.d - scale), Number((q.n * scale) / q.d - scale)] as const;
    pair.moments.push({ weights, ...boundOf(stated), stated, position });
  }
  return [...pairs.values()];
}

/** The same moments over other sets. */
export function withSets<From, To>(pair: PairMoments<From>, convert: (set: From) => To): PairMoments<To> {
  return { left: convert(pair.left), right: convert(pair.right), all: convert(pair.all), moments: pair.moments };
}

/** The three conditionals of a moment's left side, each with its weight. */
export function linksOfMoment({ pair: { left, right, all }, moment: { weights } }: PlacedMoment<number>) {
  return [0, left, right].map((given, at) => ({ given, all, times: weights[at] ?? 0 }));
}

/** For each pair, the moment that `h` breaks most, if it breaks one. */
export function violatedMoments(
  pairs: readonly PairMoments<number>[],
  unit: number,
  h: (set: number) => number,
): PlacedMoment<number>[] {
  return pairs.flatMap((pair) => {
    const whole = h(pair.all);
    const [givenLeft, givenRight] = [whole - h(pair.left), whole - h(pair.right)];
    let [worst, most]: [Moment | undefined, number] = [undefined, 1e-11];
    for (const moment of pair.moments) {
      const [a, b, c] = moment.weights;
      const excess = (a * (whole - moment.high / unit) + b * givenLeft + c * givenRight) / (a + b + c);
      if (excess > most) [worst, most] = [moment, excess];
    }
    return worst ? [{ pair, moment: worst }] : [];
  });
}
