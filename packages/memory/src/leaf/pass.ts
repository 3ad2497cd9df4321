import { membersOf } from "#hypergraph";
import { ABSENT } from "../relations/hash-table.js";
import { project, select } from "../relations/operators.js";
import { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Arithmetic } from "./arithmetic.js";
import { Cursor } from "./cursor.js";
import { relationOf, VectorSink } from "./sinks.js";
import type { Test } from "./tests.js";

// Weights for this many rows stay in the processor's cache.
const BLOCK_ROWS = 2048;

/** Multiplies, or takes in, the weights of the rows from `start` on. */
type BlockAction = (weights: Float64Array, start: number) => void;

/**
 * Yannakakis's step, for a relation that has a whole bag. A row's weight is its own times those of its partners
 * in the other inputs, and 0 where a partner is missing or a comparison fails.
 */
export class Pass {
  private readonly factors: readonly BlockAction[];

  constructor(
    private readonly bag: MemoryRelation,
    private readonly arithmetic: Arithmetic,
    others: readonly MemoryRelation[] = [],
    tests: readonly Test[] = [],
  ) {
    this.factors = [...others.map((other) => this.factorOf(other)), ...tests.map((test) => this.filterOf(test))];
  }

  /** The rows that have weight. */
  async survivors(): Promise<MemoryRelation> {
    if (this.factors.length === 0) return this.bag;
    const rows = this.bag.rows.memory.integers(this.bag.size);
    let count = 0;
    await this.forEachBlock((weights, start) => {
      for (let at = 0; at < weights.length; at++) if (weights[at] !== 0) rows[count++] = start + at;
    });
    return select(this.bag, rows.subarray(0, count));
  }

  /** The values of `kept` that have weight, with their sums unless only presence counts. */
  async message(kept: readonly number[], exists: boolean): Promise<MemoryRelation> {
    const { bag, arithmetic } = this;
    const { memory } = bag.rows;
    const isUnweighted = this.factors.length === 0 && !bag.rows.weights;
    if (kept.length === 0) {
      if (isUnweighted)
        return scalar(memory, exists ? Math.min(1, bag.size) : arithmetic.reduce(arithmetic.ones(bag.size)));
      let total = 0;
      await this.forEachBlock((weights) => {
        total = arithmetic.plus(total, arithmetic.isGreatest ? Math.max(...weights) : sum(weights));
      });
      return scalar(memory, exists ? Math.min(1, total) : arithmetic.reduce(total));
    }
    if (kept.length === 1) {
      const [column] = bag.columnsOf(kept);
      const sink = new VectorSink(Cursor.vector(memory, idBound(column!), exists), kept[0]!, arithmetic);
      await this.forEachBlock((weights, start) => sink.addEach(column!, start, weights));
      return relationOf(memory, kept, sink.toTuples());
    }

    if (isUnweighted) {
      const projection = project(bag, kept);
      if (exists || projection.size === bag.size) return projection;
    }
    const groups = bag.groupedBy(kept);
    const [groupOf, sums] = [groups.findAll(groups.columns, bag.size), memory.reals(groups.count)];
    await this.forEachBlock((weights, start) => {
      for (let at = 0; at < weights.length; at++) {
        const group = groupOf[start + at]!;
        sums[group] = arithmetic.plus(sums[group]!, weights[at]!);
      }
    });
    // `groupOf` has served, and now lists the groups that have weight.
    let [size, isWeighted] = [0, false];
    for (let group = 0; group < sums.length; group++) {
      if (sums[group] === 0) continue;
      sums[size] = arithmetic.reduce(sums[group]!);
      isWeighted ||= !exists && sums[size] !== 1;
      groupOf[size++] = group;
    }
    const columns = size === sums.length ? groups.keys() : memory.gather(groups.keys(), groupOf.subarray(0, size));
    memory.discard(groupOf, isWeighted ? undefined : sums);
    return new MemoryRelation(kept, new Rows(memory, columns, size, isWeighted ? sums.subarray(0, size) : undefined));
  }

