/** One query over CSV files of distinct integer rows, without headers. */
export interface Workload {
  readonly data: string;
  readonly name: string;
  readonly rule: string;
  readonly files: Readonly<Record<string, string>>;
  /** Bring every answer into JavaScript, in place of counting. */
  readonly list?: boolean;
  /** The number of answers, where it is known beforehand. */
  readonly expected?: number;
}

/** Loads the tables, and gives the function to time. That gives the count, or the rows. */
export type Contender = (workload: Workload, scratch: string) => Promise<() => Promise<number | readonly unknown[][]>>;

export type ContenderName = "jaguar" | "single" | "duckdb" | "kuzu" | "loops";

/** What one process measured. A run that was capped, or failed, has no answer. */
export interface Measurement {
  readonly count?: number;
  /** Of the rows, where they were listed. */
  readonly checksum?: number;
  readonly firstMs: number;
  readonly ms: number;
  readonly peakMiB?: number;
  readonly failure?: string;
}
