import { formatRule, type Limit, LimitError, type Query, type StopOptions } from "#hypergraph";
import type { Outcome, RunOptions } from "../contract/engine.js";
import { Meter } from "../contract/meter.js";
import type { Report, TraceNode } from "../contract/report.js";
import type { Store } from "../contract/store.js";
import { bind } from "../problem/problem.js";
import { checkDeclared, measureDegrees, withStatistics } from "../problem/statistics.js";
import { Execution } from "./execution.js";
import { predict } from "./predict.js";

/** Tables, as an engine offers them to a run. */
export interface Backend {
  open(meter: Meter): Promise<Store>;
  /** Milliseconds that loading took. */
  readonly loadTime: number;
}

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

/** The query with the statistics of the data. */
export async function measure(backend: Backend, query: Query, options: StopOptions = {}): Promise<Query> {
  const store = await backend.open(new Meter(options));
  try {
    const problem = await bind(store, query);
    return withStatistics(problem, [
      ...(await checkDeclared(store, problem)),
      ...(await measureDegrees(store, problem)),
    ]);
  } finally {
    await store.close();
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
    private readonly options: RunOptions,
    private readonly startTime: number,
    readonly execution: Execution,
  ) {
    this.lastAnswerTime = startTime;
  }

  static async start(backend: Backend, query: Query, options: RunOptions): Promise<Run> {
    const startTime = performance.now();
    const meter = new Meter(options);
    return new Run(backend, query, options, startTime, new Execution(await backend.open(meter), meter, options));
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
  readonly report = async (options: StopOptions = {}): Promise<Report> => {
    const { meter, trace, counted, boundedBy } = this.execution;
    const predictionStart = performance.now();
    const measured = await measure(this.backend, this.query);
    const predicted = await predict(measured, boundedBy, options);
    const rounded = (ms: number) => Math.round(ms * 10) / 10;
    return {
      formatVersion: 1,
      query: formatRule(this.query),
      algorithm: this.options.algorithm ?? "jaguar",
      N: measured.N ?? 0,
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
}
