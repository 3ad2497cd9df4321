// Predicted beside actual cost, for each block of a run and for the whole.

import { Bounds, boundedBlocks, forecastOf, subjectOf } from "#forecast";
import { type Atom, allAtomsOf, Deadline, formatRule, JaguarError, type Query } from "#hypergraph";
import {
  type Backend,
  BlockRecord,
  type BlockReport,
  type Execution,
  Meter,
  type Prediction,
  type PredictOptions,
  type ReportOptions,
  type SurveyedStore,
  withStore,
} from "#planner";

const SOLVER_SECONDS = 1;
/** Of many blocks, few need the solver for long, so each may take this part of the time that is left. */
const SHARE_OF_A_BLOCK = 1 / 3;

/** A run that has ended. */
export interface EndedRun {
  readonly backend: Backend;
  readonly query: Query;
  readonly options: PredictOptions;
  readonly execution: Execution;
  readonly answers: bigint;
}

/** There is a block even for a run that was stopped before it had one. */
export async function reportedBlocks(
  run: EndedRun,
  { timeout = SOLVER_SECONDS, ...options }: ReportOptions,
): Promise<BlockReport[]> {
  const { execution, answers } = run;
  const { records, derived } = execution;
  const isSeveral = derived.size > 0 && records.length > 0;
  const blocks: BlockReport[] = [];
  const clock = new Deadline({ timeout });
  for (const record of records.length > 0 ? records : [new BlockRecord(run.query, undefined, new Meter())]) {
    const { table, trace, runs, cost, rows } = record;
    const isLast = table === undefined;
    const own = isLast ? run.options : { ...run.options, list: true, limit: undefined };
    const share = records.length > 1 ? clock.secondsLeft * SHARE_OF_A_BLOCK : timeout;
    const block = isSeveral
      ? {
          ...run,
          query: { ...record.query, derived: [...derived.values()] },
          options: { ...own, parameters: undefined },
        }
      : run;
    const { query, N, predicted } = await predictionOf(block, record, { ...options, timeout: share });
    const actual = {
      answers: String(isLast ? answers : rows),
      largestRelation: cost.largestRelation,
      work: cost.work,
      nodes: trace.nodes,
      leaves: trace.leaves,
      counted: runs[0]?.counted ?? "listing",
    };
    blocks.push({ table: table ?? null, query: formatRule(query), N, predicted, actual });
  }
  return blocks;
}

/** The widths are those of the hardest block, the answers those of the last, and the costs those of them all. */
export function wholeOf(
  blocks: readonly BlockReport[],
  { answers, execution }: Pick<EndedRun, "answers" | "execution">,
) {
  const measured = blocks.flatMap(({ N, predicted, ...rest }) =>
    predicted && N !== null ? { ...rest, N, predicted } : [],
  );
  const tuplesOf = ({ predicted }: (typeof measured)[number]) => predicted.bound.tuples ?? Number.MAX_VALUE;
  const hardest = measured.reduce((harder, block) => (tuplesOf(block) >= tuplesOf(harder) ? block : harder));
  const last = blocks.at(-1) ?? hardest;
  if (blocks.length === 1 && last.table === null) return hardest;

  const { nodes, leaves } = execution.trace;
  const largestRelation = Math.max(...blocks.map(({ actual }) => actual.largestRelation));
  const actual = {
    ...last.actual,
    answers: String(answers),
    largestRelation,
    work: execution.meter.work,
    nodes,
    leaves,
  };
  const { answers: _, work: __, largestRelation: relation, ...widths } = hardest.predicted;
  const relations = measured.flatMap(({ predicted }) => predicted.largestRelation ?? []);
  if (!relation || last.table !== null || relations.length < blocks.length)
    return { ...hardest, actual, predicted: widths };
  const most = (figure: "predicted" | "atMost" | "input") => Math.max(...relations.map((each) => each[figure]));
  const predicted: Prediction = {
    ...widths,
    answers: last.predicted?.answers,
    work: { estimate: null, leaves: null, method: null },
    largestRelation: { ...relation, predicted: most("predicted"), atMost: most("atMost"), input: most("input") },
  };
  return { ...hardest, actual, predicted };
}

/** The widths need the statistics, whatever ended the run. All beyond that obeys the run's signal and memory limit. */
function predictionOf(
  { backend, query, options, execution }: EndedRun,
  record: BlockRecord,
  { signal, timeout, brief }: ReportOptions & { readonly timeout: number },
): Promise<{ query: Query; N: number | null; predicted: Prediction | null }> {
  const meter = new Meter({ threads: options.threads });
  const work = async (store: SurveyedStore) => {
    // A database has dropped the run's tables, and making them again would be a second run.
    const isGone = ({ relation }: Atom) => execution.derived.get(relation)?.parts.length && !store.hasDefined(relation);
    if (execution.records.includes(record) && allAtomsOf(record.query).some(isGone))
      return { query, N: null, predicted: null };
    const subject = await subjectOf(backend, { store, meter }, query, options);
    const [{ width, head }] = boundedBlocks(record.runs, subject);
    const stop = new Deadline({ signal: options.signal });
    const solver = await Bounds.of({ ...subject.measured, head }, { signal: signal ?? options.signal, timeout });
    const widths = await solver.widths(width);
    [meter.memory, meter.onWork] = [options.memory, () => stop.check()];
    // Without time, or if a limit or an engine refuses the forecast, the widths stand alone.
    const forecast =
      timeout > 0 &&
      !options.signal?.aborted &&
      (await forecastOf({ ...subject, run: record }, solver, brief).catch((error: unknown) => {
        if (!(error instanceof JaguarError)) throw error;
      }));
    const { N: _, ...tighter } = forecast || {};
    return { query: subject.query, N: subject.problem.N, predicted: { ...widths, ...tighter } };
  };
  return withStore(backend, meter, work, execution.store);
}
