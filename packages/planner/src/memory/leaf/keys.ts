import { setOf, type VertexSet } from "#hypergraph";
import type { Goal } from "../../contract/store.js";
import { planKeyJoins } from "../../plan/key-joins.js";
import { joinOnKey } from "../relations/operators.js";
import { MemoryRelation, Rows } from "../relations/rows.js";

/** Where the rows of a given relation went. */
export interface Trail {
  /** The position of the relation that has them now. */
  readonly position: number;
  /** For each row of that, the given row in it. Undefined if the relation is the given one. */
  readonly rows?: Int32Array;
}

/** The relations after those joins on keys that make the query acyclic. With `groups`, each given one has a trail. */
export function joinedOnKeys(given: readonly MemoryRelation[], goal: Goal, groups?: VertexSet) {
  const { conditions, checks = [], free } = goal;
  const fixed = [...conditions.map(({ left, right }) => setOf([left, right])), ...checks.map((one) => one.variables)];
  const isKeyOf = (at: number, variable: number) => given[at]!.isKey(variable);
  const joins = planKeyJoins(given, groups ? [...fixed, groups] : fixed, free, isKeyOf);

  // Row numbers go through the joins as further variables.
  const firstTag = 1 + Math.max(...given.flatMap(({ order }) => order));
  const tagged = new Set(groups === undefined ? [] : joins.flatMap(({ into, from }) => [into, from]));
  const joined = new Map(given.map((one, at) => [at, tagged.has(at) ? withRowNumbers(one, firstTag + at) : one]));
  for (const { into, from, key } of joins) {
    joined.set(into, joinOnKey(joined.get(into)!, joined.get(from)!, key));
    joined.delete(from);
  }

  const trails: Trail[] = [];
  const relations = [...joined].map(([at, relation], position) => {
    trails[at] = { position };
    if (!tagged.has(at)) return relation;
    for (const tag of relation.order.filter((variable) => variable >= firstTag)) {
      trails[tag - firstTag] = { position, rows: relation.columnsOf([tag])[0] };
    }
    const order = relation.order.filter((variable) => variable < firstTag);
    return new MemoryRelation(order, new Rows(relation.rows.memory, relation.columnsOf(order), relation.size));
  });
  return { relations, trails };
}

function withRowNumbers({ order, rows: { memory, columns, size } }: MemoryRelation, tag: number): MemoryRelation {
  return new MemoryRelation([...order, tag], new Rows(memory, [...columns, memory.positions(size)], size));
}
