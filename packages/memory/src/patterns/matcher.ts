import type { Backtracking, Delivery, GraphPattern, Matcher, TalliedTerm } from "#planner";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { Chooser } from "./choose.js";
import { Graph } from "./graph.js";
import { GroupCounts } from "./group-counts.js";
import { PlannedSearch, type SearchingLeaf } from "./planned-search.js";
import { tiesOf } from "./ties.js";

/**
 * Finds patterns by backtracking, in one `Graph` for all of them. `ties` says what the variables ask of each other,
 * `choose` samples the plans that `planner` makes of that, and a `Machine` runs the best. Read plan.ts first.
 */
export class MemoryMatcher implements Matcher<MemoryRelation, SearchingLeaf> {
  private graph?: Graph;

  constructor(
    private readonly memory: RunMemory,
    private readonly relations: readonly MemoryRelation[],
  ) {}

  async plan(
    pattern: GraphPattern<MemoryRelation>,
    delivery: Delivery,
    budget: number,
  ): Promise<Backtracking<SearchingLeaf>> {
    this.graph ??= new Graph(this.memory, this.relations);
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

  async sum(terms: readonly TalliedTerm<SearchingLeaf>[], groups: readonly number[], divisor: bigint) {
    const { meter } = this.memory;
    const sums = new GroupCounts(this.memory, groups);
    for (const { leaves, groups: own, coefficient } of terms) {
      for (const totals of leaves.map((leaf) => leaf.totals!)) {
        const columns = totals.groups.columnsOf(own);
        for (let row = 0; row < totals.groups.size; row++) {
          const ids = columns.map((column) => column[row]!);
          sums.merge(ids, coefficient * BigInt(totals.measures[0]![row]!));
          if (meter.isPauseDue()) await meter.deadline.pause();
        }
      }
    }
    return sums.toLeaf([], divisor);
  }
}
