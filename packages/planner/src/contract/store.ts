import type {
  Arrangement,
  Expression,
  Filter,
  Operator,
  Query,
  RowNumbering,
  SortKey,
  ValueType,
  VertexSet,
} from "#hypergraph";
import type { ColumnNotes } from "#values";
import type { Row } from "./engine.js";
import type { GaveUp } from "./gave-up.js";
import type { Matcher } from "./pattern.js";

/** A set of tuples, wherever it lives. The algorithms see only its variables and its size. */
export interface Relation {
  readonly variables: VertexSet;
  readonly size: number;
}

/** The names of a table's columns, if they have any, and their number, unless the table is an empty list of rows. */
export interface TableShape {
  /** From a database, which spells it and the names of its columns just so. */
  readonly exactName?: string;
  readonly names?: readonly string[];
  readonly width?: number;
  /** Undefined for a column of mixed values, or of a type that only its engine knows. */
  readonly types?: readonly (ValueType | undefined)[];
  readonly facts?: readonly ColumnFacts[];
  /** Of a table that was read from cells. */
  readonly notes?: readonly ColumnNotes[];
  /** It holds each pair of its first two columns both ways. */
  readonly undirected?: boolean;
}

/** What holds of all the values in a column. */
export interface ColumnFacts {
  readonly isNeverNull?: boolean;
  /** `exact` numbers are integers and decimals. `finite` ones may be floats. */
  readonly numbers?: "exact" | "finite";
  /** From a store whose types are finer than ours. Two columns that have the same are equal just where their values are. */
  readonly comparesAs?: string;
  /** Values that print differently may be equal. */
  readonly isLoose?: boolean;
}

/** How to make an atom's relation from its table. Columns are positions. */
export interface Scan {
  readonly table: string;
  readonly schema?: string;
  /** Constants, repeated variables, comparisons within the atom, and nulls, which join nothing. */
  readonly filters: readonly Filter<number>[];
  /** A further condition on each row. */
  readonly test?: Expression<number>;
  readonly outputs: readonly { readonly variable: number; readonly column: number }[];
}

/** A comparison between variables that share no atom. */
export interface Condition {
  readonly left: number;
  readonly operator: Operator;
  readonly right: number;
  /** The type in whose order the two are compared, if they have one. */
  readonly type?: ValueType;
}

/** The type of each variable, by its number. */
export type VariableTypes = readonly (ValueType | undefined)[];

/** Any other condition on variables. It is checked in a bag that holds them all. */
export type Check<R extends Relation = Relation> =
  /** The expression is true. */
  | {
      readonly kind: "holds";
      readonly variables: VertexSet;
      readonly expression: Expression<number>;
      readonly types: VariableTypes;
    }
  /** The values are no tuple of the relation, which has just these variables. Here null equals null. */
  | { readonly kind: "absent"; readonly variables: VertexSet; readonly relation: R };

/** A figure for each group, over its answers. Each factor reads only variables that one relation holds together. */
export type Measure =
  /** The sum of the factors' product. Null counts as 0, and without factors it is the number of answers. */
  | { readonly kind: "sum"; readonly factors: readonly Expression<number>[] }
  /** Of the factors' sum, passing over null. Only a store with total arithmetic is given more than one factor. */
  | { readonly kind: "min" | "max"; readonly factors: readonly Expression<number>[] };

/** Figures by group, which a leaf finds without listing its answers. Only groups that have an answer exist. */
export interface Tally {
  /** Some of the free variables. */
  readonly groups: VertexSet;
  readonly measures: readonly Measure[];
  readonly types: VariableTypes;
  /** What will be made of the groups. It only adds up sums and compares extremes, so a leaf may begin on it at once. */
  readonly summary?: Summary;
}

/** A SELECT over the rows of some leaves, taken together: their answers, or their groups with the measures. */
export interface Summary extends Arrangement<Slot> {
  readonly columns: readonly Expression<Slot>[];
  readonly types: VariableTypes;
}

/** A variable, or the measure at a position of the tally. */
export type Slot = number | { readonly measure: number };

/** What a leaf must deliver. */
export interface Goal<R extends Relation = Relation> {
  readonly free: VertexSet;
  readonly conditions: readonly Condition[];
  readonly checks?: readonly Check<R>[];
  /** Give up if finishing takes more steps than this. An acyclic join takes linear time, and is never given up. */
  readonly budget: number;
  /** Whether the leaf's answers will be read. */
  readonly list: boolean;
  /** This many answers are enough. */
  readonly limit: number;
  /** The leaf's groups will be read. It comes without `list` and without a limit. */
  readonly tally?: Tally;
  /** The relations are the bags of a decomposition, which the leaf is to keep to. */
  readonly isCovered?: boolean;
  /** No other leaf has answers, so a group is whole once this one has finished it. */
  readonly isOnly?: boolean;
  /** Only the first answers in some order will be read, so the leaf may leave out any others. */
  readonly best?: Best;
}

