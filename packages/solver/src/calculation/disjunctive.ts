import { smallest, unionOf, type VertexSet } from "#hypergraph";
import type { BagRating } from "../least-width/bag-cost.js";
import { masked } from "../problem/masks.js";
import { groupsMeeting, shrink } from "../problem/part.js";
import { type Problem, unboundedVariables } from "../problem/problem.js";
import { fitSteps, valueAt, type Witness } from "../problem/witness.js";
import { maximiseLeast } from "../proof/least-term.js";
import { taskOf, type WidthTask } from "./task.js";

/** The heads that can be the least. One that nothing bounds can be made as large as any other, at no cost. */
export function boundedHeads(problem: Problem): readonly VertexSet[] {
  const [{ free, heads = [free] }, unbounded] = [problem.graph, unboundedVariables(problem)];
  const bounded = heads.filter((head) => (head & unbounded) === 0n);
  return bounded.length > 0 ? bounded : heads;
}

/** The bound of a disjunctive rule: the largest, over polymatroids, of the least h of a head. */
export function disjunctiveTask(problem: Problem, bagCost: BagRating): WidthTask {
  const heads = [...new Set(boundedHeads(problem))];
  const within = heads.includes(0n) ? 0n : unionOf(heads);
  return taskOf(problem, within, function* (interval) {
    const raise = (witness: Witness) =>
      interval.raise({ value: smallest(heads.map((head) => valueAt(witness, head))), within, witnesses: [witness] });
    for (const head of heads) {
      interval.cap(within, [bagCost.quickCeiling(head)]);
      yield;
    }
    const part = shrink(problem, within, { apart: heads });
    const small = heads.length > 1 ? masked(part) : undefined;
    const sets = heads.map((head) => Number(groupsMeeting(part.groups, head)));
    const { witness, proof } = (small && (yield* maximiseLeast(problem, small, sets, Number(interval.upper)))) ?? {};
    if (witness) raise(witness);
    if (proof) interval.cap(within, [{ bag: within, value: proof.value, argument: { part, proof } }]);

    // For a rule that is too large for one program, each head alone still gives both kinds of bound.
    if (interval.isOpen(within))
      raise(fitSteps(problem, [{ set: problem.primal.vertices, weight: Number(interval.upper) }]));
    for (const head of heads) {
      if (!interval.isOpen(within)) return;
      const alone = yield* bagCost.rate(head);
      if (alone.witness) raise(alone.witness);
      interval.cap(within, [yield* alone.ceiling()]);
    }
  });
}
