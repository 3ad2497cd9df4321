import { holds } from "#hypergraph";
import type { Check, Condition } from "#planner";
import { compileTest } from "#values";
import { ABSENT } from "./hash-table.js";
import { select } from "./operators.js";
import type { MemoryRelation } from "./rows.js";
import type { RunMemory } from "./run-memory.js";

/** Whether an assignment passes. It holds an id at each variable's number. */
type Passes = (binding: Int32Array) => boolean;

export function testOf({ values }: RunMemory, check: Check<MemoryRelation>): Passes {
  if (check.kind === "holds") {
    return compileTest(check.expression, (variable) => ({
      type: check.types[variable],
      read: (binding: Int32Array) => values[binding[variable]!]!,
    }));
  }
  const { order } = check.relation;
  const tuples = check.relation.groupedBy(order);
  return (binding) => tuples.find(binding, order) === ABSENT;
}

/** As `Store.where`. */
export async function where(
  relation: MemoryRelation,
  conditions: readonly Condition[],
  checks: readonly Check<MemoryRelation>[],
): Promise<MemoryRelation> {
  const { order, size } = relation;
  const { memory, columns } = relation.rows;
  const { values, meter } = memory;
  const tests = [
    ...conditions.map(
      ({ left, operator, right, type }): Passes =>
        (binding) =>
          holds(values[binding[left]!]!, operator, values[binding[right]!]!, type),
    ),
    ...checks.map((check) => testOf(memory, check)),
  ];
  const binding = new Int32Array(1 + Math.max(0, ...order));
  const rows = memory.integers(size);
  let count = 0;
  for (let row = 0; row < size; row++) {
    for (let at = 0; at < order.length; at++) binding[order[at]!] = columns[at]![row]!;
    if (tests.every((passes) => passes(binding))) rows[count++] = row;
    meter.spend(tests.length);
    if (meter.isPauseDue()) await meter.deadline.pause();
  }
  return select(relation, rows.subarray(0, count));
}
