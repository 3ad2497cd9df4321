import { type Check, type Condition, gaveUp } from "#planner";
import { onAllThreads } from "../driver/steps.js";
import { rowsOf } from "../pipeline/run.js";
import { select } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import { restraintsOf } from "./bag.js";
import { BagJoin } from "./join.js";
import { scanOrder } from "./ordering.js";

/** As `Store.where`. */
export async function where(
  relation: MemoryRelation,
  conditions: readonly Condition[],
  checks: readonly Check<MemoryRelation>[],
): Promise<MemoryRelation> {
  const { memory } = relation.rows;
  if (relation.size === 0) return relation;
  const restraints = restraintsOf([relation], { conditions, checks }).filter(({ impliedBy }) => !impliedBy);
  const bag = { inputs: [{ relation }], restraints, factors: [], counts: false };
  const { pipeline } = await onAllThreads(memory.meter, BagJoin.of(memory, bag, undefined, scanOrder(bag)));
  const passing = await rowsOf(memory, pipeline, [0], undefined);
  if (gaveUp(passing)) throw memory.meter.outOfMemory();
  return select(relation, passing.columns[0]!);
}
