import type { VertexSet } from "#hypergraph";

/** A number from 0 to `range` − 1 that all variables of the set show in their values. */
export interface Digit {
  readonly set: VertexSet;
  readonly range: number;
}

/** A degree is the product of the ranges that `all` shows and `given` does not. Powers of some multiply to at most `most`. */
export interface Cap {
  readonly degrees: readonly { readonly given: VertexSet; readonly all: VertexSet; readonly power: number }[];
  readonly most: number;
}

/** Whole ranges near N^exponent that stay within the caps. */
export function digitsFor(
  steps: readonly { set: VertexSet; exponent: number }[],
  N: number,
  caps: readonly Cap[],
): Digit[] {
  const digits = steps.map(({ set, exponent }) => ({ set, ideal: N ** exponent, range: 1 }));
  const degreeOf = ({ given, all, power }: Cap["degrees"][number]) => {
    const counted = digits.filter(({ set }) => (set & all) !== 0n && (set & given) === 0n);
    return counted.reduce((product, { range }) => product * range, 1) ** power;
  };
  // Powers such as 1000^(1/3) come out a hair below the whole number that they are.
  const fits = () =>
    caps.every(
      ({ degrees, most }) => degrees.reduce((product, each) => product * degreeOf(each), 1) <= most * (1 + 1e-12),
    );

  // The digit that lags most behind its ideal grows, in ever finer steps, until none can.
  for (const growth of [0.05, 1e-3, 0]) {
    for (let growing = [...digits]; growing.length > 0; ) {
      const digit = growing.reduce((best, other) =>
        other.range / other.ideal < best.range / best.ideal ? other : best,
      );
      const before = digit.range;
      digit.range += Math.max(1, Math.floor(before * growth));
      if (digit.range <= 2 * digit.ideal && fits()) continue;
      digit.range = before;
      growing = growing.filter((other) => other !== digit);
    }
  }
  return digits.map(({ set, range }) => ({ set, range }));
}
