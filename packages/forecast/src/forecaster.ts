import { formatName, namesOf, type VertexSet } from "#hypergraph";
import { ALLOWANCE, type AnswersForecast, type Forecast, productOfSizes } from "#planner";
import { bagTree } from "./bags.js";
import type { Bounds } from "./bounds.js";
import { mapEstimate } from "./estimate.js";
import { expectationOf, setNamed } from "./expectation.js";
import { withNorms } from "./norms.js";
import type { Subject } from "./subject.js";
import { PASSES_FOR_BAGS, SOLVER_SECONDS_PER_STEP, STEPS_WORTH_HURRY, STEPS_WORTH_NORMS } from "./thresholds.js";

/** An aggregate without GROUP BY has its row even if the join is empty. */
function atLeast(rows: number, bounds: AnswersForecast["bounds"]): AnswersForecast["bounds"] {
  const raised = Object.entries(bounds).map(([name, bound]) => [name, bound === null ? null : Math.max(rows, bound)]);
  return Object.fromEntries(raised);
}

/** Puts a forecast together. A `brief` one has no plan, and no norms unless the run is long. */
export async function forecastOf(subject: Subject, solver: Bounds, brief = false): Promise<Forecast> {
  const { store, problem, measured } = subject;
  const names = (variables: VertexSet) => namesOf(problem.graph, variables);
  const { blocks, steps, rows, acyclic, local, estimate, work, bags, counter, allowance } =
    await expectationOf(subject);
  const plan = brief ? [] : await bagTree(bags, counter, names, allowance(PASSES_FOR_BAGS * problem.N));
  const isSmall = Math.max(steps, problem.N) < STEPS_WORTH_NORMS;
  const tight = brief && isSmall ? undefined : await withNorms(store, problem, measured);

  const { bounds, statistics } = await solver.answers(names(rows.variables), tight);
  const atMost = rows.rowsFor(Math.min(bounds.moments ?? bounds.degrees, acyclic.count, local ?? acyclic.count));
  const subQuery = acyclic.pieces.map(
    ({ atom, variables }) => `${formatName(atom.atom.relation)}(${names(variables).map(formatName).join(", ")})`,
  );

  const seconds = steps < STEPS_WORTH_HURRY ? Number.POSITIVE_INFINITY : SOLVER_SECONDS_PER_STEP * steps;
  let [byWidth, made] = [0, 0];
  for (const block of blocks) {
    byWidth = Math.max(byWidth, await solver.largestRelation(block.width, block.head, tight, seconds));
    if (block.made && !problem.isEmpty) made += (await counter.least(setNamed(problem, block.made), allowance())).count;
  }
  const input = Math.max(0, ...problem.atoms.map(({ relation }) => relation.size));
  const before = subject.earlier.map(({ cost }) => cost);
  const stored = subject.run?.table === undefined ? 0 : atMost;
  const predicted = Math.max(input, byWidth, made, stored, ...before.map(({ largestRelation }) => largestRelation));
  const allowed = Math.min(ALLOWANCE * Math.max(problem.N, predicted), productOfSizes(problem.atoms));
  return {
    N: problem.N,
    answers: {
      atMost,
      ...mapEstimate(estimate, (count) => Math.min(count, atMost)),
      bounds: atLeast(rows.rowsFor(0), { ...bounds, acyclic: acyclic.count, local }),
      statistics,
      subQuery,
    },
    largestRelation: {
      atMost: Math.max(predicted, allowed, problem.negatedBound, subject.largestRead),
      predicted,
      width: blocks[0].width,
      input,
    },
    work: {
      ...work,
      estimate: work.estimate === null ? null : before.reduce((sum, cost) => sum + cost.work, work.estimate),
    },
    plan,
  };
}
