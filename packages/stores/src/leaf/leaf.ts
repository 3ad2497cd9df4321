import { maximalSets, setOf } from "#hypergraph";
import { BENEFIT_OF_THE_DOUBT, type Goal, type Leaf } from "#planner";
import { exact, saturating } from "../relations/arithmetic.js";
import { planWithDegrees } from "../relations/degrees.js";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { allOf, queryOf, type Source, type SqlRelation, select } from "../relations/source.js";
import { Evaluation } from "./evaluation.js";
import { goesPairwise, pairwiseSteps } from "./pairwise.js";

export interface SqlLeaf extends Leaf {
  /** If the goal was to list or to tally: a query for the answers or the groups, and how many rows it gives. */
  readonly rows?: { readonly source: Source; readonly count: bigint; readonly isTally?: boolean };
}

/** Counts first. Nothing that may outgrow its inputs is joined before its exact size is known to fit the budget. */
export async function finish(
  scratch: ScratchTables,
  relations: readonly SqlRelation[],
  goal: Goal<SqlRelation>,
): Promise<SqlLeaf | undefined> {
  const { dialect } = scratch;
  const { budget, list, limit, tally } = goal;
  const plan = goesPairwise(relations, goal) ? undefined : await planWithDegrees(scratch, relations, goal);
  if (plan && plan.cost > BENEFIT_OF_THE_DOUBT * budget) return undefined;
  const tuplesRead = relations.reduce((sum, { size }) => sum + size, 0);

  const evaluation = new Evaluation(scratch, relations, goal, tally ? exact(dialect) : saturating(dialect));
  const total = await evaluation.total(plan?.steps ?? pairwiseSteps(relations, goal, evaluation));
  if (!total) return undefined;
  const { steps } = evaluation;
  const bags = maximalSets(steps.map(({ variables }) => setOf(variables)));
  if (tally) {
    const groups = await scratch.store(total, tuplesRead);
    return { bags, count: BigInt(groups.size), rows: { source: groups, count: BigInt(groups.size), isTally: true } };
  }

  let count = await countIn(scratch, total, tuplesRead);
  if (count > Number.MAX_SAFE_INTEGER && limit > Number.MAX_SAFE_INTEGER) {
    const unlimited = { ...goal, list: false, budget: Number.POSITIVE_INFINITY };
    const exactTotal = await new Evaluation(scratch, relations, unlimited, exact(dialect)).total(steps);
    count = await countIn(scratch, exactTotal ?? total, tuplesRead);
  }
  if (!list) return { bags, count };
  const source = evaluation.answers(count > limit ? limit : undefined);
  return { bags, count, rows: { source, count: count > limit ? BigInt(limit) : count } };
}

async function countIn(scratch: ScratchTables, total: Source, tuplesRead: number): Promise<bigint> {
  const { weight, rest, home } = allOf(scratch.dialect, total);
  const printed = weight && { ...weight, sql: scratch.dialect.printed(weight) };
  const parts = await scratch.ask({ sql: queryOf(select({ fields: [], weight: printed, rest })), home }, tuplesRead);
  return parts.reduce((sum, [part]) => sum + BigInt(weight?.kind === "float" ? Number(part) : String(part)), 0n);
}
