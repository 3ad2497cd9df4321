import type { ValueType } from "#hypergraph";

/** The values of a `shown` variable are wanted, those of a `counted` one are counted, and a `hidden` one must have some. */
export type Role = "shown" | "counted" | "hidden";

/** A query over relations of at most two variables, with `!=` and `<` between any. */
export interface GraphPattern<R> {
  /** One for each variable. */
  readonly roles: readonly Role[];
  readonly relations: readonly R[];
  /** No answer has a tuple of these. Each has two variables. */
  readonly absent: readonly R[];
  /** The type in whose order `isLess` compares. */
  readonly order?: ValueType;
  isApart(one: number, other: number): boolean;
  /** It leaves out what the relations enforce. */
  isLess(one: number, other: number): boolean;
  /** Where the symmetries that keep the shown and the `fixed` variables in place can take a variable. */
  orbit(variable: number, fixed: readonly number[]): readonly number[];
}

/** What a leaf is to hold: the number of answers, the answers, or the count for each tuple of the shown variables. */
export interface Delivery {
  readonly kind: "count" | "list" | "tally";
  /** This many answers, or groups, are enough. */
  readonly limit: number;
  /** So many assignments make one answer. */
  readonly divisor: bigint;
}

/** A search that is planned, and not yet run. */
export interface Backtracking<L> {
  /** The steps that it is forecast to take. */
  readonly cost: number;
  /** The rows that it is forecast to deliver. */
  readonly rows: number;
  /** Whether the relations alone let two variables take the same value. */
  mayMeet(one: number, other: number): boolean;
  run(): Promise<L>;
}

/** The tallies of a query whose only measure is the count, as one term of a sum. */
export interface TalliedTerm<L> {
  readonly leaves: readonly L[];
  /** What the term calls each grouping variable of the sum. */
  readonly groups: readonly number[];
  readonly coefficient: bigint;
}

/** What a store may offer for patterns. Later patterns have only values that the first one's relations have. */
export interface Matcher<R, L> {
  /** `budget` is the most steps that the caller would let the search take. Undefined if it cannot search. */
  plan(pattern: GraphPattern<R>, delivery: Delivery, budget: number): Promise<Backtracking<L> | undefined>;
  /** Adds the terms up group by group, divides, and drops the groups that come to zero. */
  sum(terms: readonly TalliedTerm<L>[], groups: readonly number[], divisor: bigint): Promise<L>;
}
