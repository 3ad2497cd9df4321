import type { Query, StopOptions, Value } from "#hypergraph";
import type { Forecast, Progress } from "./forecast.js";
import type { Algorithm, Report, ReportOptions, TraceNode } from "./report.js";

/** How to run a query. The limits cover reading the answers too. */
export interface RunOptions extends StopOptions {
  readonly algorithm?: Algorithm;
  /** The paper's ε. In the default algorithm it makes the slack N^ε in place of a constant. */
  readonly epsilon?: number;
  /** Stop after this many answers. */
  readonly limit?: number;
  /** The most bytes that relations and indexes may take. */
  readonly memory?: number;
  /** The value of each `$name`. A list gives `$1`, `$2` and so on. */
  readonly parameters?: Readonly<Record<string, unknown>> | readonly unknown[];
  /** Which assignments are answers. By default `any`. */
  readonly match?: Match;
  /** By default, all cores. */
  readonly threads?: number;
  /** Called about ten times a second while a long run works. */
  readonly onProgress?: (progress: Progress) => void;
}

/** `injective` gives different variables different values. `copies` also keeps one answer of those that symmetries swap. */
export type Match = "any" | "injective" | "copies";

/** How to predict a run. The other options are those of the run. */
export interface PredictOptions extends RunOptions {
  /** The same seed gives the same estimate. By default 0. */
  readonly seed?: number;
  /** Predict `run`, and not `count`. */
  readonly list?: boolean;
}

/** What to measure. */
export interface MeasureOptions extends StopOptions, Pick<RunOptions, "parameters" | "match"> {
  /** Also measure norms of degrees and two-sided moments. */
  readonly norms?: boolean;
}

/** One answer: a value for each column. */
export type Row = Value[];

/** What any run can tell about itself. */
export interface Outcome {
  /** The recursion tree. */
  readonly trace: TraceNode;
  /** Predicted beside actual cost, for the answers read so far. The options limit the solver. */
  report(options?: ReportOptions): Promise<Report>;
}

/** The answers of a query, found as they are read. A Boolean query has no column, and one empty row if it is true. */
export interface Answers extends Outcome, AsyncIterable<Row> {
  readonly columns: readonly string[];
  /** The same rows, many at a time. */
  batches(): AsyncIterable<Row[]>;
}

/** The exact number of answers. */
export interface Count extends Outcome {
  readonly count: bigint;
}

/** Whatever holds tables and runs queries: memory, or a database. */
export interface Engine {
  run(query: Query, options?: RunOptions): Promise<Answers>;
  count(query: Query, options?: RunOptions): Promise<Count>;
  /** What a run would give and cost, without running it. */
  predict(query: Query, options?: PredictOptions): Promise<Forecast>;
  /** The query with N, sizes and degrees measured from the data, ready for `widths`. */
  measure(query: Query, options?: MeasureOptions): Promise<Query>;
  /** The names of a table's columns. Undefined if there is no such table, or its columns have none. */
  columnsOf(table: string, schema?: string): Promise<readonly string[] | undefined>;
}
