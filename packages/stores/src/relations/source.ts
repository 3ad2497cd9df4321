import type { Column, Dialect, Field } from "#dialects";
import { isSubset, setOf, type VertexSet } from "#hypergraph";
import type { Measure, Relation } from "#planner";
import type { TableLayout } from "../session/driver.js";

/**
 * A set of tuples that SQL can read. Its columns are c0, c1, …, then n if tuples have weights, and then m and a number
 * for each measure. They are named by position and not by variable, so that the atoms of a self-join write the same SQL,
 * and share their tables.
 */
export interface Source {
  /** A table's name, or a query in parentheses. */
  readonly sql: string;
  readonly variables: VertexSet;
  readonly columns: readonly VariableColumn[];
  /** Sets of variables on which no two tuples agree, besides the set of them all. */
  readonly keys: readonly VertexSet[];
  readonly weight?: Column;
  readonly measures: readonly MeasureColumn[];
  /**
   * On a cluster, `sql` gives each shard's own tuples, and these variables choose a tuple's shard. With none of them, all
   * tuples are on the server that we entered by, and only that may run `sql`. Undefined if a tuple may be anywhere.
   */
  readonly home?: VertexSet;
}

export interface VariableColumn extends Column {
  readonly variable: number;
}

/** One measure of a tally, over those of its factors that have been met so far. */
export interface MeasureColumn extends Column {
  readonly measure: number;
  readonly aggregate: Measure["kind"];
}

export interface VariableField extends Field, VariableColumn {}
export interface MeasureField extends Field, MeasureColumn {}

export interface SqlRelation extends Source, Relation {
  /** For a projection: the same table, with each tuple's degree in what was projected. */
  readonly degrees?: SqlRelation;
}

/** The parts of a SELECT. */
export interface SelectParts {
  readonly fields: readonly VariableField[];
  readonly weight?: Field;
  readonly measures?: readonly MeasureField[];
  readonly distinct?: boolean;
  /** From FROM on. */
  readonly rest: string;
  readonly keys?: readonly VertexSet[];
  readonly home?: VertexSet;
}

export function select({ fields, weight, measures = [], distinct, rest, keys = [], home }: SelectParts): Source {
  const variables = setOf(fields.map(({ variable }) => variable));
  const outputs = [
    ...fields.map(({ sql }, at) => `${sql} AS c${at}`),
    ...(weight ? [`${weight.sql} AS n`] : []),
    ...measures.map(({ sql, measure }) => `${sql} AS m${measure}`),
  ];
  return {
    // SQL has no tuple without columns.
    sql: `(SELECT ${distinct ? "DISTINCT " : ""}${outputs.join(", ") || "1 AS present"} ${rest})`,
    variables,
    columns: fields,
    keys: keys.filter((key) => isSubset(key, variables)),
    weight,
    measures,
    home: home !== undefined && isSubset(home, variables) ? home : undefined,
  };
}

export function layoutOf({ columns, weight, measures }: Source): TableLayout {
  return [
    ...columns.map((column, at) => ({ ...column, name: `c${at}` })),
    ...(weight ? [{ ...weight, name: "n" }] : []),
    ...measures.map((column) => ({ ...column, name: `m${column.measure}` })),
  ];
}

/** The source as an item of FROM. */
export function aliased(dialect: Dialect, source: Source, alias: string): string {
  const names = layoutOf(source).map(({ name }) => name);
  return dialect.from(source.sql, names, alias);
}

/** All of a source under the alias t. Spread it into `select`, with whatever is to differ. */
export function allOf(dialect: Dialect, source: Source) {
  const { keys, home } = source;
  const [weight, measures] = [weightOf(source, "t"), measuresOf(source, "t")];
  return { fields: fieldsOf(source, "t"), weight, measures, rest: `FROM ${aliased(dialect, source, "t")}`, keys, home };
}

/** The source's columns, or those of some variables, under an alias. */
export function fieldsOf(source: Source, alias: string, variables = source.variables): VariableField[] {
  const fields = source.columns.map((column, at) => ({ ...column, sql: `${alias}.c${at}` }));
  return within(fields, variables);
}

export function weightOf({ weight }: Source, alias: string): Field | undefined {
  return weight && { ...weight, sql: `${alias}.n` };
}

export function measuresOf({ measures }: Source, alias: string): MeasureField[] {
  return measures.map((column) => ({ ...column, sql: `${alias}.m${column.measure}` }));
}

export function within(fields: readonly VariableField[], variables: VertexSet): VariableField[] {
  return fields.filter(({ variable }) => isSubset(setOf([variable]), variables));
}

export function fieldFor<Holder extends VariableColumn>(fields: readonly Holder[], variable: number): Holder {
  const field = fields.find((other) => other.variable === variable);
  if (!field) throw new Error(`no column holds the variable ${variable}`);
  return field;
}

/** Whether no two tuples agree on these variables. */
export function isKey({ variables, keys }: Pick<Source, "variables" | "keys">, key: VertexSet): boolean {
  return [variables, ...keys].some((known) => isSubset(known, key));
}

/** Makes one row of each group. Without fields there is one group, unless there is no row. */
export function groupBy(fields: readonly Field[]): string {
  return fields.length > 0 ? `GROUP BY ${fields.map(({ sql }) => sql).join(", ")}` : "HAVING count(*) > 0";
}

export function unweighted<Given extends Source>(source: Given): Given {
  return { ...source, weight: undefined, measures: [] };
}

/** A query in parentheses, as a statement of its own. */
export function queryOf({ sql }: Source): string {
  return sql.slice(1, -1);
}

export const isQuery = ({ sql }: Source) => sql.startsWith("(");
