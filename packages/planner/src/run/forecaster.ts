import { formatName, namesOf, type Query, setOf, unionOf, type VertexSet } from "#hypergraph";
import type { PredictOptions } from "../contract/engine.js";
import type { Estimate, Forecast, WorkForecast } from "../contract/forecast.js";
import type { Meter } from "../contract/meter.js";
import type { Relation } from "../contract/store.js";
import { type SurveyedStore, surveyOf } from "../contract/survey.js";
import { type AcyclicBound, AcyclicCounter } from "../predict/acyclic.js";
import { bagTree } from "../predict/bags.js";
import { Bounds } from "../predict/bounds.js";
import { estimateAnswers, UNKNOWN } from "../predict/estimate.js";
import { withNorms } from "../predict/norms.js";
import { type RowCount, rowCountOf } from "../predict/rows.js";
import type { Problem } from "../problem/problem.js";
import type { Backend } from "./backend.js";
import type { Execution } from "./execution.js";
import { limitOf } from "./select.js";
import { type Trial, tryOut } from "./trial.js";

// Each part of a forecast may take this share of the run's work, within these ends.
const EFFORT = { share: 1 / 400, least: 150_000, most: 20_000_000 };
// Passes over tables are much cheaper, tuple for tuple, than samples are.
const PASSES_PER_SAMPLE = 20;
// The solver's time for the width under norms, likewise.
const SOLVER_SECONDS = { perWork: 2e-10, least: 0.05, most: 1 };

/** A query, bound to whole relations. */
export interface Subject {
  readonly store: SurveyedStore;
  readonly meter: Meter;
  readonly problem: Problem<Relation>;
}

/** Which width bounds a run, and of what head. */
export type Way = Pick<Execution, "boundedBy" | "searched">;

/** Puts a forecast together. A trial of the run comes first, since it tells how much effort the rest is worth. */
export class Forecaster {
  private readonly relations: readonly Relation[];
  private readonly rows: RowCount;
  private readonly counter: AcyclicCounter<Relation>;
  private readonly limit: number;

  constructor(
    private readonly backend: Backend,
    private readonly subject: Subject,
    private readonly options: PredictOptions,
  ) {
    const { store, problem } = subject;
    this.relations = problem.atoms.map(({ relation }) => relation);
    this.limit = limitOf(problem.query, options.limit);
    this.rows = rowCountOf(problem, options.list ?? false, this.limit);
    this.counter = new AcyclicCounter(store, problem.atoms);
  }

  /** A report passes what it knows already: the way that its run went, and what the solver said. */
  async forecast(measured: Query, known?: { way: Way; bounds: Bounds }): Promise<Forecast> {
    const { store, meter, problem } = this.subject;
    const { trial, plan, effort, acyclic, estimate, work } = await this.expect(known?.way);
    const { boundedBy, searched } = known?.way ?? trial.execution;
    const tight = await withNorms(store, problem, measured);
    const limits = { signal: this.options.signal, timeout: Math.min(SOLVER_SECONDS.most, meter.deadline.secondsLeft) };
    const solver = known?.bounds ?? (await Bounds.of(measured, limits));

    const { bounds, statistics } = await solver.answers(tight, this.namesOf(this.rows.variables));
    const atMost = this.rows.rowsFor(Math.min(bounds.moments, acyclic.count));
    const capped = (count: number | null) => count && Math.min(count, atMost);
    const seconds = within(SOLVER_SECONDS, SOLVER_SECONDS.perWork * Math.max(trial.work, work.estimate ?? plan.cost));
    const byWidth = await solver.largestRelation({ ...tight, head: searched?.head ?? tight.head }, boundedBy, seconds);
    const input = Math.max(0, ...this.relations.map(({ size }) => size));
    return {
      N: problem.N,
      answers: {
        atMost,
        estimate: capped(estimate.estimate),
        low: capped(estimate.low),
        high: capped(estimate.high),
        method: estimate.method,
        bounds: { ...bounds, acyclic: acyclic.count },
        statistics,
        subQuery: acyclic.pieces.map(({ atom, variables }) => {
          const names = this.namesOf(variables).map(formatName);
          return `${formatName(atom.atom.relation)}(${names.join(", ")})`;
        }),
      },
      largestRelation: { atMost: Math.max(input, byWidth), width: boundedBy, input },
      work,
      plan: await bagTree(plan.bags, this.counter, this.namesOf, this.allowance(2 * PASSES_PER_SAMPLE * effort)),
    };
  }

