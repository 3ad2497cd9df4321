// The part of a forecast that needs no solver. A trial of the run comes first: it tells how much effort the rest is worth.

import { setOf, unionOf, type VertexSet } from "#hypergraph";
import {
  type Backend,
  type Estimate,
  type Execution,
  isGrouped,
  limitOf,
  type Meter,
  type PredictOptions,
  type Problem,
  type Relation,
  type SurveyedStore,
  surveyOf,
  type WorkForecast,
} from "#planner";
import { type AcyclicBound, AcyclicCounter } from "./acyclic.js";
import { estimateAnswers, mapEstimate, UNKNOWN } from "./estimate.js";
import { type RowCount, rowCountOf } from "./rows.js";
import { type Trial, tryOut } from "./trial.js";

// Sampling may take this share of the run's work, within these ends.
const EFFORT = { share: 1 / 400, least: 150_000, most: 20_000_000 };
// Passes over tables are cheaper, tuple for tuple, than samples are.
const PASSES_PER_SAMPLE = 2;

/** A query that is bound to whole relations, and the options of the run to predict. */
export interface Subject {
  readonly backend: Backend;
  readonly store: SurveyedStore;
  readonly meter: Meter;
  readonly problem: Problem<Relation>;
  readonly options: PredictOptions;
  /** The run itself, if this is for its report. */
  readonly execution?: Execution;
}

export async function expectationOf(subject: Subject) {
  const { backend, store, meter, problem, options, execution } = subject;
  const survey = await surveyOf(store);
  const trial: Trial =
    execution && !survey.allowsTrials
      ? { execution, work: 0, spent: 0, ending: "dry" }
      : await tryOut(backend, problem.query, { ...options, timeout: meter.deadline.secondsLeft });
  const { bags, cost } = await planOf(subject, trial);
  const steps = Math.max(trial.work, trial.ending === "given up" || trial.ending === "dry" ? cost : 0);
  const effort = Math.min(EFFORT.most, Math.max(EFFORT.least, EFFORT.share * steps));
  /** Gives a test of whether the passes from now on are still worth their cost, which may always reach `least`. */
  const allowance = (least = 0) => {
    const end = meter.work + least + PASSES_PER_SAMPLE * effort;
    return () => meter.work < end;
  };

  const rows = rowCountOf(problem, options.list ?? false, limitOf(problem.query, options.limit));
  const relations = problem.atoms.map(({ relation }) => relation);
  const all = unionOf(relations.map(({ variables }) => variables));
  const counter = new AcyclicCounter(store, problem.atoms);
  const least = async (onto: VertexSet): Promise<AcyclicBound> =>
    problem.isEmpty ? { count: 0, pieces: [] } : counter.least(onto, allowance());
  const whole = await least(all);
  const projected = rows.variables === all ? whole : await least(rows.variables);
  const acyclic = projected.count < whole.count ? projected : whole;
  const local = problem.isEmpty ? 0 : (survey.localBound?.(relations) ?? null);
  const wholeJoin = Math.min(whole.count, local ?? whole.count);
  const atMost = Math.min(acyclic.count, wholeJoin);

  const { conditions, checks, types } = problem;
  const join = { free: rows.variables, conditions, checks };
  const sampling = {
    store,
    survey,
    meter,
    relations,
    join,
    types,
    effort,
    seed: options.seed ?? 0,
    wholeJoin,
  };
  const counted = countedBy(trial, rows, atMost);
  const values = counted || !rows.isExact ? UNKNOWN : await estimateAnswers(sampling, atMost);
  const estimate = counted ?? mapEstimate(values, rows.rowsFor);
  const work = workOf(subject, { ...trial, work: steps }, values.estimate ?? 0, estimate.estimate ?? 0);
  return { way: execution ?? trial.execution, steps, rows, acyclic, local, estimate, work, bags, counter, allowance };
}

/** The rows, where no sample is needed to know them. */
function countedBy(trial: Trial, { rowsFor, isExact }: RowCount, atMost: number): Estimate | undefined {
  const count = rowsFor(atMost) === (isExact ? rowsFor(0) : 0) ? rowsFor(atMost) : trial.count;
  return count === undefined ? undefined : { estimate: count, low: count, high: count, method: "counted" };
}

/** `values` counts the answers before any limit, or is 0 if no sample has told that. */
function workOf({ problem, options }: Subject, trial: Trial, values: number, rows: number): WorkForecast {
  if (trial.ending === "dry") return { estimate: null, leaves: null };
  const { select } = problem.query;
  const groups = select !== undefined && isGrouped(select);
  // A run stops at its limit, unless the rows are grouped or ordered first.
  const needed = values > 0 && !groups && !select?.orderBy?.length ? rows / values : 1;
  const counting = Math.max(trial.spent, trial.work * needed);
  // A listing goes through its loops again to store the bags, and then writes each answer.
  const lists = options.list && !groups && problem.graph.free !== 0n;
  return {
    estimate: Math.round(lists ? 2 * counting + rows : counting),
    leaves: trial.ending === "given up" || trial.ending === "unsplit" ? null : trial.execution.trace.leaves,
  };
}

/** The decomposition in which the trial finished, or else the one that a leaf would take for all the data. */
async function planOf({ store, problem }: Subject, { execution: { trace, searched } }: Trial) {
  const { atoms, conditions, checks, graph, numberOf } = problem;
  const { step } = trace.root;
  const bags = step.kind === "finish" ? step.bags.map((bag) => setOf(bag.map(vertexNamed))) : [];
  if (problem.isEmpty || bags.length > 0) return { bags, cost: 0 };
  const free = searched ? setOf(searched.head.map(numberOf)) : graph.free;
  const relations = atoms.map(({ relation }) => relation);
  return (await surveyOf(store)).plan(relations, { free, conditions, checks });

  // The variables that number repeated rows are in the graph alone.
  function vertexNamed(name: string): number {
    return graph.vertices.includes(name) ? graph.vertices.indexOf(name) : numberOf(name);
  }
}