  private async forEachBlock(consume: BlockAction): Promise<void> {
    const { size, rows } = this.bag;
    const block = new Float64Array(Math.min(size, BLOCK_ROWS));
    for (let start = 0; start < size; start += BLOCK_ROWS) {
      const weights = size - start < block.length ? block.subarray(0, size - start) : block;
      if (rows.weights) weights.set(rows.weights.subarray(start, start + weights.length));
      else weights.fill(1);
      for (const factor of this.factors) factor(weights, start);
      consume(weights, start);
      rows.memory.meter.spend(weights.length * (1 + this.factors.length));
      if (rows.memory.meter.isPauseDue()) await rows.memory.meter.deadline.pause();
    }
  }

  private factorOf(other: MemoryRelation): BlockAction {
    const { arithmetic } = this;
    const columns = this.bag.columnsOf(other.order);
    if (columns.length === 1) return this.factorById(other.rows, columns[0]!);
    // The other's tuples are distinct, so a group's number is its row.
    const groups = other.groupedBy(other.order);
    const factors = other.rows.weights;
    const partners = new Int32Array(Math.min(this.bag.size, BLOCK_ROWS));
    return (weights, start) => {
      groups.findBlock(columns, start, weights.length, partners);
      for (let at = 0; at < weights.length; at++) {
        const partner = partners[at]!;
        weights[at] = partner === ABSENT ? 0 : arithmetic.times(weights[at]!, factors ? factors[partner]! : 1);
      }
    };
  }

  private factorById({ columns, weights: factors, size, memory }: Rows, ids: Int32Array): BlockAction {
    const known = columns[0]!;
    const byId = factors ? memory.reals(idBound(known)) : memory.bytes(idBound(known));
    for (let row = 0; row < size; row++) byId[known[row]!] = factors ? factors[row]! : 1;
    memory.meter.spend(size);
    if (byId instanceof Uint8Array) return (weights, start) => keepById(weights, ids, start, byId);
    return (weights, start) => multiplyById(weights, ids, start, byId, this.arithmetic);
  }

  private filterOf(test: Test): BlockAction {
    const [variables, passes] = [membersOf(test.variables), test.passes];
    const columns = this.bag.columnsOf(variables);
    const binding = new Int32Array(1 + Math.max(0, ...variables));
    return (weights, start) => {
      for (let at = 0; at < weights.length; at++) {
        if (weights[at] === 0) continue;
        for (let one = 0; one < columns.length; one++) binding[variables[one]!] = columns[one]![start + at]!;
        if (!passes(binding)) weights[at] = 0;
      }
    };
  }
}

/** A message without variables: a count, and no tuple at all if that is 0. */
export function scalar(memory: RunMemory, count: number): MemoryRelation {
  return new MemoryRelation([], new Rows(memory, [], count > 0 ? 1 : 0, Float64Array.of(count)));
}

/** One more than the largest id. A small table then needs only small arrays, however large the dictionary. */
function idBound(ids: Int32Array): number {
  let largest = 0;
  for (let row = 0; row < ids.length; row++) if (ids[row]! > largest) largest = ids[row]!;
  return largest + 1;
}

function keepById(weights: Float64Array, ids: Int32Array, start: number, isPresent: Uint8Array): void {
  const count = weights.length;
  const known = isPresent.length;
  for (let at = 0; at < count; at++) {
    const id = ids[start + at]!;
    if (id >= known || isPresent[id] === 0) weights[at] = 0;
  }
}

function multiplyById(
  weights: Float64Array,
  ids: Int32Array,
  start: number,
  factors: Float64Array,
  arithmetic: Arithmetic,
) {
  for (let at = 0; at < weights.length; at++) {
    const id = ids[start + at]!;
    weights[at] = id < factors.length ? arithmetic.times(weights[at]!, factors[id]!) : 0;
  }
}

function sum(weights: Float64Array): number {
  let total = 0;
  for (let at = 0; at < weights.length; at++) total += weights[at]!;
  return total;
}
