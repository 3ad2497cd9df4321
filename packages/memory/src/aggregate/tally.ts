import { type Expression, inputsOf, isSubset, setOf, type Value, type ValueType } from "#hypergraph";
import type { Goal, Measure, Tally } from "#planner";
import { Arithmetic } from "../leaf/arithmetic.js";
import type { MemoryLeaf } from "../leaf/finish.js";
import { planTotals } from "../leaf/totals.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { orderOf } from "./arrange.js";
import { type Factor, factorOf } from "./factor.js";
import { sumsOf } from "./sums.js";
import { Weighing } from "./weighing.js";

/** A leaf, with its groups if the goal had a tally. */
export interface TalliedLeaf extends MemoryLeaf {
  readonly totals?: {
    readonly groups: MemoryRelation;
    /** For each measure, a value for each row of `groups`. */
    readonly measures: readonly (readonly Value[])[];
    /** Of each measure. Without one, it is a number. */
    readonly types?: readonly (ValueType | undefined)[];
  };
}

const GREATEST = new Arithmetic("greatest");
const BYTES_PER_FIGURE = 16;

/** Plans once, and then passes each measure through the decomposition as weights. Undefined if over the budget. */
export async function finishTally(
  memory: RunMemory,
  relations: readonly MemoryRelation[],
  goal: Goal<MemoryRelation>,
  tally: Tally,
): Promise<TalliedLeaf | undefined> {
  const totals = await planTotals(memory, relations, goal, tally.groups);
  if (!totals) return undefined;
  const { bags, counts: groups } = totals;
  memory.meter.hold(BYTES_PER_FIGURE * groups.size * tally.measures.length);
  const weighing = new Weighing(memory, totals);
  const answerBits = relations.reduce((sum, { size }) => sum + Math.log2(size), 1);
  const [measures, types]: [Value[][], (ValueType | undefined)[]] = [[], []];
  for (const measure of groups.size > 0 ? tally.measures : []) {
    const factors: Factor[] = [];
    for (const [position, product] of productsByRelation(measure, relations)) {
      const factor = await factorOf(product, tally.types, relations[position]!, position);
      await throwFaultIn(weighing, factor);
      factors.push(factor);
    }
    const { kind } = measure;
    measures.push(
      await (kind === "sum" ? sumsOf(weighing, factors, answerBits) : extremesOf(weighing, factors[0]!, kind)),
    );
    types.push(kind === "sum" ? "number" : factors[0]!.type);
  }
  return { bags, count: BigInt(groups.size), stored: [], totals: { groups, measures, types } };
}

/** Each factor goes to the smallest relation that has its variables. */
function productsByRelation(
  { kind, factors }: Measure,
  relations: readonly MemoryRelation[],
): Map<number, Expression<number>> {
  const bySize = [...relations.entries()].sort(([, a], [, b]) => a.size - b.size);
  const products = new Map<number, Expression<number>>();
  for (const factor of factors) {
    const [position] = bySize.find(([, { variables }]) => isSubset(setOf(inputsOf(factor)), variables))!;
    // Multiplying by 1 refuses what is no number.
    const earlier = products.get(position) ?? { kind: "constant", value: 1 };
    products.set(position, kind === "sum" ? { kind: "call", name: "*", operands: [earlier, factor] } : factor);
  }
  return products;
}

/** The weights are ranks, and a group's weight is its greatest. */
async function extremesOf(weighing: Weighing, factor: Factor, end: "min" | "max"): Promise<Value[]> {
  const { values } = factor;
  const [compare, sign] = [orderOf(factor.type), end === "max" ? 1 : -1];
  const ranked = [...values.keys()]
    .filter((place) => values[place] !== null)
    .sort((a, b) => sign * compare(values[a]!, values[b]!));
  const ranks = new Array<number>(values.length).fill(0);
  for (const [at, place] of ranked.entries()) ranks[place] = at + 1;
  return Array.from(await weighing.of([[factor, ranks]], GREATEST), (rank) =>
    rank === 0 ? null : values[ranked[rank - 1]!]!,
  );
}

async function throwFaultIn(weighing: Weighing, factor: Factor): Promise<void> {
  if (factor.faults.size === 0) return;
  const marks = factor.values.map((_, place) => (factor.faults.has(place) ? place + 1 : 0));
  const mark = (await weighing.of([[factor, marks]], GREATEST)).find((found) => found > 0);
  if (mark) throw factor.faults.get(mark - 1);
}
