import { isSubset, maximalSets, setOf } from "#hypergraph";
import { OverBudget } from "../../contract/meter.js";
import type { Goal, Leaf } from "../../contract/store.js";
import { planWithin } from "../../plan/elimination.js";
import { BENEFIT_OF_THE_DOUBT } from "../../plan/step.js";
import { semijoin } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { exactCount, SATURATION } from "./arithmetic.js";
import { degreesOf } from "./degrees.js";
import type { StoredBag } from "./enumerate.js";
import { Evaluation } from "./evaluation.js";
import { joinedOnKeys } from "./keys.js";

export interface MemoryLeaf extends Leaf {
  /** If the goal was to list: the bags of free variables, parents first. */
  readonly stored: readonly StoredBag[];
}

/** Counts first, which stores next to nothing. Listing then stores bags only for the anchors that have answers. */
export async function finish(
  memory: RunMemory,
  given: readonly MemoryRelation[],
  goal: Goal,
): Promise<MemoryLeaf | undefined> {
  const { free, conditions, checks, budget, list, limit } = goal as Goal<MemoryRelation>;
  const { relations } = joinedOnKeys(given, goal);
  const { steps, cost } = await planWithin(memory.meter.deadline, relations, conditions, free, degreesOf(relations), {
    checks,
  });
  if (cost > BENEFIT_OF_THE_DOUBT * budget && limit >= Number.MAX_SAFE_INTEGER) return undefined;
  const bags = maximalSets(steps.map(({ variables }) => setOf(variables)));

  const counting = new Evaluation(memory, relations, steps, { budget, limit });
  const rough = await counting.run().catch((error: unknown) => {
    if (!(error instanceof OverBudget)) throw error;
  });
  if (rough === undefined) return undefined;
  let count = BigInt(Math.min(rough, Number.MAX_SAFE_INTEGER));
  if (rough > Number.MAX_SAFE_INTEGER && limit > Number.MAX_SAFE_INTEGER) {
    const bits =
      rough < SATURATION ? Math.log2(rough) + 1 : relations.reduce((sum, { size }) => sum + Math.log2(size), 1);
    count = await exactCount(bits, (arithmetic) =>
      new Evaluation(memory, relations, steps, { arithmetic, earlier: counting }).run(),
    );
  }
  if (!list || count === 0n) return { bags, count, stored: [] };

  const { survivors } = counting;
  const narrowed = relations.map((relation) =>
    survivors && isSubset(survivors.variables, relation.variables) ? semijoin(relation, survivors) : relation,
  );
  const listing = new Evaluation(memory, narrowed, steps, { list, limit, earlier: counting });
  await listing.run();
  return { bags, count, stored: listing.bags.reverse() };
}
