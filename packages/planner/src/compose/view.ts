// A query that is more than one join runs as several blocks. The rows of the earlier ones are tables for the last.
import { type Atom, constant, type Expression, type Query, type SelectColumn } from "#hypergraph";
import type { ColumnNotes } from "#values";
import type { ColumnFacts } from "../contract/store.js";
import type { Body } from "../problem/body.js";
import { copiedVariable } from "../problem/select-list.js";

/** The rows of some queries, one after the other. Each has a select list with the same number of columns. */
export interface View {
  /** What its name begins with. */
  readonly stem: string;
  readonly parts: readonly Query[];
  /** For each column. */
  readonly notes: readonly ColumnNotes[];
}

/** Makes a view a table, and gives its name. Undefined if the joins of all its parts are empty. */
export type Define = (view: View) => Promise<string | undefined>;

export const variable = (name: string) => ({ kind: "variable", name }) as const;

export function columnsFor(expressions: readonly Expression[]): SelectColumn[] {
  return expressions.map((expression, at) => ({ kind: "expression", name: `column${at}`, expression }));
}

/** A value that is copied from a column prints as it does there, and is as doubtful. */
export function notesFor(expressions: readonly Expression[], { notesOf }: Body): ColumnNotes[] {
  return expressions.map((expression) => {
    const source = copiedVariable(expression);
    const { doubt, dates, form, spellsBooleans, print } = (source === undefined ? undefined : notesOf(source)) ?? {};
    return { doubt, dates, form, spellsBooleans, print };
  });
}

/** The same query without any answer, which keeps the columns and the one row of its aggregates. */
export function withoutAnswers(query: Query): Query {
  return { ...query, comparisons: [...query.comparisons, { left: constant(0), operator: "=", right: constant(1) }] };
}

/** A query over views alone. */
export function queryOver(
  { name }: Query,
  atoms: readonly Atom[],
  rest: Pick<Query, "head" | "select" | "predicates">,
): Query {
  return { name, atoms, comparisons: [], degrees: [], ...rest };
}

/** What the store says of each column that a body reads, or of those of one variable. */
export function columnFactsOf({ scans }: Body, variable?: number): ColumnFacts[] {
  return scans.flatMap(({ scan, shape }) =>
    scan.outputs.flatMap((output) =>
      (variable ?? output.variable) === output.variable ? (shape.facts?.[output.column] ?? {}) : [],
    ),
  );
}

/** A view would keep just one spelling of a loose column's value. */
export const fitsViews = (body: Body): boolean => !columnFactsOf(body).some(({ isLoose }) => isLoose);
