import { holds } from "#hypergraph";
import type { Condition } from "../../store.js";
import { ABSENT } from "../groups.js";
import { rowsWhere, select } from "../operators.js";
import { MemoryRelation, Rows } from "../rows.js";
import type { Arithmetic } from "./arithmetic.js";

/**
 * Yannakakis's step, for a relation that has a whole bag: each row's weight times those of its partners in the
 * other inputs. It is 0 where a partner is missing or a comparison fails. The caller discards the array.
 */
export function weighRows(
  bag: MemoryRelation,
  others: readonly MemoryRelation[],
  conditions: readonly Condition[],
  arithmetic: Arithmetic,
): Float64Array {
  const { workspace } = bag.rows;
  const weights = workspace.reals(bag.size);
  if (bag.rows.weights) weights.set(bag.rows.weights);
  else weights.fill(1);

  for (const other of others) {
    const partners = other.groupedBy(other.order).findAll(bag.columnsOf(other.order), bag.size);
    multiply(weights, partners, other.rows.weights, arithmetic);
    workspace.discard(partners);
  }
  for (const { left, operator, right } of conditions) {
    const [lefts, rights] = bag.columnsOf([left, right]);
    for (let row = 0; row < bag.size; row++) {
      if (!holds(workspace.values[lefts![row]!]!, operator, workspace.values[rights![row]!]!)) weights[row] = 0;
    }
  }
  workspace.meter.spend(bag.size);
  return weights;
}

// The partners are distinct tuples, so a group's number is its row.
function multiply(
  weights: Float64Array,
  partners: Int32Array,
  factors: Float64Array | undefined,
  arithmetic: Arithmetic,
) {
  for (let row = 0; row < weights.length; row++) {
    const partner = partners[row]!;
    if (partner === ABSENT) weights[row] = 0;
    else if (factors !== undefined && weights[row] !== 0)
      weights[row] = arithmetic.times(weights[row]!, factors[partner]!);
  }
}

export function rowsWithWeight(bag: MemoryRelation, weights: Float64Array): MemoryRelation {
  return select(
    bag,
    rowsWhere(bag.rows.workspace, bag.size, (row) => weights[row] !== 0),
  );
}

/** The values of `kept` that have weight, with their sums unless only presence counts. */
export function sumWeights(
  bag: MemoryRelation,
  weights: Float64Array,
  kept: readonly number[],
  exists: boolean,
  arithmetic: Arithmetic,
): MemoryRelation {
  const { workspace } = bag.rows;
  const groups = kept.length > 0 ? bag.groupedBy(kept) : undefined;
  const sums = workspace.reals(groups?.count ?? 1);
  if (!groups) sums[0] = sum(weights);
  else if (groups.count === bag.size) sums.set(weights);
  else {
    const groupOf = groups.findAll(groups.columns, bag.size);
    for (let row = 0; row < bag.size; row++) sums[groupOf[row]!]! += weights[row]!;
    workspace.discard(groupOf);
  }

  const present = workspace.integers(sums.length);
  let size = 0;
  for (let group = 0; group < sums.length; group++) {
    if (sums[group] === 0) continue;
    sums[size] = arithmetic.reduce(sums[group]!);
    present[size++] = group;
  }
  const keys = groups?.keys() ?? [];
  const columns = size === sums.length ? keys : workspace.gather(keys, present.subarray(0, size));
  workspace.discard(present, exists ? sums : undefined);
  return new MemoryRelation(kept, new Rows(workspace, columns, size, exists ? undefined : sums.subarray(0, size)));
}

function sum(weights: Float64Array): number {
  let total = 0;
  for (let row = 0; row < weights.length; row++) total += weights[row]!;
  return total;
}
