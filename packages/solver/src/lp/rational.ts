import { type Fraction, fraction } from "#hypergraph";

/** Σ coefficient · x[column], to be compared with `bound`. No coefficient is 0. */
export interface RationalRow {
  readonly entries: ReadonlyMap<number, Fraction>;
  readonly bound: Fraction;
}

/** A row from entries that may repeat a column. */
export function rationalRow(
  entries: Iterable<readonly [column: number, coefficient: Fraction]>,
  bound: Fraction,
): RationalRow {
  const sums = new Map<number, Fraction>();
  for (const [column, coefficient] of entries) addTo(sums, column, coefficient);
  return { entries: sums, bound };
}

export function leftSideAt({ entries }: RationalRow, point: ReadonlyMap<number, Fraction>): Fraction {
  let sum = fraction(0);
  for (const [column, coefficient] of entries) sum = sum.add(coefficient.mul(point.get(column) ?? 0));
  return sum;
}

/**
 * Solves the rows as equations by Gauss's method, for these unknowns, with all others 0. An equation that contradicts
 * earlier ones is passed over, so the answer is only a guess, which the caller must check.
 */
export function solveEquations(rows: Iterable<RationalRow>, unknowns: ReadonlySet<number>): Map<number, Fraction> {
  const pivots = new Map<number, RationalRow>();
  for (const row of rows) {
    if (pivots.size === unknowns.size) break;
    const entries = new Map([...row.entries].filter(([column]) => unknowns.has(column)));
    let { bound } = row;
    for (const [column, pivot] of pivots) {
      const factor = entries.get(column)?.neg();
      if (!factor) continue;
      for (const [other, coefficient] of pivot.entries) addTo(entries, other, coefficient.mul(factor));
      bound = bound.add(pivot.bound.mul(factor));
    }
    const [first] = entries;
    if (!first) continue;
    const [column, lead] = first;
    pivots.set(
      column,
      rationalRow(
        [...entries].map(([other, each]) => [other, each.div(lead)]),
        bound.div(lead),
      ),
    );
  }
  const point = new Map<number, Fraction>();
  for (const [column, pivot] of [...pivots].reverse()) point.set(column, pivot.bound.sub(leftSideAt(pivot, point)));
  return point;
}

function addTo(sums: Map<number, Fraction>, column: number, addend: Fraction): void {
  const sum = sums.get(column)?.add(addend) ?? addend;
  if (sum.n === 0n) sums.delete(column);
  else sums.set(column, sum);
}
