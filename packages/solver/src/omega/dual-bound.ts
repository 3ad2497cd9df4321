import { type Fraction, fraction } from "#hypergraph";
import { leftSideAt, rationalRow, solveEquations } from "../lp/rational.js";
import type { Constraint } from "./shannon-program.js";

/** A row of a program, with the solver's multiplier. */
export interface Used {
  readonly row: Constraint;
  readonly multiplier: number;
}

const FINE = 2 ** 40;

/**
 * What some rows prove of column 0, exactly, where no column is above `top`. The solver's multipliers are rounded, and
 * if that does not prove `wanted`, they are worked out again as fractions.
 */
export function dualBound(used: readonly Used[], top: Fraction, wanted: Fraction): Fraction {
  const columns = new Map<number, [number, Fraction][]>([[0, []]]);
  for (const [at, { row }] of used.entries()) {
    for (const [column, coefficient] of row.exact.entries)
      columns.set(column, [...(columns.get(column) ?? []), [at, coefficient]]);
  }
  const sums = [...columns].map(([column, entries]) => rationalRow(entries, fraction(column === 0 ? 1 : 0)));
  const boundBy = (multipliers: ReadonlyMap<number, Fraction>) => {
    if ([...multipliers.values()].some((multiplier) => multiplier.lt(0))) return top;
    let bound = used.reduce((sum, { row }, at) => sum.add(row.exact.bound.mul(multipliers.get(at) ?? 0)), fraction(0));
    for (const sum of sums) {
      const shortfall = sum.bound.sub(leftSideAt(sum, multipliers));
      if (shortfall.gt(0)) bound = bound.add(shortfall.mul(top));
    }
    return bound;
  };
  const rounded = new Map(used.map(({ multiplier }, at) => [at, fraction(Math.round(multiplier * FINE), FINE)]));
  const rough = boundBy(rounded);
  if (rough.lte(wanted)) return rough;
  const tight = sums.filter((sum) => Math.abs(Number(leftSideAt(sum, rounded).sub(sum.bound))) < 1e-8);
  const solved = boundBy(solveEquations(tight, new Set(used.keys())));
  return solved.lt(rough) ? solved : rough;
}
