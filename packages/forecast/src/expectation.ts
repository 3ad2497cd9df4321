// The part of a forecast that needs no solver. A trial of the run comes first: it tells how much effort the rest is worth.

import { setOf, unionOf, type VertexSet } from "#hypergraph";
import {
  type BlockRecord,
  type BoundQuery,
  type Estimate,
  isGrouped,
  limitOf,
  type Relation,
  surveyOf,
  type WorkForecast,
} from "#planner";
import { type AcyclicBound, AcyclicCounter } from "./acyclic.js";
import { estimateAnswers, mapEstimate, UNKNOWN } from "./estimate.js";
import { type RowCount, rowCountOf } from "./rows.js";
import { boundedBlocks, type Subject } from "./subject.js";
import { EFFORT, PASSES_PER_SAMPLE } from "./thresholds.js";
import { dryRun, type Trial, tryOut } from "./trial.js";

export async function expectationOf(subject: Subject) {
  const { store, meter, problem, options, run } = subject;
  const survey = await surveyOf(store);
  const trial: Trial = run
    ? {
        blocks: run.runs,
        trace: run.trace,
        work: run.cost.work,
        spent: 0,
        ending: survey.allowsTrials ? "sampled" : "dry",
      }
    : await (survey.allowsTrials ? tryOut(subject) : dryRun(subject));
  const { bags, cost } = await firstDecomposition(subject, trial);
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
  const work = run
    ? forecastIn(run)
    : workOf(subject, { ...trial, work: steps }, values.estimate ?? 0, estimate.estimate ?? 0);
  return {
    blocks: boundedBlocks(trial.blocks, subject),
    steps,
    rows,
    acyclic,
    local,
    estimate,
    work,
    bags,
    counter,
    allowance,
  };
}

/** The rows, where no sample is needed to know them. */
function countedBy(trial: Trial, { rowsFor, isExact }: RowCount, atMost: number): Estimate | undefined {
  const count = rowsFor(atMost) === (isExact ? rowsFor(0) : 0) ? rowsFor(atMost) : trial.count;
  return count === undefined ? undefined : { estimate: count, low: count, high: count, method: "counted" };
}

/** What the first morsels of a run's long loops foretold. Where such loops were not most of it, nothing was predicted. */
function forecastIn({ cost }: BlockRecord): WorkForecast {
  const estimate = cost.foreseenWork;
  return estimate > 0
    ? { estimate: Math.round(estimate), leaves: null, method: "sampled" }
    : { estimate: null, leaves: null, method: null };
}

/** `values` counts the answers before any limit, or is 0 if no sample has told that. */
function workOf({ problem, options }: Subject, trial: Trial, values: number, rows: number): WorkForecast {
  if (trial.ending === "dry") return { estimate: null, leaves: null, method: null };
  const { select } = problem.query;
  const groups = select !== undefined && isGrouped(select);
  // A run stops at its limit, unless the rows are grouped or ordered first.
  const needed = values > 0 && !groups && !select?.orderBy?.length ? rows / values : 1;
  const counting = Math.max(trial.spent, trial.work * needed);
  // A listing goes through its loops again to store the bags, and then writes each answer.
  const lists = options.list && !groups && trial.blocks[0]?.plan.ending.kind === "count" && problem.graph.free !== 0n;
  return {
    estimate: Math.round(lists ? 2 * counting + rows : counting),
    leaves: trial.ending === "given up" || trial.ending === "unsplit" ? null : (trial.trace?.leaves ?? null),
    method: trial.ending === "whole" ? "counted" : "sampled",
  };
}

/** The decomposition in which the trial finished, or else the one that a leaf would take for all the data. */
async function firstDecomposition(subject: Subject, { trace, blocks }: Trial) {
  const { store, problem } = subject;
  const { atoms, conditions, checks, numberOf } = problem;
  const step = trace?.root.step;
  const bags = step?.kind === "finish" ? step.bags.map((bag) => setOf(bag.map(numberOf))) : [];
  if (problem.isEmpty || bags.length > 0) return { bags, cost: 0 };
  const free = setNamed(problem, boundedBlocks(blocks, subject)[0].head);
  const relations = atoms.map(({ relation }) => relation);
  return (await surveyOf(store)).plan(relations, { free, conditions, checks });
}

/** The variables that number repeated rows are in the graph alone. */
export function setNamed({ graph: { vertices }, numberOf }: BoundQuery<Relation>, names: readonly string[]): VertexSet {
  return setOf(names.map((name) => (vertices.includes(name) ? vertices.indexOf(name) : numberOf(name))));
}
