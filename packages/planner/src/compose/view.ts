// A join may be faster as several. The rows of the earlier ones are tables for the last.
import { type Atom, type Expression, type Query, type SelectColumn, withTimeOfDay } from "#hypergraph";
import type { ColumnNotes } from "#values";
import { type Body, columnFactsOf } from "../problem/body.js";
import { copiedVariable } from "../problem/select-list.js";

/** The rows of some queries, one after the other. Each has a select list with the same number of columns. */
export interface View {
  /** What its name begins with. */
  readonly stem: string;
  readonly parts: readonly Query[];
  /** For each column. */
  readonly notes: readonly ColumnNotes[];
}

/** Makes a view a table, and gives its name. */
export type Define = (view: View) => Promise<string>;

export const variable = (name: string) => ({ kind: "variable", name }) as const;

export function columnsFor(expressions: readonly Expression[]): SelectColumn[] {
  return expressions.map((expression, at) => ({ kind: "expression", name: `column${at}`, expression }));
}

/** A value that is copied from a column prints as it does there. DATE_TRUNC shows its time even at midnight. */
export function printerOf(expression: Expression, { notesOf }: Body): ColumnNotes["print"] {
  const source = copiedVariable(expression);
  if (source !== undefined) return notesOf(source)?.print;
  const [value = expression] =
    expression.kind === "aggregate" && expression.name !== "count" ? expression.operands : [];
  return value.kind === "call" && value.name === "date_trunc" ? (instant) => withTimeOfDay(String(instant)) : undefined;
}

/** A value that is copied from a column is as doubtful as it is there. */
export function notesFor(expressions: readonly Expression[], body: Body): ColumnNotes[] {
  return expressions.map((expression) => {
    const source = copiedVariable(expression);
    const { doubt, dates, form, spellsBooleans, letters, spell } =
      (source === undefined ? undefined : body.notesOf(source)) ?? {};
    return { doubt, dates, form, spellsBooleans, letters, spell, print: printerOf(expression, body) };
  });
}

/** A query over views alone. */
export function queryOver(
  { name }: Pick<Query, "name">,
  atoms: readonly Atom[],
  rest: Pick<Query, "head" | "select" | "predicates">,
): Query {
  return { name, atoms, comparisons: [], degrees: [], ...rest };
}

/** A view would keep just one spelling of a loose column's value. */
export const fitsViews = (body: Body): boolean => !columnFactsOf(body).some(({ isLoose }) => isLoose);
