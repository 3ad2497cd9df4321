import type { Place } from "../base/errors.js";
import type { Operator, Value } from "./value.js";

/** A conjunctive query with its statistics. It is plain data: it survives `structuredClone`. */
export interface Query {
  readonly name: string;
  /** The free variables, in the order of the answer's columns. */
  readonly head: readonly string[];
  readonly atoms: readonly Atom[];
  readonly comparisons: readonly Comparison[];
  readonly degrees: readonly DegreeConstraint[];
  /** The number that `N` stands for, where the query gives it or it was measured. */
  readonly N?: number;
  /** What SQL asks beyond a set of answers. Rules have none. */
  readonly select?: Select;
}

/** One use of a relation. */
export interface Atom {
  readonly relation: string;
  readonly terms: readonly Term[];
  /** The column that each term reads. Without it, terms go by position. */
  readonly columns?: readonly string[];
  /** Only rows that pass count. */
  readonly filter?: Filter;
  /** At most this many tuples. Without it, N. */
  readonly size?: Bound;
  readonly place?: Place;
}

/** What stands in one position of an atom. `unnamed` is `_`. */
export type Term = Operand | { readonly kind: "unnamed" };

/** A side of a comparison. */
export type Operand =
  { readonly kind: "variable"; readonly name: string } | { readonly kind: "constant"; readonly value: Value };

/** A comparison between variables of the body, or with a constant. */
export interface Comparison {
  readonly left: Operand;
  readonly operator: Operator;
  readonly right: Operand;
  readonly place?: Place;
}

/** `deg(variables | given) <= bound`, in some atom that holds them all. */
export interface DegreeConstraint {
  readonly variables: readonly string[];
  readonly given: readonly string[];
  readonly bound: Bound;
  readonly place?: Place;
}

/** `factor · N^exponent` tuples. The exponent is a reduced fraction such as "1/2"; `inf` has the factor Infinity. */
export interface Bound {
  readonly factor: number;
  readonly exponent: string;
}

/** A condition on one row of a table, in SQL's three-valued logic. */
export type Filter<Column = string> =
  | { readonly kind: "and" | "or"; readonly filters: readonly Filter<Column>[] }
  | { readonly kind: "not"; readonly filter: Filter<Column> }
  | { readonly kind: "compare"; readonly column: Column; readonly operator: Operator; readonly value: Value }
  | { readonly kind: "compareColumns"; readonly column: Column; readonly operator: Operator; readonly other: Column }
  | { readonly kind: "in"; readonly column: Column; readonly values: readonly Value[] }
  | { readonly kind: "like"; readonly column: Column; readonly pattern: string; readonly escape?: string }
  | { readonly kind: "null"; readonly column: Column };

/**
 * SQL's select list: all plain columns, or all aggregates. The query's head holds the variables that must be free:
 * the selected ones under DISTINCT, none for MIN and MAX alone, and every variable where duplicates count.
 */
export interface Select {
  readonly columns: readonly SelectColumn[];
  readonly distinct: boolean;
  readonly limit?: number;
}

/** One column of SQL's result. */
export type SelectColumn =
  | { readonly kind: "value" | "min" | "max"; readonly name: string; readonly variable: string }
  | { readonly kind: "count"; readonly name: string };

/** The distinct variables among some terms, in order of first use. */
export function variablesIn(terms: readonly Term[]): string[] {
  return [...new Set(terms.flatMap((term) => (term.kind === "variable" ? [term.name] : [])))];
}

/** The variables of the body, in order of first use. A variable's number is its position here. */
export function variablesOf(query: Query): string[] {
  return variablesIn(query.atoms.flatMap((atom) => atom.terms));
}

/** The bound in tuples, for a given N. */
export function tuplesOf({ factor, exponent }: Bound, N: number): number {
  const [numerator = 0, denominator = 1] = exponent.split("/").map(Number);
  return factor * N ** (numerator / denominator);
}
