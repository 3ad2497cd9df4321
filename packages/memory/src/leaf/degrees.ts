import type { Degrees } from "#planner";
import { pairsBetween } from "../relations/degrees.js";
import type { MemoryRelation } from "../relations/rows.js";

/** Answers the planner, which asks the same things again and again. */
export function degreesOf(relations: readonly MemoryRelation[]): Degrees {
  const known = relations.map((): ReturnType<MemoryRelation["degreesOf"]>[] => []);
  const degreesAt = (relation: number, variable: number) => {
    known[relation]![variable] ??= relations[relation]!.degreesOf(variable);
    return known[relation]![variable];
  };
  return {
    distinct: (relation, variable) => Math.max(1, degreesAt(relation, variable).distinct),
    agreement(relation, other, variable) {
      const pairs = pairsBetween(degreesAt(relation, variable), degreesAt(other, variable));
      return pairs / Math.max(1, relations[relation]!.size * relations[other]!.size);
    },
  };
}
