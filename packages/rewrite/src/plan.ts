import type { Query } from "#hypergraph";
import type { BlockChoices } from "./choose/block.js";
import { withBounds } from "./choose/bounds.js";
import { entryAt, type PlanBlock, type WholePlan } from "./format/plan.js";
import { assembled, type PlanningOptions, planned } from "./planning.js";

/** The whole plan of a query, or of its text, as plain JSON: each split, and each leaf's bags with their bounds. */
export async function plan(query: Query | string, options: PlanningOptions = {}): Promise<WholePlan> {
  const found = await planned(query, options, { wantsStatistics: true });
  const bounded = new Map<BlockChoices, PlanBlock>();
  for (const choices of found.choices.values()) {
    const { part: block } = entryAt(choices.plans, 0);
    const terms = [];
    for (const { coefficient, join } of block.terms) {
      const shaped = choices.shapes.get(join);
      terms.push({ coefficient, join: shaped ? await withBounds(join, shaped, options) : join });
    }
    bounded.set(choices, { ...block, terms });
  }
  return assembled(found, (choices) => bounded.get(choices) ?? choices.plain.part);
}
