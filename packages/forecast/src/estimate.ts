import { type Expression, isSubset, sizeOf } from "#hypergraph";
import {
  type Estimate,
  gaveUp,
  type JoinGoal,
  type Meter,
  type Relation,
  type Slot,
  type Store,
  type Survey,
  type VariableTypes,
  type Walks,
} from "#planner";
import { confidenceOf, relativeError, type Sampled } from "./interval.js";
import { FAIR_ERROR, FINE_ERROR, PERSISTENCE } from "./thresholds.js";

const ALL = Number.POSITIVE_INFINITY;
const WALKS_AT_ONCE = 256;
const FIRST_KEYS = 32;
const MOST_KEYS = 2 ** 14;

export const UNKNOWN: Estimate = { estimate: null, low: null, high: null, method: null };

export function mapEstimate({ estimate, low, high, method }: Estimate, change: (count: number) => number): Estimate {
  const changed = (count: number | null) => (count === null ? null : change(count));
  return { estimate: changed(estimate), low: changed(low), high: changed(high), method };
}

/** What sampling works with. */
export interface Sampling<R extends Relation> {
  readonly store: Store<R>;
  readonly survey: Survey<R>;
  readonly meter: Meter;
  readonly relations: readonly R[];
  readonly join: JoinGoal<R>;
  readonly types: VariableTypes;
  readonly seed: number;
  /** The work that it should take. */
  readonly effort: number;
  /** A proved bound on the tuples of the whole join. */
  readonly wholeJoin: number;
}

/** How many distinct values the free variables take. `atMost` is a proved bound on that. */
export async function estimateAnswers<R extends Relation>(sampling: Sampling<R>, atMost: number): Promise<Estimate> {
  const { survey, meter, relations, join, seed, effort, wholeJoin } = sampling;
  const isFull = relations.every(({ variables }) => isSubset(variables, join.free));
  const walks = isFull || join.free === 0n ? survey.walks?.(relations, join, seed) : undefined;
  const start = meter.work;
  const isEnough = (sampled: Sampled, upcoming = 0) => {
    const [error, spent] = [relativeError(sampled), meter.work - start + upcoming];
    return error < FINE_ERROR || spent > (error < FAIR_ERROR ? effort : PERSISTENCE * effort);
  };
  const sampled = walks ? await walk(walks, wholeJoin, meter, isEnough) : await sampleKeys(sampling, isEnough);
  if (!sampled || !Number.isFinite(sampled.variance)) return UNKNOWN;

  const { low, high } = confidenceOf(sampled);
  // One sample that succeeds proves an answer.
  const within = (count: number) => Math.min(atMost, Math.max(Math.sign(sampled.mean), count));
  return {
    estimate: within(Math.round(sampled.mean)),
    low: within(Math.floor(low)),
    high: within(Math.ceil(high)),
    method: walks ? "walks" : "sampled keys",
  };
}

type IsEnough = (sampled: Sampled, upcomingWork?: number) => boolean;

async function walk(walks: Walks, wholeJoin: number, meter: Meter, isEnough: IsEnough): Promise<Sampled> {
  let [count, sum, squares, largest] = [0, 0, 0, 0];
  while (true) {
    for (const weight of await walks(WALKS_AT_ONCE)) {
      sum += weight;
      squares += weight ** 2;
      largest = Math.max(largest, weight);
    }
    count += WALKS_AT_ONCE;
    meter.spend(WALKS_AT_ONCE);
    const mean = sum / count;
    const variance = Math.max(0, squares / count - mean ** 2) / (count - 1);
    const sampled = { mean, variance, step: (largest || wholeJoin) / count };
    // The first walks may all miss a rare, heavy kind of answer, and so seem to agree.
    if (count >= 4 * WALKS_AT_ONCE && isEnough(sampled)) return sampled;
    await meter.deadline.pause();
  }
}

/** The keys are the free part of one atom. The store counts the answers of a sample of them, and then of larger ones. */
async function sampleKeys<R extends Relation>(sampling: Sampling<R>, isEnough: IsEnough): Promise<Sampled | undefined> {
  const { store, survey, meter, relations, join, seed, wholeJoin } = sampling;
  const [widest] = relations.toSorted(
    (a, b) => sizeOf(b.variables & join.free) - sizeOf(a.variables & join.free) || b.size - a.size,
  );
  if (!widest || join.free === 0n) return undefined;
  const keys = await store.project(widest, widest.variables & join.free);
  let sampled: Sampled | undefined;
  for (let wanted = FIRST_KEYS; wanted <= MOST_KEYS; wanted *= 4) {
    const before = meter.work;
    const sample = await survey.sample(keys, wanted, seed);
    const counts = await answersByKey(sampling, sample);
    if (!counts) break;
    const [scale, unseen] = [keys.size / sample.size, 1 - sample.size / keys.size];
    const spread = Math.max(0, counts.squares - counts.sum ** 2 / sample.size) / Math.max(1, sample.size - 1);
    const largest = counts.largest || (keys.variables === join.free ? 1 : wholeJoin / keys.size);
    sampled = {
      mean: scale * counts.sum,
      variance: scale * keys.size * unseen * spread,
      step: scale * unseen * largest,
    };
    if (unseen === 0 || (wanted > FIRST_KEYS && isEnough(sampled, meter.work - before))) break;
  }
  return sampled;
}

const ANSWERS: Expression<Slot> = {
  kind: "cast",
  type: "double precision",
  operands: [{ kind: "input", input: { measure: 0 } }],
};
const over = (name: "sum" | "max", operand: Expression<Slot>) =>
  ({ kind: "aggregate", name, operands: [operand] }) as const;

/** Of each sampled key's number of answers: the sum, the sum of squares, and the largest. Undefined if that is too dear. */
async function answersByKey<R extends Relation>({ store, relations, join, types, effort }: Sampling<R>, sample: R) {
  const narrowed: R[] = [];
  for (const relation of relations) {
    narrowed.push((relation.variables & sample.variables) === 0n ? relation : await store.semijoin(relation, sample));
  }
  if (narrowed.some(({ size }) => size === 0)) return { sum: 0, squares: 0, largest: 0 };
  const budget = 100 * PERSISTENCE * effort;
  const goal = { ...join, budget, list: false, limit: ALL };
  if (sample.variables === join.free) {
    const leaf = await store.finish(narrowed, goal);
    return gaveUp(leaf) ? undefined : { sum: Number(leaf.count), squares: Number(leaf.count), largest: 1 };
  }

  const tally = { groups: sample.variables, measures: [{ kind: "sum", factors: [] }], types } as const;
  const leaf = await store.finish(narrowed, { ...goal, tally });
  if (gaveUp(leaf)) return undefined;
  const square = { kind: "call", name: "*", operands: [ANSWERS, ANSWERS] } as const;
  const columns = [over("sum", ANSWERS), over("sum", square), over("max", ANSWERS)];
  const batches = await store.summarize({
    leaves: leaf.count > 0n ? [leaf] : [],
    summary: { columns, distinct: false, types },
    disjoint: true,
  });
  const rows = [];
  for await (const batch of batches) rows.push(...batch);
  const [sum = 0, squares = 0, largest = 0] = rows.flat().map(Number);
  return { sum, squares, largest };
}
