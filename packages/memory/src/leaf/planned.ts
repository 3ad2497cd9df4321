import { holds, isOrdering, maximalSets, membersOf, setOf, type VertexSet } from "#hypergraph";
import { type Condition, type Goal, type Plan, planWithin } from "#planner";
import { testOf } from "../relations/checks.js";
import { joinedWithoutGrowth, type Trail } from "../relations/linear-joins.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { degreesOf } from "./degrees.js";
import { Ranking } from "./ranking.js";
import { slopesOf } from "./slopes.js";
import type { Test } from "./tests.js";

/** A leaf's query in the form that loops run it, with its plan. */
export interface Planned extends Plan<Test> {
  readonly relations: readonly MemoryRelation[];
  /** Where the rows of each given relation went. */
  readonly trails: readonly Trail[];
  /** They hold of the ids themselves. */
  readonly conditions: readonly Condition[];
  readonly tests: readonly Test[];
  /** Results have its ranks until they are restored. */
  readonly ranking: Ranking;
  readonly bags: readonly VertexSet[];
}

/** Does the joins that add no tuple, ranks the compared variables, and plans the rest. */
export async function planned(
  memory: RunMemory,
  given: readonly MemoryRelation[],
  goal: Goal<MemoryRelation>,
  groups?: VertexSet,
): Promise<Planned> {
  const { free, checks = [] } = goal;
  const fixed = [
    ...goal.conditions.map(({ left, right }) => setOf([left, right])),
    ...checks.map((one) => one.variables),
  ];
  const { relations: joined, trails } = await joinedWithoutGrowth(given, groups ? [...fixed, groups] : fixed, free);
  // One order of values gets the ranks. Comparisons in another are tested on the values, as checks are.
  const ordering = goal.conditions.find(({ operator }) => isOrdering(operator));
  const isText = ordering?.type === "text";
  const isOnIds = ({ left, operator, right, type }: Condition) =>
    left !== right && (!isOrdering(operator) || (type === "text") === isText);
  const conditions = goal.conditions.filter(isOnIds);
  const sloped = checks.flatMap((check) => (isText ? [{ check, rises: new Map() }] : slopesOf(check)));
  const ranged = sloped.flatMap(({ rises }) => [...rises.keys()]);
  const sides = conditions.flatMap(({ left, right }) => [left, right]);
  const compared = new Set(ordering || ranged.length > 0 ? [...sides, ...ranged] : []);
  const ranking = await Ranking.of(memory, joined, compared, ordering?.type);
  const relations = joined.map((relation) => ranking.ranked(relation));

  const { nullRank } = ranking;
  const tests: Test[] = [
    ...goal.conditions.filter((condition) => !isOnIds(condition)).map((condition) => testOfValues(memory, condition)),
    ...sloped.map(({ check, rises }) => ({
      variables: check.variables,
      passes: testOf(memory, check),
      rises,
      nullRank,
    })),
  ].map((test) => ({ ...test, passes: ranking.adapted(membersOf(test.variables), test.passes) }));

  const options = { checks: tests, groups };
  const plan = await planWithin(memory.meter.deadline, relations, conditions, free, degreesOf(relations), options);
  const bags = maximalSets(plan.steps.map(({ variables }) => setOf(variables)));
  return { ...plan, relations, trails, conditions, tests, ranking, bags };
}

function testOfValues({ values }: RunMemory, { left, operator, right, type }: Condition): Test {
  return {
    variables: setOf([left, right]),
    passes: (binding) => holds(values[binding[left]!]!, operator, values[binding[right]!]!, type),
  };
}
