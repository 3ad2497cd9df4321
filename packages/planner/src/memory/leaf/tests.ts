import { holds, membersOf } from "#hypergraph";
import type { Check } from "../../contract/store.js";
import type * as plan from "../../plan/step.js";
import { ABSENT } from "../relations/groups.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";

export type Step = plan.Step<Check<MemoryRelation>>;
export type Input = plan.Input<Check<MemoryRelation>>;

/** A condition or a check, ready to try on the ids that a binding gives its variables. */
export interface Test {
  readonly variables: readonly number[];
  readonly passes: (binding: Int32Array) => boolean;
}

export function testsOf(memory: RunMemory, { conditions, checks }: Step): Test[] {
  const { values } = memory;
  return [
    ...conditions.map(({ left, operator, right, type }) => ({
      variables: [left, right],
      passes: (binding: Int32Array) => holds(values[binding[left]!]!, operator, values[binding[right]!]!, type),
    })),
    ...checks.map((check) => ({ variables: membersOf(check.variables), passes: testOf(check) })),
  ];
}

function testOf(check: Check<MemoryRelation>): Test["passes"] {
  if (check.kind === "holds") throw new Error("a leaf cannot evaluate an expression yet");
  const { relation } = check;
  const tuples = relation.groupedBy(relation.order);
  return (binding) => tuples.find(binding, relation.order) === ABSENT;
}
