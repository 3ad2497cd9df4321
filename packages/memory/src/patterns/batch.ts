import type { LiveSet } from "./live-set.js";
import { type FormulaPlan, NONE, type VertexConstraint } from "./plan.js";
import type { State } from "./state.js";

export const BATCH_SIZE = 64;

/** One size of a formula, for each vertex of a batch. */
interface BatchColumn {
  readonly set: LiveSet;
  readonly sizes: Int32Array;
  readonly within: Int32Array | undefined;
  /** As in a SizePlan. Only the `varying` tests depend on the batch's vertex. */
  readonly taken: readonly {
    variable: number;
    fixed: readonly VertexConstraint[];
    varying: readonly VertexConstraint[];
  }[];
}

/**
 * The formulas of an innermost loop, for many of its vertices at once. It does what `Formula` does, but size by size
 * and term by term, in short tight loops.
 */
export class Batch {
  readonly vertices = new Int32Array(BATCH_SIZE);
  /** For each vertex, the product of the formulas so far. */
  private readonly products = new Float64Array(BATCH_SIZE);
  private readonly sums = new Float64Array(BATCH_SIZE);
  private readonly term = new Float64Array(BATCH_SIZE);
  private readonly columns: readonly (readonly BatchColumn[])[];

  constructor(
    private readonly state: State,
    private readonly variable: number,
    private readonly formulas: readonly FormulaPlan[],
    sets: readonly LiveSet[],
  ) {
    this.columns = formulas.map((formula) => {
      const arrays = formula.sizes.map(() => new Int32Array(BATCH_SIZE));
      return formula.sizes.map(({ set, within, taken }, at) => ({
        set: sets[set]!,
        sizes: arrays[at]!,
        within: within === NONE ? undefined : arrays[within],
        taken: taken.map(({ variable: rival, tests }) => {
          const varying = tests.filter((test) => rival === variable || test.variable === variable);
          return { variable: rival, fixed: tests.filter((test) => !varying.includes(test)), varying };
        }),
      }));
    });
  }

  /** The sum over the first `count` vertices. It is Infinity where a number could not hold some step exactly. */
  sum(count: number): number {
    const { products, sums, formulas } = this;
    for (let at = 0; at < count; at++) products[at] = 1;
    for (let position = 0; position < formulas.length; position++) {
      const { terms, exists } = formulas[position]!;
      const columns = this.columns[position]!;
      for (let column = 0; column < columns.length; column++) this.measure(columns[column]!, count);
      if (!(this.evaluate(terms, columns, count) <= Number.MAX_SAFE_INTEGER)) return Number.POSITIVE_INFINITY;
      for (let at = 0; at < count; at++) products[at]! *= exists ? Math.min(1, sums[at]!) : sums[at]!;
      this.state.charge(this.variable, count * (terms.length + 1));
    }
    let total = 0;
    for (let at = 0; at < count; at++) total += products[at]!;
    return total <= Number.MAX_SAFE_INTEGER ? total : Number.POSITIVE_INFINITY;
  }

  private measure({ set, sizes, within, taken }: BatchColumn, count: number): void {
    const { state, products, vertices, variable } = this;
    for (let at = 0; at < count; at++) sizes[at] = products[at] === 0 ? 0 : within ? within[at]! : 1;
    set.sizesFor(variable, vertices, count, sizes);
    let always = 0;
    for (let rival = 0; rival < taken.length; rival++) {
      const { variable: other, fixed, varying } = taken[rival]!;
      if (!state.passesAll(other, fixed)) continue;
      if (varying.length === 0) always++;
      else {
        for (let at = 0; at < count; at++) {
          if (sizes[at] === 0) continue;
          state.give(variable, vertices[at]!);
          if (state.passesAll(other, varying)) sizes[at]!--;
        }
        state.charge(variable, 2 * count);
      }
    }
    for (let at = 0; at < count; at++) {
      sizes[at] = Math.max(0, sizes[at]! - always);
      if (!within && sizes[at] === 0) products[at] = 0;
    }
  }

  /** Fills `sums`, and gives the sum of the magnitudes of all that it has added. */
  private evaluate(terms: FormulaPlan["terms"], columns: readonly BatchColumn[], count: number): number {
    const { sums, term } = this;
    let magnitude = 0;
    for (let position = 0; position < terms.length; position++) {
      const { coefficient, sizes: factors, offsets } = terms[position]!;
      for (let factor = 0; factor < factors.length; factor++) {
        const { sizes } = columns[factors[factor]!]!;
        const offset = offsets[factor]!;
        for (let at = 0; at < count; at++) term[at] = (factor === 0 ? coefficient : term[at]!) * (sizes[at]! - offset);
      }
      for (let at = 0; at < count; at++) {
        sums[at] = position === 0 ? term[at]! : sums[at]! + term[at]!;
        magnitude += Math.abs(term[at]!);
      }
    }
    return magnitude;
  }
}
