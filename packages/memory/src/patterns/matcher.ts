import type { Backtracking, Delivery, GraphPattern, Matcher, TalliedTerm } from "#planner";
import { valueAt } from "#values";
import type { MemoryLeaf } from "../leaf/finish.js";
import { attributeIn, type MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { Chooser } from "./choose.js";
import { Graph } from "./graph.js";
import { GroupCounts } from "./group-counts.js";
import { PlannedSearch } from "./planned-search.js";
import { tiesOf } from "./ties.js";

/**
 * Finds patterns by backtracking, in one `Graph` for all of them. `ties` says what the variables ask of each other,
 * `choose` samples the plans that `planner` makes of that, and a `Machine` runs the best. Read plan.ts first.
 */
export class MemoryMatcher implements Matcher<MemoryRelation, MemoryLeaf> {
  private graph?: Graph;

  constructor(
    private readonly memory: RunMemory,
    private readonly relations: readonly MemoryRelation[],
  ) {}

  async plan(
    pattern: GraphPattern<MemoryRelation>,
    delivery: Delivery,
    budget: number,
  ): Promise<Backtracking<MemoryLeaf> | undefined> {
    this.graph ??= new Graph(this.memory, this.relations);
    const comparesOrder = pattern.roles.some((_, one) => pattern.roles.some((_, other) => pattern.isLess(one, other)));
    if (comparesOrder && this.graph.order !== (pattern.order === "text" ? "text" : "value")) return undefined;
    const ties = await tiesOf(this.graph, pattern);
    const isTotal = !pattern.roles.includes("shown");
    const limit = isTotal ? delivery.limit * Number(delivery.divisor) : delivery.limit;
    const { plans, cost, rows } = await new Chooser(ties, this.memory.meter, limit, budget).choose();
    const search = new PlannedSearch(this.graph, ties, plans, limit);
    return {
      cost,
      rows,
      mayMeet: (one, other) => ties.mayMeet[one]![other]!,
      run: () => search[delivery.kind](delivery.divisor),
    };
  }

  async sum(terms: readonly TalliedTerm<MemoryLeaf>[], groups: readonly number[], divisor: bigint) {
    const { meter } = this.memory;
    const attributeOf = (variable: number) => attributeIn(this.relations, variable);
    const sums = new GroupCounts(this.memory, groups, attributeOf);
    for (const { leaves, groups: own, coefficient } of terms) {
      for (const { relation, count } of leaves.map((leaf) => leaf.groups!)) {
        const columns = relation.columnsOf(own);
        for (let row = 0; row < relation.size; row++) {
          sums.merge(
            columns.map((column) => column[row]!),
            coefficient * BigInt(count ? valueAt(count, row)! : 1),
          );
          if (meter.isPauseDue()) await meter.deadline.pause();
        }
      }
    }
    return sums.toLeaf([], divisor);
  }
}
