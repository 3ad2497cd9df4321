import type { Place } from "../base/errors.js";
import type { Expression } from "./expression.js";
import type { Operator, Value } from "./value.js";

/** A conjunctive query with its statistics. It is plain data: it survives `structuredClone`. */
export interface Query {
  readonly name: string;
  /** The free variables, in the order of the answer's columns. */
  readonly head: readonly string[];
  /** Only in a disjunctive rule, which has a bound but cannot be run. `head` then holds the variables of them all. */
  readonly heads?: readonly Disjunct[];
  readonly atoms: readonly Atom[];
  readonly comparisons: readonly Comparison[];
  /** Further conditions on the body's variables, such as an OR across tables. */
  readonly predicates?: readonly Expression[];
  readonly negations?: readonly Negation[];
  readonly degrees: readonly DegreeConstraint[];
  readonly norms?: readonly NormConstraint[];
  readonly moments?: readonly MomentConstraint[];
  /** The number that `N` stands for, where the query gives it or it was measured. */
  readonly N?: number;
  /** What is asked beyond a set of answers. Of the rules, only those with aggregates have it. */
  readonly select?: Select;
  /** The tables that are made first, for SQL that is more than one join. Atoms read them by name, in later ones too. */
  readonly derived?: readonly DerivedTable[];
}

/** A table that holds the rows of some queries. No stored table that the query reads has its name. */
export interface DerivedTable {
  readonly name: string;
  readonly columns: readonly string[];
  /** Each has a select list, and no derived tables of its own. */
  readonly parts: readonly Query[];
  /** Further rows, of constants. */
  readonly rows?: readonly (readonly Expression[])[];
  /** The parts lack the last column. It numbers, from 1, the rows that agree in the first `within` columns. */
  readonly numbering?: RowNumbering;
  /** It is an error if two rows agree in so many of the first columns. */
  readonly singleWithin?: number;
  /** Each column has one type in all parts, so an expression may as well be computed in each. */
  readonly hasOneType?: boolean;
  readonly place?: Place;
}

export interface RowNumbering {
  readonly within: number;
  /** Each key is a column, by its position. */
  readonly orderBy: readonly SortKey<number>[];
}

/** One head of a disjunctive rule. */
export interface Disjunct {
  readonly name: string;
  readonly variables: readonly string[];
}

/** One use of a relation. */
export interface Atom {
  readonly relation: string;
  /** The qualifier of the name in SQL, such as `public`. Only a database minds it. */
  readonly schema?: string;
  /** SQL wrote the name without quotes, so an engine may fold its letters. */
  readonly unquoted?: boolean;
  /** SQL wrote `FINAL` after the name, which only ClickHouse minds. */
  readonly final?: boolean;
  /** For each term, the numbers of the equalities that SQL wrote it in, where three columns or more are joined. */
  readonly equated?: readonly (readonly number[])[];
  readonly terms: readonly Term[];
  /** The column that each term reads. Without it, terms go by position. */
  readonly columns?: readonly string[];
  /** Only rows that pass count. */
  readonly filter?: Filter;
  /** Likewise, for a condition on its columns that is no `Filter`. */
  readonly test?: Expression;
  /** From EXISTS or IN: it only tests the other atoms' rows. Its repeats, and the variables that they lack, do not count. */
  readonly exists?: boolean;
  /** A schema says that no two of its rows agree in all the columns that it reads. */
  readonly hasKey?: boolean;
  /** At most this many tuples. Without it, N. */
  readonly size?: Bound;
  readonly place?: Place;
}

/** What stands in one position of an atom. `unnamed` is `_`. */
export type Term = Operand | { readonly kind: "unnamed" };

/** A side of a comparison. */
export type Operand =
  /** Nulls join nothing, unless a term of their variable `matchesNull`. */
  | { readonly kind: "variable"; readonly name: string; readonly matchesNull?: boolean }
  | { readonly kind: "constant"; readonly value: Value; readonly parameter?: string };

/** A comparison between variables of the body, or with a constant. */
export interface Comparison {
  readonly left: Operand;
  readonly operator: Operator;
  readonly right: Operand;
  readonly place?: Place;
}

/** A `not` atom, NOT EXISTS or NOT IN. It drops the assignments that agree with an answer of a query. */
export interface Negation {
  /** Its head names variables of the outer body. Its other variables are its own, whatever their names. */
  readonly query: Query;
  /** The head variable that NOT IN compares. A null there, on either side, agrees with anything. Elsewhere, as in a join. */
  readonly compared?: string;
}

/** `deg(variables | given) <= bound`, in some atom that holds them all. */
export interface DegreeConstraint {
  readonly variables: readonly string[];
  readonly given: readonly string[];
  readonly bound: Bound;
  readonly place?: Place;
}

/** `norm(p, variables | given) <= bound`: the p-norm of the list of degrees, in some atom that holds them all. */
export interface NormConstraint extends DegreeConstraint {
  readonly p: number;
}