  /** All that needs no solver. */
  async expect(way?: Way) {
    const { store, meter, problem } = this.subject;
    const timeout = meter.deadline.secondsLeft;
    const trial = await tryOut(this.backend, problem.query, { ...this.options, timeout });
    const plan = await this.planOf(trial, way ?? trial.execution);
    const steps = trial.ending === "whole" || trial.ending === "sampled" ? trial.work : Math.max(trial.work, plan.cost);
    const effort = within(EFFORT, EFFORT.share * steps);

    const { variables } = this.rows;
    const all = unionOf(this.relations.map((relation) => relation.variables));
    const least = async (onto: VertexSet): Promise<AcyclicBound> =>
      problem.isEmpty ? { count: 0, pieces: [] } : this.counter.least(onto, this.allowance(PASSES_PER_SAMPLE * effort));
    const whole = await least(all);
    const projected = variables === all ? whole : await least(variables);
    const acyclic = projected.count < whole.count ? projected : whole;

    const sample = async (free: VertexSet, atMost: number) => {
      const { conditions, checks, types } = problem;
      const given = { store, survey: await surveyOf(store), meter, relations: this.relations, types, effort };
      const join = { free, conditions, checks };
      return estimateAnswers({ ...given, join, seed: this.options.seed ?? 0, wholeJoin: whole.count }, atMost);
    };
    const counted = this.countedBy(trial, acyclic);
    const values = counted || !this.rows.isExact ? UNKNOWN : await sample(variables, acyclic.count);
    const rowsFor = (count: number | null) => (count === null ? null : this.rows.rowsFor(count));
    const estimate: Estimate = counted ?? {
      ...values,
      estimate: rowsFor(values.estimate),
      low: rowsFor(values.low),
      high: rowsFor(values.high),
    };
    return { trial, plan, effort, acyclic, estimate, work: this.workOf(trial, steps, values, estimate) };
  }

  /** The rows, where no sample is needed to know them. */
  private countedBy(trial: Trial, acyclic: AcyclicBound): Estimate | undefined {
    const { rowsFor, isExact } = this.rows;
    const isSettled = rowsFor(acyclic.count) === (isExact ? rowsFor(0) : 0);
    const count = isSettled ? rowsFor(acyclic.count) : trial.count;
    return count === undefined ? undefined : { estimate: count, low: count, high: count, method: "counted" };
  }

  private workOf({ ending, spent, execution }: Trial, steps: number, values: Estimate, rows: Estimate): WorkForecast {
    if (ending === "dry") return { estimate: null, leaves: null };
    // A count stops at its limit, unless the rows are grouped or ordered first.
    const { select } = this.subject.problem.query;
    const stopsEarly = values.estimate && !select?.orderBy?.length && !execution.searched;
    const needed = stopsEarly ? Math.min(1, (rows.estimate ?? 0) / (values.estimate ?? 1)) : 1;
    const counting = Math.max(spent, steps * needed);
    // A listing goes through its loops again to store the bags, and then writes each answer.
    const isListed = this.options.list && this.rows.variables !== 0n && !execution.searched;
    const estimate = Math.round(isListed ? 2 * counting + (rows.estimate ?? 0) : counting);
    return { estimate, leaves: ending === "given up" ? null : execution.trace.leaves };
  }

  /** The decomposition in which the trial finished, or else the one that a leaf would take for all the data. */
  private async planOf({ execution, ending }: Trial, { searched }: Way) {
    const { store, problem } = this.subject;
    const { conditions, checks, graph, numberOf } = problem;
    const { step } = execution.trace.root;
    const bags =
      step.kind === "finish" ? step.bags.map((bag) => setOf(bag.map((name) => graph.vertices.indexOf(name)))) : [];
    if (problem.isEmpty || (bags.length > 0 && ending !== "given up")) return { bags, cost: 0 };
    const free = searched ? setOf(searched.head.map(numberOf)) : graph.free;
    return (await surveyOf(store)).plan(this.relations, { free, conditions, checks });
  }

  private readonly namesOf = (variables: VertexSet) => namesOf(this.subject.problem.graph, variables);

  /** Tells whether less than so much work has been done since now. */
  private allowance(work: number): () => boolean {
    const { meter } = this.subject;
    const end = meter.work + work;
    return () => meter.work < end;
  }
}

function within({ least, most }: { least: number; most: number }, wanted: number): number {
  return Math.min(most, Math.max(least, wanted));
}
