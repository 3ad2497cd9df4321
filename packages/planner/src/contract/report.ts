import type { Limit, StopOptions, Width } from "#hypergraph";
import type { BoundingWidth, Forecast } from "./forecast.js";

/** `jaguar` is the practical loop, `paper` the algorithm as printed, and `single` one decomposition without splits. */
export type Algorithm = "jaguar" | "paper" | "single";

/** The limits are those of the solver. Without any time, a report has no forecast. */
export interface ReportOptions extends StopOptions {
  /** Leave out the plan, and for a small run the norms and moments, which would take longer than the run did. */
  readonly brief?: boolean;
}

/** Predicted beside actual cost. It is plain JSON. */
export interface Report {
  readonly formatVersion: 1;
  /** The query, as a rule. */
  readonly query: string;
  readonly algorithm: Algorithm;
  /** The sum of the atoms' sizes. Every width is an exponent of it. */
  readonly N: number;
  readonly predicted: Prediction;
  readonly actual: Cost;
  /** `load` is the time to read and encode the tables; `execute` is all from there to the last answer read. */
  readonly ms: { readonly load: number; readonly execute: number; readonly predict: number };
  /** The limit that ended the run early, if one did. */
  readonly stopped: Limit | null;
  /** The first 2,000 calls. */
  readonly trace: TraceNode;
  /** Only for SQL that is several joins. `query`, `N` and the widths above are then those of the hardest. */
  readonly blocks?: readonly BlockReport[];
}

/** One join of several, in the order in which they ran. */
export interface BlockReport extends Pick<Report, "query" | "actual"> {
  /** The table that it gave its rows to, or null for the last block. */
  readonly table: string | null;
  /** Both are null in a database, for a block that reads the table of another. */
  readonly N: number | null;
  readonly predicted: Prediction | null;
}

/**
 * The widths, of which all but `subwSizesAlone` use the measured largest degrees. Beside them stand the fields of a
 * forecast, unless the report had no time for one or was saved without.
 */
export interface Prediction extends Partial<Omit<Forecast, "N">> {
  readonly subw: Width;
  readonly subwSizesAlone: Width;
  readonly fhw: Width;
  readonly agm: Width;
  readonly polymatroid: Width;
  /** N to the power `subw.upper`. */
  readonly tuples: number | null;
  /** The width that bounds the way this run went, and N to its power. */
  readonly bound: { readonly width: BoundingWidth; readonly tuples: number | null };
}

/** What the run took. */
export interface Cost {
  /** An exact integer. */
  readonly answers: string;
  /** The most tuples in any input, join or bag, stored or streamed. */
  readonly largestRelation: number;
  /** Tuples read and written. */
  readonly work: number;
  /** Calls of the algorithm. */
  readonly nodes: number;
  /** Calls that finished in a decomposition. */
  readonly leaves: number;
  /** How the answers were counted. The last two are for patterns with distinct vertices. */
  readonly counted: "listing" | "one decomposition" | "disjoint splits" | "search" | "inversion";
}

/** One call of the algorithm. */
export interface TraceNode {
  /** Which part of its parent's data this call got. */
  readonly branch: "root" | "light" | "heavy" | "whole";
  readonly step: TraceStep;
  readonly children: readonly TraceNode[];
}

/** What a call did. `stopped` marks one that a limit, or an early answer, cut short. */
export type TraceStep =
  | { readonly kind: "empty" | "stopped" }
  | { readonly kind: "finish"; readonly bags: readonly (readonly string[])[] }
  /** Its children count simpler queries, which it adds up with signs. Or they are blocks, whose rows later ones read. */
  | { readonly kind: "sum"; readonly terms: number; readonly ofBlocks?: boolean }
  | { readonly kind: "join"; readonly violation: Violation; readonly tuples: number }
  | {
      readonly kind: "split";
      readonly violation: Violation;
      /** A value of X ∩ Y is heavy when it has more tuples than this in R(Y). */
      readonly threshold: number;
      readonly lightTuples: number;
      readonly heavyTuples: number;
      readonly heavyKeys: number;
    };

/** g(X ∪ Y) > g(X) + g(Y) − g(X ∩ Y) = c, with θ = N^(g(Y) − g(X ∩ Y)). */
export interface Violation {
  readonly X: readonly string[];
  readonly Y: readonly string[];
  readonly c: number;
  readonly theta: number;
}