/** Over the pairs (x, y) of values of `left` and `right` in one atom, deg(x)^(p−1) · deg(y)^(q−1) sums to at most `bound`. */
export interface MomentConstraint {
  readonly left: readonly string[];
  readonly right: readonly string[];
  readonly p: number;
  readonly q: number;
  readonly bound: Bound;
}

/** `factor · N^exponent` tuples. The exponent is a reduced fraction such as "1/2"; `inf` has the factor Infinity. */
export interface Bound {
  readonly factor: number;
  readonly exponent: string;
  /** Parameters that are still to be added to the exponent, each times a fraction, which may be negative. */
  readonly slopes?: readonly { readonly name: string; readonly slope: string }[];
}

/** A condition on one row of a table, in SQL's three-valued logic. */
export type Filter<Column = string> =
  | { readonly kind: "and" | "or"; readonly filters: readonly Filter<Column>[] }
  | { readonly kind: "not"; readonly filter: Filter<Column> }
  | {
      readonly kind: "compare";
      readonly column: Column;
      readonly operator: Operator;
      readonly value: Value;
      readonly parameter?: string;
      /** SQL wrote the value as a date, so a column of text must hold dates. */
      readonly isDate?: boolean;
    }
  | { readonly kind: "compareColumns"; readonly column: Column; readonly operator: Operator; readonly other: Column }
  | { readonly kind: "in"; readonly column: Column; readonly values: readonly Value[] }
  | { readonly kind: "like"; readonly column: Column; readonly pattern: string; readonly escape?: string }
  | { readonly kind: "null"; readonly column: Column };

/**
 * The select list, and what follows the join. The query's head holds the variables that must be free: the grouping ones,
 * the selected ones under DISTINCT, none for MIN and MAX alone, and else every variable whose duplicates count.
 */
export interface Select extends Arrangement {
  readonly columns: readonly SelectColumn[];
  /** As in a rule: aggregates range over the distinct assignments of the body's variables, and not over rows. */
  readonly overAssignments?: boolean;
  /** Variables of `exists` atoms whose values count all the same, as the columns of a derived table with DISTINCT do. */
  readonly counted?: readonly string[];
  /** The parameters that give `limit` and `offset`. */
  readonly limitParameter?: string;
  readonly offsetParameter?: string;
}

/** How SQL groups, filters, orders and cuts its rows. With an aggregate or HAVING but no `groupBy`, there is one group. */
export interface Arrangement<Input = string> {
  readonly distinct: boolean;
  readonly groupBy?: readonly Expression<Input>[];
  readonly having?: Expression<Input>;
  readonly orderBy?: readonly SortKey<Input>[];
  readonly offset?: number;
  readonly limit?: number;
}

/** One item of ORDER BY. Without `nulls`, the store puts them where its engine does; memory puts them last. */
export interface SortKey<Input = string> {
  readonly expression: Expression<Input>;
  readonly descending?: boolean;
  readonly nulls?: "first" | "last";
}

/** One column of the result. The first two forms are short for the third. */
export type SelectColumn =
  | { readonly kind: "value" | "min" | "max"; readonly name: string; readonly variable: string }
  | { readonly kind: "count"; readonly name: string }
  | { readonly kind: "expression"; readonly name: string; readonly expression: Expression };

/** What a column computes. */
export function expressionOf(column: SelectColumn): Expression {
  if (column.kind === "expression") return column.expression;
  if (column.kind === "count") return { kind: "aggregate", name: "count", operands: [] };
  const input = { kind: "input", input: column.variable } as const;
  return column.kind === "value" ? input : { kind: "aggregate", name: column.kind, operands: [input] };
}

/** The distinct variables among some terms, in order of first use. */
export function variablesIn(terms: readonly Term[]): string[] {
  return [...new Set(terms.flatMap((term) => (term.kind === "variable" ? [term.name] : [])))];
}

/** The variables of the body, in order of first use. A variable's number is its position here. */
export function variablesOf(query: Query): string[] {
  return variablesIn(query.atoms.flatMap((atom) => atom.terms));
}

/** Every use of a stored table: in the body, in its negations, and in its derived tables. */
export function allAtomsOf({ atoms, negations = [], derived = [] }: Query): Atom[] {
  const inner = [...negations.map(({ query }) => query), ...derived.flatMap(({ parts }) => parts)];
  const names = new Set(derived.map(({ name }) => name));
  return [...atoms, ...inner.flatMap(allAtomsOf)].filter(({ relation }) => !names.has(relation));
}

/** The bounds of all the statistics that a query states. */
export function boundsOf({ atoms, degrees, norms = [], moments = [] }: Query): Bound[] {
  return [...atoms.flatMap(({ size }) => size ?? []), ...[...degrees, ...norms, ...moments].map(({ bound }) => bound)];
}

/** The bound in tuples, for a given N. */
export function tuplesOf({ factor, exponent }: Bound, N: number): number {
  const [numerator = 0, denominator = 1] = exponent.split("/").map(Number);
  return factor * N ** (numerator / denominator);
}
