import type { Match } from "#planner";

/** Counts that one process makes, one after another. */
export interface PatternJob {
  readonly tables: readonly { readonly name: string; readonly file: string; readonly undirected: boolean }[];
  readonly match: Match;
  readonly questions: readonly { readonly name: string; readonly rule: string; readonly expected: string }[];
  /** Whether to count a second time, when the code is compiled. */
  readonly repeats: boolean;
}

export interface Measured {
  readonly name: string;
  readonly way: string;
  readonly firstMs: number;
  readonly ms: number;
  /** The most memory that the process has held so far. */
  readonly megabytes: number;
}
