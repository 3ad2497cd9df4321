import { seededRandom } from "#hypergraph";
import type { Condition, JoinGoal, Walks } from "#planner";
import { atOnce } from "../driver/steps.js";
import { restraintsOf } from "../leaf/bag.js";
import { where } from "../leaf/where.js";
import { attributeIn, MemoryRelation } from "../relations/rows.js";
import { ValueOffer, WalkChoice } from "./choice.js";
import type { Guides } from "./guides.js";

// Steps of this length spread the walks' starts more evenly than chance does.
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** As `Survey.walks`. Comparisons narrow each step, and `where` checks the rest on the tuples that walks have reached. */
export function walksThrough(
  relations: readonly MemoryRelation[],
  guides: Guides,
  { conditions, checks = [] }: JoinGoal<MemoryRelation>,
  seed: number,
): Walks {
  const { memory } = relations[0]!.rows;
  const { order } = guides;
  const random = seededRandom(seed);
  const byIds = restraintsOf(relations, { conditions }).flatMap((restraint) =>
    restraint.kind === "test" ? [] : restraint.condition,
  );
  const others = conditions.filter((condition) => !byIds.includes(condition));
  const hasTests = checks.length + others.length > 0;
  const choices = choicesFor(relations, guides, byIds, random);
  const binding = new Int32Array(Math.max(-1, ...order) + 1);
  let start = random();

  function walk(): number {
    start = (start + GOLDEN_SECTION) % 1;
    let weight = 1;
    for (let depth = 0; depth < choices.length && weight > 0; depth++) {
      weight *= choices[depth]!.make(binding, depth === 0 ? start : random());
    }
    return weight;
  }

  return async (count) => {
    const weights = new Float64Array(count);
    // A last column holds the walk's number.
    const columns = hasTests ? Array.from({ length: order.length + 1 }, () => new Int32Array(count)) : [];
    let reached = 0;
    for (let at = 0; at < count; at++) {
      weights[at] = walk();
      if (weights[at] === 0 || !hasTests) continue;
      for (const [depth, column] of columns.entries()) column[reached] = binding[order[depth] ?? -1] ?? at;
      reached++;
    }
    for (const choice of choices) {
      memory.meter.spend(choice.steps);
      choice.steps = 0;
    }
    if (reached === 0) return weights;

    const attributes = columns.map((ids, depth) => {
      const variable = order[depth] ?? order[0]!;
      return attributeIn(relations, variable).withIds(ids.subarray(0, reached));
    });
    const tuples = MemoryRelation.of(memory, [...order, binding.length], attributes, reached);
    const [passed] = (await where(tuples, others, checks)).columnsOf([binding.length]);
    const checked = new Float64Array(count);
    for (const at of passed!) checked[at] = weights[at]!;
    return checked;
  };
}

function choicesFor(
  relations: readonly MemoryRelation[],
  { order, weights }: Guides,
  conditions: readonly Condition[],
  random: () => number,
): WalkChoice[] {
  const offers = order.map((): ValueOffer[] => []);
  for (const relation of relations.filter(({ variables }) => variables !== 0n)) {
    const own = order.filter((variable) => relation.order.includes(variable));
    const trie = atOnce(relation.rows.memory.meter, relation.rows.trie(relation.positionsOf(own)));
    let next: ValueOffer | undefined;
    for (let level = own.length - 1; level >= 0; level--) {
      next = new ValueOffer(trie[level]!, level > 0, next);
      offers[order.indexOf(own[level]!)]!.push(next);
    }
  }
  const { memory } = relations[0]!.rows;
  return weights.map((guide, depth) => {
    const due = conditions.filter(({ left, right }) => Math.max(order.indexOf(left), order.indexOf(right)) === depth);
    return new WalkChoice(memory, order[depth]!, offers[depth]!, guide, due, random);
  });
}
