import type { Query } from "#hypergraph";
import {
  type Algorithm,
  BlockRun,
  Execution,
  Meter,
  type PredictOptions,
  planOf,
  Trace,
  TrialSpent,
  unlessOutOfRoom,
  withStore,
} from "#planner";
import type { Subject } from "./subject.js";
import { MOST_TRIAL_PASSES, MOST_TRIAL_WORK } from "./thresholds.js";

/** What is known of the way that a run goes: from a trial of it, from its plan alone, or from the run itself. */
export interface Trial {
  readonly blocks: readonly BlockRun[];
  readonly trace?: Execution["trace"];
  /** The work that the whole run takes, or at least takes if the trial was given up. */
  readonly work: number;
  /** The work that the trial took. */
  readonly spent: number;
  /** `whole` left nothing out. `unsplit` has the work of one decomposition, and `dry` ran no leaf. */
  readonly ending: "whole" | "sampled" | "unsplit" | "given up" | "dry";
  /** Only of a whole trial. */
  readonly count?: number;
}

/** Runs the query with its true plans, splits and loops, but visits only a sample of each long loop's morsels. */
export async function tryOut(subject: Subject): Promise<Trial> {
  const { algorithm = "jaguar" } = subject.options;
  const trial = await tryOnce(subject, algorithm);
  if (trial.ending !== "given up" || algorithm !== "jaguar") return trial;
  // Splits and joins cannot be sampled. One decomposition can, and they are there to cost less than it.
  const single = await tryOnce(subject, "single");
  return {
    ...trial,
    work: Math.max(trial.work, single.work),
    ending: single.ending === "given up" ? "given up" : "unsplit",
  };
}

/** For a store that cannot cut its loops short. */
export async function dryRun({ store, meter, problem, options }: Subject): Promise<Trial> {
  const plan = await planOf(store, problem.query, { ...options, reading: readingOf(problem.query, options) });
  return { blocks: [BlockRun.foreseen({ store, meter, trace: new Trace() }, plan)], work: 0, spent: 0, ending: "dry" };
}

/** Counting stands for listing, unless an order makes the run go another way. */
const readingOf = ({ select }: Query, { list }: PredictOptions) =>
  list && select?.orderBy?.length && select.limit !== undefined ? "rows" : "count";

function tryOnce(
  { backend, query, problem, options, store: earlier, meter: outer }: Subject,
  algorithm: Algorithm,
): Promise<Trial> {
  const trial = { mostWork: MOST_TRIAL_WORK + MOST_TRIAL_PASSES * problem.N };
  const meter = new Meter({ ...options, timeout: outer.deadline.secondsLeft, trial });
  return withStore(
    backend,
    meter,
    async (store): Promise<Trial> => {
      const execution = new Execution(store, meter, { ...options, algorithm, parameters: undefined, match: undefined });
      const counting = async () => (await execution.prepare(query, readingOf(query, options))).count();
      const count = await unlessOutOfRoom(counting()).catch((error: unknown) => {
        if (!(error instanceof TrialSpent)) throw error;
      });
      const { blocks, trace } = execution;
      const tried = { blocks, trace, work: Math.max(meter.forecastWork, meter.expectedWork), spent: meter.work };
      if (typeof count !== "bigint") return { ...tried, ending: "given up" };
      return meter.sampled.spent > 0
        ? { ...tried, ending: "sampled" }
        : { ...tried, ending: "whole", count: Number(count) };
    },
    earlier,
  );
}
