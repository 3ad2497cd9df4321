import type { Subject } from "#forecast";
import { formatRule, JaguarError, type Limit, LimitError, type Query } from "#hypergraph";
import {
  type Backend,
  bind,
  Execution,
  Meter,
  measureQuery,
  type Outcome,
  type Prediction,
  type PredictOptions,
  prepared,
  type Report,
  type ReportOptions,
  type RunOptions,
  surveyOf,
  type TraceNode,
  withStore,
} from "#planner";
import { ProgressWatcher } from "./progress.js";

const SOLVER_SECONDS = 1;

/** A limit ended a run. It tells how far the run had come. */
export class RunStopped extends LimitError implements Outcome {
  override readonly name: string = "RunStopped";
  readonly trace: TraceNode;
  readonly report: Outcome["report"];

  constructor({ limit, message }: LimitError, outcome: Outcome) {
    super(limit, message);
    this.trace = outcome.trace;
    this.report = outcome.report;
  }
}

/** One run of a query, from its first step to its report. */
export class Run implements Outcome {
  private answers = 0n;
  private stopped: Limit | null = null;
  private lastAnswerTime: number;

  private constructor(
    private readonly backend: Backend,
    private readonly query: Query,
    private readonly options: PredictOptions,
    private readonly startTime: number,
    readonly execution: Execution,
  ) {
    this.lastAnswerTime = startTime;
  }

  static async start(backend: Backend, query: Query, options: RunOptions, list = false): Promise<Run> {
    const startTime = performance.now();
    const meter = new Meter(options);
    const execution = new Execution(await backend.open(meter), meter, options);
    const run = new Run(backend, query, { ...options, list }, startTime, execution);
    if (options.onProgress) meter.watcher = new ProgressWatcher(meter, options.onProgress, () => run.expectedWork());
    return run;
  }

  get trace(): TraceNode {
    return this.execution.trace.root;
  }

  /** Notes that so many answers are known by now. */
  reached(answers: bigint | number): void {
    if (answers < this.answers) return;
    this.answers = BigInt(answers);
    this.lastAnswerTime = performance.now();
  }

  /** What to throw for an error met on the way: a limit takes the report along. */
  explain(error: unknown): unknown {
    if (!(error instanceof LimitError) || error instanceof RunStopped || error.limit === "size") return error;
    this.stopped = error.limit;
    this.lastAnswerTime = performance.now();
    return new RunStopped(error, this);
  }

  // Measuring waits until here, so that a run without a report never pays for it.
  readonly report = async (options: ReportOptions = {}): Promise<Report> => {
    const { meter, trace, counted } = this.execution;
    const predictionStart = performance.now();
    const { query, N, predicted } = await this.predict(options);
    const rounded = (ms: number) => Math.round(ms * 10) / 10;
    return {
      formatVersion: 1,
      query: formatRule(query),
      algorithm: this.options.algorithm ?? "jaguar",
      N,
      predicted,
      actual: {
        answers: String(this.answers),
        largestRelation: meter.largestRelation,
        work: meter.work,
        nodes: trace.nodes,
        leaves: trace.leaves,
        counted,
      },
      ms: {
        load: rounded(this.backend.loadTime),
        execute: rounded(this.lastAnswerTime - this.startTime),
        predict: rounded(performance.now() - predictionStart),
      },
      stopped: this.stopped,
      trace: this.trace,
    };
  };

  private async predict({ signal, timeout = SOLVER_SECONDS, brief }: ReportOptions) {
    const { Bounds, forecastOf } = await import("#forecast");
    const { boundedBy, searched } = this.execution;
    return this.withSubject(signal, async (subject) => {
      const { store, problem } = subject;
      const measured = await measureQuery(store, problem);
      const solver = await Bounds.of({ ...measured, head: searched?.head ?? measured.head }, { signal, timeout });
      const widths = await solver.widths(boundedBy);
      // Without time, or if a limit or an engine refuses the forecast, the widths stand alone.
      const forecast =
        timeout > 0 &&
        (await forecastOf({ ...subject, execution: this.execution }, measured, solver, brief).catch(
          (error: unknown) => {
            if (!(error instanceof JaguarError)) throw error;
          },
        ));
      const { N: _, ...tighter } = forecast || {};
      const predicted: Prediction = { ...widths, ...tighter };
      return { query: problem.query, N: problem.N, predicted };
    });
  }

  private async expectedWork(): Promise<number | null> {
    if (!(await surveyOf(this.execution.store)).allowsTrials) return null;
    const { expectationOf } = await import("#forecast");
    return (await this.withSubject(this.options.signal, expectationOf)).work.estimate;
  }

  /** The run's own time may be up, so it does not count here. */
  private withSubject<Result>(signal: AbortSignal | undefined, work: (subject: Subject) => Promise<Result>) {
    const { backend } = this;
    const meter = new Meter({ threads: this.options.threads });
    return withStore(backend, meter, async (store) => {
      const query = this.execution.query ?? (await prepared(store, this.query, this.options));
      return work({ backend, store, meter, problem: await bind(store, query), options: { ...this.options, signal } });
    });
  }
}
