const LEAST_SLACK = 2;
// Beyond this many tuples, a relation and its indexes take hundreds of megabytes.
const LARGE_JOIN = 2 ** 22;
const STEPS_WHEN_FORCED = 2000;
const CALLS_AT_LEAST_SLACK = 64;

/** How likely splits are to pay. */
export type Prospect = keyof typeof FIRST_TRY_POWERS;
const FIRST_TRY_POWERS = { good: 5, fair: 10, poor: 12 };

/** How many times its bound a relation may hold. A leaf ends within three of the largest budget. */
export const ALLOWANCE = 3 * LEAST_SLACK ** FIRST_TRY_POWERS.poor;

/**
 * Every allowance of the default algorithm, as a power of its slack s. Any constant powers would keep the bound of
 * docs/algorithm.md, as long as `lightJoin` < `join` < `violation`: those gaps are each branch's progress.
 */
export class Budgets {
  constructor(
    private readonly N: number,
    private readonly tree: { readonly nodes: number },
    private readonly epsilon?: number,
    private readonly mustSplit = false,
  ) {}

  /**
   * s: the factor by which two sizes may differ and still count as alike. A constant one would let the tree grow as a
   * power of N, so it rises with the fourth root of the calls so far.
   */
  get slack(): number {
    if (this.epsilon !== undefined) return this.N ** this.epsilon;
    return LEAST_SLACK * Math.max(1, this.tree.nodes / CALLS_AT_LEAST_SLACK) ** (1 / 4);
  }

  /** Steps for a try before any calibration, which most queries need not pay for. */
  firstTry(prospect: Prospect): number {
    return this.mustSplit ? 0 : this.slack ** FIRST_TRY_POWERS[prospect] * this.N;
  }

  /** How many times its cost a pair's union must hold to be a violation. A join then shrinks it by the slack. */
  get violation(): number {
    return this.slack ** 4;
  }

  /** The most tuples that a join may store. A pair with a larger one is split. */
  join(leastCost: number): number {
    return this.slack ** 3 * leastCost;
  }

  /** The most tuples in the join of a split's light keys. */
  lightJoin(leastCost: number): number {
    return this.slack ** 2 * leastCost;
  }

  /** Storing a join costs far more than splitting, so where no split is on offer a leaf may cost more too. */
  withoutSplit(leastCost: number): number {
    return this.slack ** 4 * leastCost;
  }

  /** What a leaf may cost in place of storing a join of this size. Only for a large one is that more than before. */
  sparing(tuples: number): number | undefined {
    return tuples > Math.max(LARGE_JOIN, this.slack * this.N) ? this.slack ** 8 * tuples : undefined;
  }

  /** Steps for streaming a leaf, since a step is cheaper than a stored tuple. `spent` ends splitting that does not pay. */
  leaf(cost: number, spent: number): number {
    if (this.mustSplit && Number.isFinite(cost)) return STEPS_WHEN_FORCED;
    return this.slack ** 4 * (Math.max(this.N, cost) + spent);
  }

  /** What a call counts as spent on weighing the pairs of so many relations. */
  weighing(relations: number): number {
    return relations ** 2 * (this.slack - 1);
  }

  /** Whether a split's heavy part alone may cost more than the whole does, so that the split gains nothing. */
  isFutile(heavyCost: number, leastCost: number): boolean {
    return heavyCost > this.slack * Math.max(leastCost, this.N);
  }
}
