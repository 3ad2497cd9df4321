import { countOfMatches, type ExactCount } from "./counts.js";
import type { LiveSet } from "./live-set.js";
import { type FormulaPlan, NONE, type SizePlan } from "./plan.js";
import type { State } from "./state.js";

const STEPS_PER_TEST = 4;

/** Counts for the last variables without a loop over them. */
export class ClosedForm {
  private readonly sizes: Float64Array;
  private readonly sets: readonly LiveSet[];

  constructor(
    private readonly state: State,
    private readonly plan: FormulaPlan,
    sets: readonly LiveSet[],
    /** The variable of the loop around it. */
    private readonly owner: number,
  ) {
    this.sizes = new Float64Array(plan.sizes.length);
    this.sets = plan.sizes.map(({ set }) => sets[set]!);
  }

  count(): ExactCount {
    const { sizes, plan } = this;
    for (let at = 0; at < sizes.length; at++) {
      const sizePlan = plan.sizes[at]!;
      const size =
        sizePlan.within !== NONE && sizes[sizePlan.within] === 0 ? 0 : this.measure(this.sets[at]!, sizePlan);
      if (size === 0 && sizePlan.within === NONE) return 0;
      sizes[at] = size;
    }
    let sum = 0;
    let magnitude = 0;
    for (let at = 0; at < plan.terms.length; at++) {
      const term = plan.terms[at]!;
      let product = term.coefficient;
      for (let factor = 0; factor < term.sizes.length && product !== 0; factor++) {
        product *= sizes[term.sizes[factor]!]! - term.offsets[factor]!;
      }
      sum += product;
      magnitude += Math.abs(product);
    }
    this.state.charge(this.owner, 3 * (sizes.length + plan.terms.length));
    const count = magnitude <= Number.MAX_SAFE_INTEGER ? sum : this.countExactly();
    return plan.exists && count > 0 ? 1 : count;
  }

  private measure(set: LiveSet, { taken }: SizePlan): number {
    const { state } = this;
    let size = set.size();
    if (taken.length === 0 || size === 0) return size;
    for (let at = 0; at < taken.length; at++) if (state.passesAll(taken[at]!.variable, taken[at]!.tests)) size--;
    state.charge(this.owner, STEPS_PER_TEST * taken.length);
    return size;
  }

  private countExactly(): ExactCount {
    let sum = 0n;
    for (const { coefficient, sizes, offsets } of this.plan.terms) {
      sum += sizes.reduce(
        (product, size, at) => product * BigInt(this.sizes[size]! - offsets[at]!),
        BigInt(coefficient),
      );
    }
    return countOfMatches(sum);
  }
}
