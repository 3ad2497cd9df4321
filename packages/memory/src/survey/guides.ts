import { membersOf, unionOf } from "#hypergraph";
import type { MemoryRelation } from "../relations/rows.js";
import { valuesWithPartners } from "./partners.js";

// Sums and roots of doubles may come out a little low, and a bound must not.
const ROUNDED_UP = 1 + 1e-8;

/** What steers walks through a join. */
export interface Guides {
  /** The variables, in the order in which they get their values. */
  readonly order: readonly number[];
  /** For each of them, by id: a bound, up to a factor, on the ways to give values to the variables that hang on it. */
  readonly weights: readonly Float64Array[];
  /** What follows for the tuples of the whole join. */
  readonly atMost: number;
}

/**
 * From the last variable back, each hands the sums of its weights to the earlier ones that offer it values. Where k atoms
 * do, each takes the k-th root, and Hölder's inequality keeps the result a bound. For a tree of binary atoms it is exact.
 */
export function guidesFor(relations: readonly MemoryRelation[]): Guides {
  const { memory } = relations[0]!.rows;
  const order = walkOrder(relations);
  const weights = valuesWithPartners(relations, order).map((lives) => {
    const ones = memory.reals(lives.length);
    ones.set(lives);
    return ones;
  });
  const sums = memory.reals(Math.max(0, ...weights.map(({ length }) => length)));
  let atMost = ROUNDED_UP;
  for (let depth = order.length - 1; depth >= 0; depth--) {
    const [variable, own] = [order[depth]!, weights[depth]!];
    const tied = relations.flatMap((relation) => {
      const from = order.findLastIndex((other, at) => at < depth && relation.order.includes(other));
      return from >= 0 && relation.order.includes(variable) ? { relation, from } : [];
    });
    const total = totalOf(own);
    if (total > 0) divide(own, total);
    atMost *= total;
    for (const { relation, from } of tied) {
      const [sources, targets] = relation.columnsOf([order[from]!, variable]);
      addUp(sums.fill(0, 0, weights[from]!.length), sources!, targets!, own);
      multiply(weights[from]!, sums, 1 / tied.length);
    }
    memory.meter.deadline.check();
  }
  memory.discard(sums);
  return { order, weights, atMost: Math.floor(atMost) };
}

/** Always the variable that most atoms tie to those before. */
function walkOrder(relations: readonly MemoryRelation[]): number[] {
  const order: number[] = [];
  const rest = membersOf(unionOf(relations.map(({ variables }) => variables)));
  while (rest.length > 0) {
    const ranked = rest.map((variable) => {
      const around = relations.filter((relation) => relation.order.includes(variable));
      const tied = around.filter((relation) => relation.order.some((other) => order.includes(other)));
      const fewest = Math.min(...around.map(({ size }) => size));
      return { variable, ties: tied.length, atoms: around.length, fewest };
    });
    const [best] = ranked.sort((a, b) => b.ties - a.ties || b.atoms - a.atoms || a.fewest - b.fewest);
    order.push(...rest.splice(rest.indexOf(best!.variable), 1));
  }
  return order;
}

function addUp(sums: Float64Array, sources: Int32Array, targets: Int32Array, weights: Float64Array): void {
  for (let row = 0; row < sources.length; row++) sums[sources[row]!]! += weights[targets[row]!]!;
}

function multiply(weights: Float64Array, factors: Float64Array, power: number): void {
  for (let id = 0; id < weights.length; id++) {
    const factor = factors[id]!;
    if (weights[id] !== 0) weights[id]! *= power === 1 ? factor : power === 0.5 ? Math.sqrt(factor) : factor ** power;
  }
}

function totalOf(weights: Float64Array): number {
  let total = 0;
  for (let id = 0; id < weights.length; id++) total += weights[id]!;
  return total;
}

function divide(weights: Float64Array, divisor: number): void {
  for (let id = 0; id < weights.length; id++) weights[id]! /= divisor;
}
