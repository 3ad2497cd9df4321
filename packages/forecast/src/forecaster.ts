import { formatName, namesOf, type Query, type VertexSet } from "#hypergraph";
import type { AnswersForecast, Forecast } from "#planner";
import { bagTree } from "./bags.js";
import type { Bounds } from "./bounds.js";
import { mapEstimate } from "./estimate.js";
import { expectationOf, type Subject } from "./expectation.js";
import { withNorms } from "./norms.js";

// A run of fewer steps is over before the solver has read the norms.
const STEPS_WORTH_NORMS = 2e6;
// Nobody weighs a forecast's time against a shorter run, so the solver may finish.
const STEPS_WORTH_HURRY = 5e7;
// For a longer run, the search for the width gets about a twentieth of its time.
const SOLVER_SECONDS_PER_STEP = 3e-10;
// The bags of a very large query go without bounds after so many passes over the input.
const PASSES_FOR_BAGS = 20;

/** An aggregate without GROUP BY has its row even if the join is empty. */
function atLeast(rows: number, bounds: AnswersForecast["bounds"]): AnswersForecast["bounds"] {
  const raised = Object.entries(bounds).map(([name, bound]) => [name, bound === null ? null : Math.max(rows, bound)]);
  return Object.fromEntries(raised);
}

/** Puts a forecast together. A `brief` one has no plan, and no norms unless the run is long. */
export async function forecastOf(subject: Subject, measured: Query, solver: Bounds, brief = false): Promise<Forecast> {
  const { store, problem } = subject;
  const names = (variables: VertexSet) => namesOf(problem.graph, variables);
  const { way, steps, rows, acyclic, local, estimate, work, bags, counter, allowance } = await expectationOf(subject);
  const plan = brief ? [] : await bagTree(bags, counter, names, allowance(PASSES_FOR_BAGS * problem.N));
  const isSmall = Math.max(steps, problem.N) < STEPS_WORTH_NORMS;
  const tight = brief && isSmall ? undefined : await withNorms(store, problem, measured);

  const { bounds, statistics } = await solver.answers(names(rows.variables), tight);
  const atMost = rows.rowsFor(Math.min(bounds.moments ?? bounds.degrees, acyclic.count, local ?? acyclic.count));
  const subQuery = acyclic.pieces.map(
    ({ atom, variables }) => `${formatName(atom.atom.relation)}(${names(variables).map(formatName).join(", ")})`,
  );

  const width = way.boundedBy;
  const seconds = steps < STEPS_WORTH_HURRY ? Number.POSITIVE_INFINITY : SOLVER_SECONDS_PER_STEP * steps;
  const byWidth = await solver.largestRelation(width, way.searched?.head ?? measured.head, tight, seconds);
  const input = Math.max(0, ...problem.atoms.map(({ relation }) => relation.size));
  return {
    N: problem.N,
    answers: {
      atMost,
      ...mapEstimate(estimate, (count) => Math.min(count, atMost)),
      bounds: atLeast(rows.rowsFor(0), { ...bounds, acyclic: acyclic.count, local }),
      statistics,
      subQuery,
    },
    largestRelation: { atMost: Math.max(input, byWidth), width, input },
    work,
    plan,
  };
}
