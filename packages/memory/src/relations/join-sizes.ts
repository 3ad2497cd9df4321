import type { Degrees } from "#planner";
import { MOST_COUNTED_ROWS, SAMPLED_TUPLES } from "../driver/thresholds.js";
import { type ColumnDegrees, pairsBetween } from "./degrees.js";
import type { Attribute, MemoryRelation } from "./rows.js";

const knownMeans = new WeakMap<Attribute, WeakMap<ColumnDegrees, number>>();

/** Of the ids in an even sample of another column. */
function meanDegree(degrees: ColumnDegrees, attribute: Attribute, size: number): number {
  const known = knownMeans.get(attribute) ?? new WeakMap<ColumnDegrees, number>();
  if (known.has(degrees)) return known.get(degrees)!;
  const { ids, through } = attribute.idsInPlace;
  let sum = 0.5;
  for (let sample = 0; sample < SAMPLED_TUPLES; sample++) {
    const row = Math.floor((sample * size) / SAMPLED_TUPLES);
    const id = ids[through ? through[row]! : row]!;
    if (id < degrees.ofId.length) sum += degrees.ofId[id]!;
  }
  knownMeans.set(attribute, known.set(degrees, sum / SAMPLED_TUPLES));
  return sum / SAMPLED_TUPLES;
}

/** Answers the planner, which asks the same things again and again. */
export function degreesOf(relations: readonly MemoryRelation[]): Degrees {
  const known = relations.map((): ColumnDegrees[] => []);
  const degreesAt = (relation: number, variable: number) => {
    known[relation]![variable] ??= relations[relation]!.degreesOf(variable);
    return known[relation]![variable];
  };
  return {
    distinct: (relation, variable) => Math.max(1, degreesAt(relation, variable).distinct),
    agreement(relation, other, variable) {
      const [small, large] =
        relations[relation]!.size <= relations[other]!.size ? [relation, other] : [other, relation];
      const { rows, size } = relations[large]!;
      const isCounted = rows.isLasting || size <= MOST_COUNTED_ROWS || small === large;
      const pairs = isCounted
        ? pairsBetween(degreesAt(small, variable), degreesAt(large, variable))
        : size * meanDegree(degreesAt(small, variable), relations[large]!.attributeOf(variable), size);
      return pairs / Math.max(1, size * relations[small]!.size);
    },
  };
}
