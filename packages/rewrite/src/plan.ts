import { parametersOf, type Query } from "#hypergraph";
import { withBounds } from "./choose/bounds.js";
import { entryAt, type WholePlan } from "./format/plan.js";
import { type PlanningOptions, planned } from "./planning.js";

/** The whole plan of a query, or of its text, as plain JSON: each split, and each leaf's bags with their bounds. */
export async function plan(query: Query | string, options: PlanningOptions = {}): Promise<WholePlan> {
  const { query: whole, choices } = await planned(query, options, { wantsStatistics: true });
  const { part: block } = entryAt(choices.plans, 0);
  const terms = [];
  for (const { coefficient, join } of block.terms) {
    const shaped = choices.shapes.get(join);
    terms.push({ coefficient, join: shaped ? await withBounds(join, shaped, options) : join });
  }
  return { formatVersion: 1, parameters: parametersOf(whole), blocks: [{ ...block, terms }] };
}
