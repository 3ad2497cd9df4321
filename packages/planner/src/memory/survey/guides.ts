import { membersOf, unionOf } from "#hypergraph";
import type { MemoryRelation } from "../relations/rows.js";

/** The order in which a walk gives the variables their values: always the one that most atoms tie to those before. */
export function walkOrder(relations: readonly MemoryRelation[]): number[] {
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

/**
 * For each variable, a guess of how many answers each value leads to, up to a factor. It is 0 only for a value that is
 * in no answer. From the last variable back, each hands its sums to the earlier ones that offer it values. Where k atoms
 * do, each takes the k-th root, as in Hölder's inequality. For a tree of binary atoms the guess is exact.
 */
export function guidesFor(relations: readonly MemoryRelation[], order: readonly number[]): Float64Array[] {
  const { memory } = relations[0]!.rows;
  const guides = order.map(() => memory.reals(memory.domain).fill(1));
  const sums = memory.reals(memory.domain);
  for (let depth = order.length - 1; depth >= 0; depth--) {
    const [variable, guide] = [order[depth]!, guides[depth]!];
    const around = relations.filter((relation) => relation.order.includes(variable));
    const offers = around.map((relation) => ({
      relation,
      from: order.findLastIndex((other, at) => at < depth && relation.order.includes(other)),
    }));
    for (const { relation } of offers) {
      const [ids] = relation.columnsOf([variable]);
      markPresent(sums.fill(0), ids!);
      multiply(guide, sums, 1);
    }
    normalize(guide);
    const tied = offers.filter(({ from }) => from >= 0);
    for (const { relation, from } of tied) {
      const [sources, targets] = relation.columnsOf([order[from]!, variable]);
      addUp(sums.fill(0), sources!, targets!, guide);
      multiply(guides[from]!, sums, 1 / tied.length);
    }
    memory.meter.deadline.check();
  }
  memory.discard(sums);
  return guides;
}

function markPresent(marks: Float64Array, ids: Int32Array): void {
  for (let row = 0; row < ids.length; row++) marks[ids[row]!] = 1;
}

function addUp(sums: Float64Array, sources: Int32Array, targets: Int32Array, guide: Float64Array): void {
  for (let row = 0; row < sources.length; row++) sums[sources[row]!]! += guide[targets[row]!]!;
}

function multiply(guide: Float64Array, factors: Float64Array, power: number): void {
  for (let id = 0; id < guide.length; id++) {
    const factor = factors[id]!;
    if (guide[id] !== 0) guide[id]! *= power === 1 || factor === 0 ? factor : factor ** power;
  }
}

/** Keeps the products of a long query within a double. */
function normalize(guide: Float64Array): void {
  let largest = 0;
  for (let id = 0; id < guide.length; id++) if (guide[id]! > largest) largest = guide[id]!;
  if (largest > 1e30) for (let id = 0; id < guide.length; id++) guide[id]! /= largest;
}
