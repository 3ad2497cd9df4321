// Gives the planner what it needs to know of the data to order a bag's joins.

import { call, InputError, input, seededRandom, unionOf, type VertexSet } from "#hypergraph";
import { type JoinOrder, orderJoins } from "#planner";
import { newStamp, VectorCompiler } from "#values";
import { SAMPLED_TUPLES, UNCLUSTERED_FACTOR } from "../driver/thresholds.js";
import { idSlice } from "../pipeline/pipeline.js";
import { retyped, type SliceOf } from "../pipeline/tuple-source.js";
import { degreesOf } from "../relations/join-sizes.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Bag, MemoryRestraint } from "./bag.js";

/** What will be done with a join's tuples. */
export interface Demand {
  readonly needed: VertexSet;
  /** Steps for each tuple. */
  readonly cost: number;
  /** Starting from an input that has one of these variables lets groups be finished one after the other. */
  readonly clusters?: VertexSet;
  readonly isOrderFixed?: boolean;
}

export function orderOfBag(memory: RunMemory, { inputs, restraints }: Bag, demand: Demand): JoinOrder<MemoryRestraint> {
  const relations = inputs.map(({ relation }) => relation);
  const all = unionOf(relations.map(({ variables }) => variables));
  const cover = relations.findIndex(({ variables }) => variables === all);
  // One pass over a relation that has all the variables needs no look at the data.
  if (cover >= 0) return scanOrder({ inputs, restraints: restraints.filter(({ impliedBy }) => !impliedBy) }, cover);
  const { needed, cost, clusters = 0n, isOrderFixed } = demand;
  const sinkCost = (start: number) =>
    clusters === 0n || (relations[start]!.variables & clusters) !== 0n ? cost : UNCLUSTERED_FACTOR * cost;
  return orderJoins({
    relations,
    restraints,
    needed,
    degrees: degreesOf(relations),
    shareOf: sampledShares(memory, relations),
    sinkCost,
    isOrderFixed,
  });
}

/** Tries restraints on combinations of tuples that are drawn apart from each other, always the same ones. */
function sampledShares(
  memory: RunMemory,
  relations: readonly MemoryRelation[],
): (restraints: readonly MemoryRestraint[]) => number {
  const drawn: Int32Array[] = [];
  const rowsOf = (source: number) => {
    const random = seededRandom(source);
    drawn[source] ??= Int32Array.from({ length: SAMPLED_TUPLES }, () => random() * relations[source]!.size);
    return drawn[source];
  };
  const block = { count: SAMPLED_TUPLES, stamp: newStamp(), rowsOf };
  const attributeOf = (variable: number) => {
    const source = relations.findIndex(({ order }) => order.includes(variable));
    return { source, attribute: relations[source]!.attributeOf(variable) };
  };
  const sliceOf: SliceOf = (variable, type) =>
    retyped({ ...attributeOf(variable).attribute.values, source: attributeOf(variable).source }, type);
  const idOf = (variable: number) => {
    const { source, attribute } = attributeOf(variable);
    return input(idSlice(attribute, source));
  };

  const compiler = new VectorCompiler(SAMPLED_TUPLES);
  const known = new Map<MemoryRestraint, Int32Array>();
  /** A bit for each combination that passes. */
  function passing(restraint: MemoryRestraint): Int32Array {
    const bits = new Int32Array(SAMPLED_TUPLES / 32);
    if (restraint.kind === "inequality" || (restraint.kind === "test" && restraint.absent)) return bits.fill(-1);
    try {
      const test =
        restraint.kind === "test"
          ? restraint.expressionOver(sliceOf)
          : call(restraint.condition.operator, idOf(restraint.condition.left), idOf(restraint.condition.right));
      const truths = compiler.compileTest(test).evaluate(block);
      for (let at = 0; at < SAMPLED_TUPLES; at++) bits[at >> 5]! |= +(truths[at] === 1) << at;
      memory.meter.spend(SAMPLED_TUPLES / 32);
      return bits;
    } catch (error) {
      // These tuples need not join, so their faults are none of the query's.
      if (error instanceof InputError) return bits.fill(-1);
      throw error;
    }
  }

  return (restraints) => {
    if (restraints.length === 0) return 1;
    const all = restraints.map(
      (restraint) => known.get(restraint) ?? known.set(restraint, passing(restraint)).get(restraint)!,
    );
    let hits = 0;
    for (let word = 0; word < SAMPLED_TUPLES / 32; word++) {
      for (let bits = all.reduce((common, each) => common & each[word]!, -1); bits !== 0; bits &= bits - 1) hits++;
    }
    return (hits + 0.5) / (SAMPLED_TUPLES + 0.5);
  };
}

/** One pass over an input that has all the variables. It looks each tuple up in the others, the smallest first. */
export function scanOrder(
  { inputs, restraints }: Pick<Bag, "inputs" | "restraints">,
  cover = 0,
): JoinOrder<MemoryRestraint> {
  const sizeAt = (input: number) => inputs[input]!.relation.size;
  const others = [...inputs.keys()].filter((input) => input !== cover).sort((a, b) => sizeAt(a) - sizeAt(b));
  const lookups = others.map((input) => ({
    input,
    key: inputs[input]!.relation.order,
    within: [],
    after: [],
    folds: false,
  }));
  const tuples = sizeAt(cover) * inputs.length;
  return {
    steps: [{ input: cover, key: [], within: [], after: restraints, folds: false }, ...lookups],
    cost: tuples,
    tuples,
    output: sizeAt(cover),
  };
}
