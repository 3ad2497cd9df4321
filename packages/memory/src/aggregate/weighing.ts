import type { Arithmetic } from "../leaf/arithmetic.js";
import type { Totals } from "../leaf/totals.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Factor } from "./factor.js";

/** A weight, of at least 0, for each value of a factor. */
export type Weighted = readonly [factor: Factor, weights: readonly number[]];

/** Passes weights through a leaf's decomposition. Each result has a figure for each row of `totals.counts`. */
export class Weighing {
  readonly counts: Float64Array;

  constructor(
    private readonly memory: RunMemory,
    private readonly totals: Totals,
  ) {
    this.counts = totals.counts.rows.weights!;
  }

  /** Each group's sum, over its answers, of the product of their weights. The factors are of different relations. */
  async of(factors: readonly Weighted[], arithmetic: Arithmetic): Promise<Float64Array> {
    const { memory, totals, counts } = this;
    const figures = new Float64Array(counts.length);
    if (factors.some(([, weights]) => weights.every((weight) => weight === 0))) return figures;
    const uneven = factors.filter(([, weights]) => weights.some((weight) => weight !== 1));
    if (uneven.length === 0 && arithmetic.kind === "reals") return counts;

    const byRow = new Map(uneven.map(([{ position, places }, weights]) => [position, this.spread(weights, places)]));
    const found = await totals.totals(byRow, arithmetic);
    const rows = totals.counts.groupedBy(found.order).findAll(found.rows.columns, found.size);
    for (let row = 0; row < found.size; row++) figures[rows[row]!] = found.rows.weights![row]!;
    memory.discard(rows, ...byRow.values());
    return figures;
  }

  private spread(weights: readonly number[], places: Int32Array): Float64Array {
    const byRow = this.memory.reals(places.length);
    for (let row = 0; row < places.length; row++) byRow[row] = weights[places[row]!]!;
    this.memory.meter.spend(places.length);
    return byRow;
  }
}
