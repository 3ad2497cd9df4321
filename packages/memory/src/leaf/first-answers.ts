import { membersOf, type VertexSet } from "#hypergraph";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { Arithmetic } from "./arithmetic.js";
import { nestOf } from "./nest.js";
import type { Planned } from "./planned.js";
import { Search } from "./search.js";
import { relationOf } from "./sinks.js";
import { WORK_BETWEEN_PAUSES } from "./sweeper.js";

const LEAST_WORK_BETWEEN_LOOKS = 256;

/**
 * Searches the whole query depth first, which stores nothing but the answers. Gives at least `limit` of them, or all
 * that there are, or undefined if that takes more than so many steps.
 */
export async function firstAnswers(
  memory: RunMemory,
  query: Planned,
  free: VertexSet,
  limit: number,
  steps: number,
): Promise<MemoryRelation | undefined> {
  const { meter } = memory;
  const { relations, conditions, tests } = query;
  if (relations.some(({ size }) => size === 0)) return undefined;
  const output = membersOf(free);
  const inputs = [...relations.keys()].filter((at) => relations[at]!.order.length > 0);
  const whole = { variables: searchOrder(query, output), inputs, guards: [], conditions, checks: tests, exists: true };
  const nest = await nestOf(whole, output, (input) => relations[input as number]);
  const search = new Search(memory, nest);
  const { sink } = search;
  const end = meter.work + steps;
  let distinct = 0;
  while (distinct < limit && !search.isDone && meter.work < end) {
    search.proceed(Math.min(Math.max(limit, LEAST_WORK_BETWEEN_LOOKS), WORK_BETWEEN_PAUSES));
    // Repeats are dropped only when the rows have doubled, which keeps the sorting in proportion.
    if (sink.size >= Math.max(limit, 2 * distinct) || search.isDone || meter.work >= end) {
      await sink.compact(new Arithmetic());
      distinct = sink.size;
    }
    if (meter.deadline.wantsPause) await meter.deadline.pause();
  }
  search.close();
  if (distinct >= limit || search.isDone) return relationOf(memory, output, sink.toTuples());
  sink.discard();
  return undefined;
}

/** From the plan's anchor on, always the variable that most relations tie to earlier ones, and a free one if in doubt. */
function searchOrder({ relations, steps }: Planned, free: readonly number[]): number[] {
  const ties = new Map(relations.flatMap(({ order }) => order.map((one) => [one, free.includes(one) ? 0.5 : 0])));
  const order: number[] = [];
  let next = steps.findLast(({ scanned }) => scanned === undefined)?.variables[0];
  while (next !== undefined) {
    order.push(next);
    ties.delete(next);
    for (const relation of relations) {
      const tied = relation.order.includes(next) ? relation.order.filter((one) => ties.has(one)) : [];
      for (const variable of tied) ties.set(variable, ties.get(variable)! + 1);
    }
    const most = Math.max(...ties.values());
    next = [...ties.keys()].find((variable) => ties.get(variable) === most);
  }
  return order;
}
