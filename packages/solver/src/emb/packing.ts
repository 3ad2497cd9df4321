import { type Fraction, fraction, LimitError, type Work } from "#hypergraph";
import { rowOf, TOLERANCE } from "../lp/program.js";
import { type CommonFractions, roundedUp, snap } from "../lp/snap.js";
import { Tableau } from "../lp/tableau.js";
import type { Mask, MaskedPart } from "../problem/masks.js";
import type { Times } from "../proof/proof.js";
import { type Weighted, weightMet } from "../proof/weighted-sets.js";

/** Weights on sets, where those that meet an atom weigh at most its size. */
export interface Packing {
  readonly value: number;
  readonly sets: readonly Weighted[];
  /** The dual: a price for each size, so that every possible set costs at least 1. */
  readonly prices: readonly number[];
  /** The sets that were tried, for the next program to start from. */
  readonly columns: readonly Mask[];
}

const COLUMNS_PER_ROUND = 12;

/** Starts with a few of the possible sets, and adds those that cost less than 1. */
export function* heaviestPacking(
  part: MaskedPart,
  possible: readonly Mask[],
  start: readonly Mask[],
): Work<Packing | undefined> {
  const { statistics } = part;
  const ceiling = statistics.reduce((sum, { bound }) => sum + bound, 1);
  for (const columns = [...start]; ; yield) {
    const tableau = new Tableau(ceiling, 1 + columns.length);
    for (const { all, bound } of statistics)
      tableau.addRow(
        rowOf(
          columns.map((set, at) => [at + 1, set & all ? 1 : 0]),
          bound,
        ),
      );
    tableau.addRow(rowOf([[0, 1], ...columns.map((_, at) => [at + 1, -1] as const)], 0));
    const solution = yield* tableau.solve();
    const dual = solution?.dual();
    if (!solution || !dual) return undefined;

    const prices = statistics.map((_, row) => dual[1 + row] ?? 0);
    const costOf = costUnder(part, prices);
    const cheap = possible.filter((set) => costOf(set) < 1 - 100 * TOLERANCE && !columns.includes(set));
    if (cheap.length > 0) {
      const ranked = cheap.map((set) => ({ set, cost: costOf(set) })).sort((a, b) => a.cost - b.cost);
      columns.push(...ranked.slice(0, COLUMNS_PER_ROUND).map(({ set }) => set));
      continue;
    }
    const sets = columns.map((set, at) => ({ set, weight: solution.primal[at + 1] ?? 0 }));
    const kept = columns.filter((set) => set === part.everything || costOf(set) < 1.25);
    return { value: solution.value, sets: sets.filter(({ weight }) => weight > 1e-11), prices, columns: kept };
  }
}

/** The prices in whole numbers, with how often they meet every possible set, and the bound that this proves. */
export function coverOf(part: MaskedPart, { prices }: Packing, possible: readonly Mask[]) {
  const { statistics, unit } = part.part;
  const coverBy = ({
    numerators,
  }: CommonFractions): { count: number; sizes: Times<number>[]; value: Fraction } | undefined => {
    const costOf = costUnder(part, numerators);
    const count = possible.reduce((least, set) => Math.min(least, costOf(set)), Infinity);
    const sizes = numerators.flatMap((times, position): Times<number>[] => (times > 0 ? [[times, position]] : []));
    const total = sizes.reduce((sum, [times, at]) => sum + BigInt(times) * BigInt(statistics[at]?.high ?? 0), 0n);
    return count > 0 ? { count, sizes, value: fraction(total, BigInt(count) * BigInt(unit)) } : undefined;
  };
  const cover = coverBy(snap(prices) ?? roundedUp(prices));
  if (!cover) throw new LimitError("size", "no solver could do a linear program");
  return cover;
}

function costUnder({ statistics }: MaskedPart, prices: readonly number[]): (set: Mask) => number {
  const paid = statistics
    .map(({ all }, at) => ({ set: all, weight: prices[at] ?? 0 }))
    .filter(({ weight }) => weight > 0);
  return (set) => weightMet(paid, set);
}
