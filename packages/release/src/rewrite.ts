export type {
  DialectName,
  PlanAtom,
  PlanBag,
  PlanBlock,
  PlanJoin,
  PlanLeaf,
  PlanNode,
  PlanningOptions,
  PlanSplit,
  PlanTable,
  RewriteOptions,
  Rewriting,
  WholePlan as Plan,
} from "#rewrite";
export { formatPlan, plan, rewrite } from "#rewrite";
