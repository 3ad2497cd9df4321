import type { Degrees } from "../../plan/estimate.js";
import type { Groups } from "../relations/groups.js";
import type { MemoryRelation } from "../relations/rows.js";

/** Answers the planner from the relations' groupings. */
export function degreesOf(relations: readonly MemoryRelation[]): Degrees {
  const groupings = relations.map((): Groups[] => []);
  const groupsOf = (relation: number, variable: number) => {
    groupings[relation]![variable] ??= relations[relation]!.groupedBy([variable]);
    return groupings[relation]![variable];
  };
  return {
    distinct: (relation, variable) => Math.max(1, groupsOf(relation, variable).count),
    agreement(relation, other, variable) {
      const pairs = groupsOf(relation, variable).joinSizesWith(groupsOf(other, variable));
      return pairs.reduce((sum, part) => sum + part) / Math.max(1, relations[relation]!.size * relations[other]!.size);
    },
  };
}
