import type { Filter, Operator, VertexSet } from "#hypergraph";
import type { Row } from "./engine.js";

/** A set of tuples, wherever it lives. The algorithms see only its variables and its size. */
export interface Relation {
  readonly variables: VertexSet;
  readonly size: number;
}

/** The names of a table's columns, if they have any, and their number, unless the table is an empty list of rows. */
export interface TableShape {
  readonly names?: readonly string[];
  readonly width?: number;
}

/** How to make an atom's relation from its table. Columns are positions. */
export interface Scan {
  readonly table: string;
  /** Constants, repeated variables, comparisons within the atom, and nulls, which join nothing. */
  readonly filters: readonly Filter<number>[];
  readonly outputs: readonly { readonly variable: number; readonly column: number }[];
}

/** A comparison between variables that share no atom. */
export interface Condition {
  readonly left: number;
  readonly operator: Operator;
  readonly right: number;
}

/** What a leaf must deliver. */
export interface Goal {
  readonly free: VertexSet;
  readonly conditions: readonly Condition[];
  /** Give up if finishing takes more steps than this. An acyclic join takes linear time, and is never given up. */
  readonly budget: number;
  /** Whether the leaf will be passed to `answers`. */
  readonly list: boolean;
  /** This many answers are enough. */
  readonly limit: number;
}

/** The answers of one branch, in one decomposition. */
export interface Leaf {
  readonly bags: readonly VertexSet[];
  /** Exact if below the goal's limit. */
  readonly count: bigint;
}

/**
 * All that the algorithms ask of data, for one run. A store adds what it reads and writes to the run's meter.
 * Where two relations meet, their key is the variables that they share, and may be empty.
 */
export interface Store<R extends Relation = Relation, L extends Leaf = Leaf> {
  shapeOf(table: string): Promise<TableShape | undefined>;
  /** Told of all scans beforehand, a store may leave out rows that can have no partner. Gives how many. */
  narrow?(scans: readonly Scan[]): number;
  /** Drops repeated tuples, or, given `copies` and if there are any, numbers them in that extra variable. */
  scan(scan: Scan, copies?: number): Promise<R>;

  project(relation: R, variables: VertexSet): Promise<R>;
  /** Gives `relation` itself if every tuple has a partner. */
  semijoin(relation: R, filter: R): Promise<R>;
  join(left: R, right: R): Promise<R>;
  /** The size of the join, in parts: entry i counts the keys whose degree in `right` is in (2^(i−1), 2^i]. */
  joinSizes(left: R, right: R): Promise<number[]>;
  /** The keys with at most `threshold` tuples, and those with more. */
  splitByDegree(relation: R, key: VertexSet, threshold: number): Promise<{ light: R; heavy: R }>;
  /** Joins the relations in one decomposition, or gives undefined if that is over the budget. */
  finish(relations: readonly R[], goal: Goal): Promise<L | undefined>;
  /** Each answer of the leaves once, as the values of `columns`. A Boolean query never gets here. */
  answers(leaves: readonly L[], columns: readonly number[], disjoint: boolean): Iterable<Row[]> | AsyncIterable<Row[]>;
  /** Each leaf's least or greatest value of a variable, from a store that finds those sooner than it lists all. */
  extremes?(leaves: readonly L[], variable: number, end: "min" | "max"): Promise<Row[]>;

  /** The most tuples that share a key, and that key's values in the order of its variables. */
  largestDegree(relation: R, key: VertexSet): Promise<{ degree: number; key: Row }>;
  /** For the paper's algorithm: non-empty parts, in each of which a key has at most `degree` tuples. */
  partition(relation: R, key: VertexSet, degree: number): Promise<R[]>;
  /** For the paper's algorithm: the relations have the same variables. */
  union(first: R, others: readonly R[]): Promise<R>;

  /** Relations made during `work` are freed when it ends, except for leaves and those that it returns. */
  scope(work: () => Promise<readonly R[]>): Promise<readonly R[]>;
  /** Frees everything. It may be called twice. */
  close(): Promise<void>;
}
