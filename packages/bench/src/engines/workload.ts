/** One query over CSV files of distinct integer rows, without headers. */
export interface Workload {
  readonly data: string;
  readonly name: string;
  /** For Jaguar: a rule, or SQL over the columns c0, c1 and so on. */
  readonly rule: string;
  /** For DuckDB, where it cannot be made from the rule. */
  readonly sql?: string;
  readonly files: Readonly<Record<string, string>>;
  /** Bring every answer into JavaScript, in place of counting. */
  readonly list?: boolean;
  /** Prepare the query once, and run it with each of these as $1. Jaguar then keeps its indexes. */
  readonly keys?: readonly number[];
  /** The number of answers, where it is known beforehand. */
  readonly expected?: number;
  /** The sum of the rows' last cells, where it is known beforehand. */
  readonly expectedSum?: number;
  /** Whatever the cap, a peer is given so many times as long as Jaguar took. By default 2. */
  readonly shownGain?: number;
}

/** Gives the count, or the rows. Only Jaguar is told a number of threads. */
export type Timed = (threads?: number) => Promise<number | readonly unknown[][]>;

/** Loads the tables, and gives the function to time. */
export type Contender = (workload: Workload, scratch: string) => Promise<Timed>;

/** What a child process is to measure. */
export interface ChildOrder {
  readonly contender: ContenderName;
  readonly workload: Workload;
  readonly scratch: string;
  /** Short runs are repeated for about this long. */
  readonly repeatMs: number;
}

export type ContenderName = "jaguar" | "single" | "duckdb" | "ladybug" | "loops";

/** What one process measured. Without an answer, the times are those that it was allowed. */
export interface Measurement {
  readonly count?: number;
  /** Of the rows, where they were listed. */
  readonly checksum?: number;
  readonly firstMs: number;
  readonly ms: number;
  /** Jaguar's time with `threads: 1`. */
  readonly oneThreadMs?: number;
  readonly peakMiB?: number;
  /** Why there is no answer. An `outrun` peer was stopped once the other was known to be faster. */
  readonly cut?: "capped" | "outrun" | "skipped" | "failed";
  readonly failure?: string;
}
