import type { Degrees } from "../../plan/estimate.js";
import type { Groups } from "../groups.js";
import { joinSizes } from "../operators.js";
import type { MemoryRelation } from "../rows.js";

/** Answers the planner from the relations' groupings, working each thing out once. */
export function degreesOf(relations: readonly MemoryRelation[]): Degrees {
  const groupings = relations.map((): Groups[] => []);
  const agreements = new Map<Groups, Map<Groups, number>>();
  const groupsOf = (relation: number, variable: number) => {
    groupings[relation]![variable] ??= relations[relation]!.groupedBy([variable]);
    return groupings[relation]![variable];
  };
  return {
    distinct: (relation, variable) => Math.max(1, groupsOf(relation, variable).count),
    agreement(relation, other, variable) {
      const [groups, otherGroups] = [groupsOf(relation, variable), groupsOf(other, variable)];
      const known = agreements.get(groups)?.get(otherGroups);
      if (known !== undefined) return known;
      const [left, right] = [relations[relation]!, relations[other]!];
      const agreement =
        joinSizes(left, right, [variable]).reduce((sum, part) => sum + part) / Math.max(1, left.size * right.size);
      agreements.set(groups, (agreements.get(groups) ?? new Map()).set(otherGroups, agreement));
      return agreement;
    },
  };
}
