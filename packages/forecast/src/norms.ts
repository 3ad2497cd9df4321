import { type MomentConstraint, type NormConstraint, type Query, unionOf, type VertexSet } from "#hypergraph";
import {
  type BoundQuery,
  keysOf,
  namesIn,
  normOf,
  type Relation,
  type SurveyedStore,
  surveyOf,
  tuples,
} from "#planner";

const NORM_ORDERS = [2, 3, 4, 5, 6, 7, 8, 9, 10];
const MOMENT_ORDERS = [1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6];
const MOMENT_POWERS = MOMENT_ORDERS.map((order) => order - 1);
// A sum of doubles may come out a little low, and a bound must not.
const ROUNDED_UP = 1 + 1e-11;

/**
 * Adds to a measured query the number of values of each key, the norms of their degrees, and the moments of each atom
 * that has two keys. Where all degrees are equal, the largest says it all.
 */
export async function withNorms<R extends Relation>(
  store: SurveyedStore<R>,
  problem: BoundQuery<R>,
  measured: Query,
): Promise<Query> {
  const survey = await surveyOf(store);
  const degrees = [...measured.degrees];
  const norms: NormConstraint[] = [];
  const moments: MomentConstraint[] = [];
  for (const guard of problem.atoms) {
    const { relation } = guard;
    const names = (set: VertexSet) => namesIn(problem, guard, set);
    const { joined, all } = keysOf(problem, relation);
    let isSkewed = false;
    for (const key of all) {
      const counts = await survey.degreeCounts(relation, key);
      const values = counts.reduce((sum, { keys }) => sum + keys, 0);
      if (!joined.includes(key)) degrees.push({ given: [], variables: names(key), bound: tuples(values) });
      if (counts.length < 2) continue;
      isSkewed = true;
      const sides = { given: names(key), variables: names(relation.variables & ~key) };
      norms.push(...NORM_ORDERS.map((p) => ({ ...sides, p, bound: tuples(normOf(counts, p) * ROUNDED_UP) })));
    }

    const [left, right, third] = all.length === 2 ? all : joined;
    if (!isSkewed || !left || !right || third || (left & right) !== 0n) continue;
    const sums = await survey.moments(await store.project(relation, unionOf([left, right])), left, MOMENT_POWERS);
    const sides = { left: names(left), right: names(right) };
    for (const [row, p] of MOMENT_ORDERS.entries()) {
      moments.push(
        ...MOMENT_ORDERS.map((q, at) => ({
          ...sides,
          p,
          q,
          bound: tuples((sums[row]?.[at] ?? Number.POSITIVE_INFINITY) * ROUNDED_UP),
        })),
      );
    }
  }
  return { ...measured, degrees, norms: [...(measured.norms ?? []), ...norms], moments };
}
