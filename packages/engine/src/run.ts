import { Deadline, formatRule, JaguarError, type Limit, LimitError, type Query } from "#hypergraph";
import {
  type Backend,
  Execution,
  Meter,
  type Outcome,
  type Prediction,
  type PredictOptions,
  type Report,
  type ReportOptions,
  type RunOptions,
  type TraceNode,
  withStore,
} from "#planner";
import { progressTeller } from "./progress.js";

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
    const execution = new Execution(await backend.open(meter), meter, options, backend.plans);
    meter.onWork = options.onProgress && progressTeller(meter, options.onProgress);
    return new Run(backend, query, { ...options, list }, startTime, execution);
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
    const { meter, trace, blocks } = this.execution;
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
        counted: blocks[0]?.counted ?? "listing",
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

  /** The widths need the statistics, whatever ended the run. All beyond that obeys the run's signal and memory limit. */
  private async predict({ signal, timeout = SOLVER_SECONDS, brief }: ReportOptions) {
    const { Bounds, boundedBlocks, forecastOf, subjectOf } = await import("#forecast");
    const { backend, execution, options } = this;
    const meter = new Meter({ threads: options.threads });
    return withStore(backend, meter, async (store) => {
      const subject = await subjectOf(backend, { store, meter }, this.query, options);
      const [{ width, head }] = boundedBlocks(execution.blocks, subject);
      const stop = new Deadline({ signal: options.signal });
      const solver = await Bounds.of({ ...subject.measured, head }, { signal: signal ?? options.signal, timeout });
      const widths = await solver.widths(width);
      [meter.memory, meter.onWork] = [options.memory, () => stop.check()];
      // Without time, or if a limit or an engine refuses the forecast, the widths stand alone.
      const forecast =
        timeout > 0 &&
        !options.signal?.aborted &&
        (await forecastOf({ ...subject, run: execution }, solver, brief).catch((error: unknown) => {
          if (!(error instanceof JaguarError)) throw error;
        }));
      const { N: _, ...tighter } = forecast || {};
      const predicted: Prediction = { ...widths, ...tighter };
      return { query: subject.query, N: subject.problem.N, predicted };
    });
  }
}
