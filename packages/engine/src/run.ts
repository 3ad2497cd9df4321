import { type Limit, LimitError, type Query } from "#hypergraph";
import {
  type Backend,
  Execution,
  Meter,
  type Outcome,
  type PredictOptions,
  type Report,
  type ReportOptions,
  type RunOptions,
  type TraceNode,
} from "#planner";
import { progressTeller } from "./progress.js";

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
    const { backend, query, execution, answers } = this;
    const predictionStart = performance.now();
    const { reportedBlocks, wholeOf } = await import("./report.js");
    const blocks = await reportedBlocks({ backend, query, options: this.options, execution, answers }, options);
    const whole = wholeOf(blocks, { answers, execution });
    const rounded = (ms: number) => Math.round(ms * 10) / 10;
    return {
      formatVersion: 1,
      query: whole.query,
      algorithm: this.options.algorithm ?? "jaguar",
      N: whole.N,
      predicted: whole.predicted,
      actual: whole.actual,
      ms: {
        load: rounded(backend.loadTime),
        execute: rounded(this.lastAnswerTime - this.startTime),
        predict: rounded(performance.now() - predictionStart),
      },
      stopped: this.stopped,
      trace: this.trace,
      ...(execution.records.some(({ table }) => table !== undefined) && { blocks }),
    };
  };
}
