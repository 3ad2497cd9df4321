import { isSubset, membersOf } from "#hypergraph";
import { BENEFIT_OF_THE_DOUBT, type Goal, type Leaf, OverBudget } from "#planner";
import { semijoin } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { SATURATION } from "./arithmetic.js";
import type { AnswerWalk, StoredBag } from "./enumerate.js";
import { Evaluation, isOutOfMemory } from "./evaluation.js";
import { firstAnswers } from "./first-answers.js";
import { type Planned, planned } from "./planned.js";
import { exactIntegers } from "./remainders.js";
import { unstoredAnswers } from "./search.js";
import type { Input } from "./tests.js";

// A search for first answers may take this share of the plan's cost, and this many steps for each value that it gives.
const SEARCH_SHARE = 1 / 8;
const STEPS_PER_VALUE = 8;
// With repeats, growth and sorting, it may hold this many bytes for each.
const BYTES_PER_VALUE = 48;

export interface MemoryLeaf extends Leaf {
  /** If the goal was to list: the bags of free variables, parents first. */
  readonly stored: readonly StoredBag[];
  /** In their place, if they had no room. */
  readonly unstored?: () => AnswerWalk;
}

/** Counts first, which stores next to nothing. Listing then stores bags only for the anchors that have answers. */
export async function finish(
  memory: RunMemory,
  given: readonly MemoryRelation[],
  goal: Goal<MemoryRelation>,
): Promise<MemoryLeaf | undefined> {
  const { budget, list, limit } = goal;
  const query = await planned(memory, given, goal);
  const { relations, steps, cost, bags, ranking } = query;
  const first = await searched(memory, query, goal);
  if (first) return first;
  if (cost > BENEFIT_OF_THE_DOUBT * budget && limit >= Number.MAX_SAFE_INTEGER) return undefined;

  const counting = new Evaluation(memory, relations, steps, { budget, limit, wantsSurvivors: list });
  const rough = await counting.run().catch(unlessOverBudget);
  if (rough === undefined) return undefined;
  let count = BigInt(Math.min(rough, Number.MAX_SAFE_INTEGER));
  if (rough > Number.MAX_SAFE_INTEGER && limit > Number.MAX_SAFE_INTEGER) {
    const bits =
      rough < SATURATION ? Math.log2(rough) + 1 : relations.reduce((sum, { size }) => sum + Math.log2(size), 1);
    [count = 0n] = await exactIntegers(bits, async (arithmetic) => [
      await new Evaluation(memory, relations, steps, { arithmetic, earlier: counting }).run(),
    ]);
  }
  if (!list || count === 0n) return { bags, count, stored: [] };

  const { survivors } = counting;
  const narrowed = relations.map((relation) =>
    survivors && isSubset(survivors.variables, relation.variables) ? semijoin(relation, survivors) : relation,
  );
  const listing = new Evaluation(memory, narrowed, steps, { list, limit, earlier: counting });
  const bytesBefore = memory.meter.bytes;
  try {
    await listing.run();
  } catch (error) {
    // With a budget, the caller has other ways left, and may want the union of several leaves.
    if (!isOutOfMemory(error) || budget < Number.POSITIVE_INFINITY) throw error;
    memory.meter.release(memory.meter.bytes - bytesBefore);
    const stored = (input: Input) => (typeof input === "number" ? narrowed[input] : counting.stored(input));
    return { bags, count, stored: [], unstored: await unstoredAnswers(memory, query, stored) };
  }
  const stored = listing.bags.reverse().map(({ relation, key }) => ({ relation: ranking.restored(relation), key }));
  return { bags, count, stored };
}

export function unlessOverBudget(error: unknown): undefined {
  if (!(error instanceof OverBudget)) throw error;
}

/** The leaf of a goal with a limit, if a search finds its answers for a small part of what the plan would cost. */
async function searched(memory: RunMemory, query: Planned, goal: Goal): Promise<MemoryLeaf | undefined> {
  const { free, limit, budget, list } = goal;
  const values = limit * membersOf(free).length;
  const isWorthIt =
    values > 0 && values < SEARCH_SHARE * query.cost && memory.meter.hasRoomFor(values * BYTES_PER_VALUE);
  if (!isWorthIt) return undefined;
  const steps = SEARCH_SHARE * Math.min(query.cost, budget) + STEPS_PER_VALUE * values;
  const answers = await firstAnswers(memory, query, free, limit, steps);
  if (!answers) return undefined;
  const stored = list && answers.size > 0 ? [{ relation: query.ranking.restored(answers), key: [] }] : [];
  return { bags: [query.bags.reduce((all, bag) => all | bag)], count: BigInt(answers.size), stored };
}