export interface Best {
  readonly count: number;
  /** Each key is a sum of terms, each of which one relation can compute. Later keys that have no such form are left out. */
  readonly keys: readonly (Omit<SortKey, "expression"> & { readonly terms: readonly Expression<number>[] })[];
  /** Answers that tie on these keys may be taken in any order. */
  readonly hasAllKeys: boolean;
  readonly types: VariableTypes;
}

/** The rows of a SELECT, as the leaves that they are made from. */
export interface Selected<L extends Leaf = Leaf> {
  /** There may be none. */
  readonly leaves: readonly L[];
  readonly summary: Summary;
  /** If not, listed leaves give each answer once. Tallied ones always give all their rows. */
  readonly disjoint: boolean;
}

/** What a table that a run makes has beside its rows. */
export interface DefinedTable extends Pick<TableShape, "names" | "notes"> {
  /** Further rows, one from each of these. */
  readonly rows?: readonly Selected<never>[];
  /** It gets one more column. */
  readonly numbering?: RowNumbering;
  /** Its sums are parts of the query's own, and must add up to the type that those would have. */
  readonly isPartial?: boolean;
}

/** Columns whose values a query compares with each other. */
export interface ColumnLink {
  readonly columns: readonly { readonly shape: TableShape; readonly column: number }[];
  /** If it also compares them by order: as text, or else numbers by size and before text. */
  readonly order?: "text" | "value";
}

/** The scans of the body that a negated one stands in. Only their values of `keys` are asked about. */
export interface OuterScans {
  readonly scans: readonly Scan[];
  readonly keys: VertexSet;
}

export type Batches = Iterable<Row[]> | AsyncIterable<Row[]>;

/** The answers of one branch, in one decomposition. */
export interface Leaf {
  readonly bags: readonly VertexSet[];
  /** Exact if below the goal's limit. With a tally, it is the number of groups. */
  readonly count: bigint;
}

/**
 * All that the algorithms ask of data, for one run. A store adds what it reads and writes to the run's meter.
 * Where two relations meet, their key is the variables that they share, and may be empty.
 */
export interface Store<R extends Relation = Relation, L extends Leaf = Leaf> {
  /** No arithmetic on numbers fails here, neither by overflow nor by a division by zero. */
  readonly hasTotalArithmetic?: boolean;

  shapeOf(table: string, schema?: string): Promise<TableShape | undefined>;
  /** Told before a query's first scan, so that a store may give equal values equal ids. */
  link?(links: readonly ColumnLink[]): void;
  /** Told of all scans beforehand, a store may leave out rows that can have no partner. Gives about how many. */
  narrow?(scans: readonly Scan[], outer?: OuterScans): Promise<number>;
  /**
   * Drops repeated tuples, or, given `copies` and if there are any, numbers them in that extra variable. With
   * `mayAssume`, it may add that variable without looking for repeats.
   */
  scan(scan: Scan, copies?: number, mayAssume?: boolean): Promise<R>;

  project(relation: R, variables: VertexSet): Promise<R>;
  /** Gives `relation` itself if every tuple has a partner. */
  semijoin(relation: R, filter: R): Promise<R>;
  /** The tuples that pass. The conditions and checks read only the relation's variables. */
  where(relation: R, conditions: readonly Condition[], checks: readonly Check<R>[]): Promise<R>;
  /** Whether a new relation of this size would fit, with its indexes. A store that can spill need not say. */
  hasRoomFor?(tuples: number, variables: VertexSet): boolean;
  join(left: R, right: R): Promise<R>;
  /** The size of the join, in parts: entry i counts the keys whose degree in `right` is in (2^(i−1), 2^i]. */
  joinSizes(left: R, right: R): Promise<number[]>;
  /** The keys with at most `threshold` tuples, and those with more. */
  splitByDegree(relation: R, key: VertexSet, threshold: number): Promise<{ light: R; heavy: R }>;
  /** Joins the relations in one decomposition, unless it gives up. */
  finish(relations: readonly R[], goal: Goal<R>): Promise<L | GaveUp>;
  /** Each answer of the leaves once, as the values of `columns`. A Boolean query never gets here. */
  answers(leaves: readonly L[], columns: readonly number[], disjoint: boolean): Batches;
  /** The same as a relation. There must be a leaf. */
  gather(leaves: readonly L[], variables: VertexSet): Promise<R>;
  summarize(selected: Selected<L>): Promise<Batches>;
  /** Adds the rows of a SELECT to a table that is being made, and gives their number. A bare NULL takes its column's type. */
  append(name: string, selected: Selected<L>): Promise<number>;
  /** Finishes that table, for later scans of this run. */
  define(name: string, table: DefinedTable): Promise<void>;
  hasDefined(name: string): boolean;
  /** Told before each block of a query that has several. The rows of all but the last are stored. */
  enter?(block: Query, isStored: boolean): void;

  /** From a store that can find patterns by backtracking. */
  matcher?(relations: readonly R[]): Promise<Matcher<R, L> | undefined>;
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

/** Does some work in a scope that keeps no relation. */
export async function scoped<Result>(store: Pick<Store, "scope">, work: () => Promise<Result>): Promise<Result> {
  let result: Result | undefined;
  await store.scope(async () => {
    result = await work();
    return [];
  });
  return result as Result;
}
