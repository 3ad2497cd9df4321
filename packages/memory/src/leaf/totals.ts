import { isSubset, membersOf, setOf, type VertexSet } from "#hypergraph";
import { BENEFIT_OF_THE_DOUBT, type Goal } from "#planner";
import type { Trail } from "../relations/linear-joins.js";
import { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { Arithmetic } from "./arithmetic.js";
import { Evaluation } from "./evaluation.js";
import { unlessOverBudget } from "./finish.js";
import { Pass } from "./pass.js";
import { planned } from "./planned.js";
import type { Input, Step } from "./tests.js";

/** Figures by group. Each result has the group variables in rising order, and a weight above 0 for each of its rows. */
export interface Totals {
  readonly bags: readonly VertexSet[];
  /** The number of answers in each group: exact below 2^53, and at most SATURATION. */
  readonly counts: MemoryRelation;
  /**
   * Each group's sum, over its answers, of the product of their rows' weights. `weights` has one, of at least 0, for
   * each row of the given relations at some positions. It may not depend on a bound variable.
   */
  totals(weights: ReadonlyMap<number, Float64Array>, arithmetic: Arithmetic): Promise<MemoryRelation>;
}

/** Counts the answers by the values of `groups`, which are free, or gives undefined if that is over the budget. */
export async function planTotals(
  memory: RunMemory,
  given: readonly MemoryRelation[],
  goal: Goal<MemoryRelation>,
  groups: VertexSet,
): Promise<Totals | undefined> {
  const { free, budget } = goal;
  const { relations, trails, steps, cost, bags, ranking } = await planned(memory, given, goal, groups);
  if (cost > BENEFIT_OF_THE_DOUBT * budget) return undefined;

  const resultOf = async (evaluation: Evaluation, others: readonly MemoryRelation[] = []) => {
    const order = membersOf(groups);
    const last = (await evaluation.run()) > 0 ? evaluation.stored(evaluation.steps.at(-1)!) : undefined;
    if (!last)
      return new MemoryRelation(
        order,
        new Rows(
          memory,
          order.map(() => memory.integers(0)),
          0,
          memory.reals(0),
        ),
      );
    const message =
      others.length > 0 ? await new Pass(last, evaluation.arithmetic, others).message(order, false) : last;
    const weights = message.rows.weights ?? memory.reals(message.size).fill(1);
    return ranking.restored(
      new MemoryRelation(order, new Rows(memory, message.columnsOf(order), message.size, weights)),
    );
  };
  const counting = new Evaluation(memory, relations, steps, { budget });
  const counts = await resultOf(counting).catch(unlessOverBudget);
  if (!counts) return undefined;
  return {
    bags,
    counts,
    async totals(weights, arithmetic) {
      const factors = new Map<number, MemoryRelation>();
      for (const [position, products] of weightsByPosition(relations, trails, weights, arithmetic)) {
        factors.set(position, await weightedOn(relations[position]!, free, products));
      }
      const weighted = new WeightedPlan(relations, steps, factors);
      const options = { arithmetic, earlier: counting };
      return resultOf(new Evaluation(memory, weighted.relations, weighted.steps, options), weighted.unplaced);
    },
  };
}

/** The weights for the rows that the joins on keys made. */
function weightsByPosition(
  relations: readonly MemoryRelation[],
  trails: readonly Trail[],
  given: ReadonlyMap<number, Float64Array>,
  arithmetic: Arithmetic,
): Map<number, Float64Array> {
  const products = new Map<number, Float64Array>();
  for (const [at, weights] of given) {
    const { position, rows } = trails[at]!;
    const { memory, size } = relations[position]!.rows;
    const product = products.get(position) ?? memory.reals(size).fill(1);
    for (let row = 0; row < size; row++)
      product[row] = arithmetic.times(product[row]!, weights[rows ? rows[row]! : row]!);
    memory.meter.spend(size);
    products.set(position, product);
  }
  return products;
}

/** A plan in which each weighted relation enters the first step that counts over all its free variables. */
class WeightedPlan {
  readonly relations: readonly MemoryRelation[];
  readonly steps: readonly Step[];
  /** Weighted relations that no step takes in. They have only group variables. */
  readonly unplaced: MemoryRelation[] = [];

  constructor(plain: readonly MemoryRelation[], steps: readonly Step[], weighted: Map<number, MemoryRelation>) {
    const relations = [...plain];
    const replaced = new Map<Input, Input>();
    const added = new Map<Step, number[]>();
    const counting = steps.filter(({ exists }) => !exists);
    for (const [position, relation] of weighted) {
      const at = relations.push(relation) - 1;
      const host = counting.find(({ variables }) => isSubset(relation.variables, setOf(variables)));
      if (counting.some(({ inputs }) => inputs.includes(position))) replaced.set(position, at);
      else if (host && relation.variables !== 0n) added.set(host, [...(added.get(host) ?? []), at]);
      else this.unplaced.push(relation);
    }
    const current = (input: Input) => replaced.get(input) ?? input;
    this.relations = relations;
    this.steps = steps.map((step) => {
      if (step.exists) return step;
      const inputs = [...step.inputs.map(current), ...(added.get(step) ?? [])];
      const changed = { ...step, inputs, scanned: step.scanned === undefined ? undefined : current(step.scanned) };
      replaced.set(step, changed);
      return changed;
    });
  }
}

/** The relation's projection on the free variables, with the weights that the rows of each tuple agree on. */
async function weightedOn(relation: MemoryRelation, free: VertexSet, weights: Float64Array): Promise<MemoryRelation> {
  const { memory, columns, size } = relation.rows;
  const weighted = new MemoryRelation(relation.order, new Rows(memory, columns, size, weights));
  if (isSubset(relation.variables, free)) return weighted;
  return new Pass(weighted, new Arithmetic("greatest")).message(membersOf(relation.variables & free), false);
}
