import { isSubset, setOf, type VertexSet } from "#hypergraph";
import type { Relation } from "#planner";
import type { Column, Field } from "../session/values.js";

/**
 * A set of tuples that SQL can read. Its columns are c0, c1, …, and then n if tuples have weights. They are named by
 * position and not by variable, so that the atoms of a self-join write the same SQL, and share their tables.
 */
export interface Source {
  /** A table's name, or a query in parentheses. */
  readonly sql: string;
  readonly variables: VertexSet;
  readonly columns: readonly VariableColumn[];
  /** Sets of variables on which no two tuples agree, besides the set of them all. */
  readonly keys: readonly VertexSet[];
  /** The type of n. */
  readonly weight?: string;
}

export interface VariableColumn extends Column {
  readonly variable: number;
}

export interface VariableField extends Field, VariableColumn {}

export interface SqlRelation extends Source, Relation {}

/** The parts of a SELECT. */
export interface Selection {
  readonly fields: readonly VariableField[];
  readonly weight?: Pick<Field, "sql" | "type">;
  readonly distinct?: boolean;
  /** From FROM on. */
  readonly rest: string;
  readonly keys?: readonly VertexSet[];
}

export function select({ fields, weight, distinct, rest, keys = [] }: Selection): Source {
  const variables = setOf(fields.map(({ variable }) => variable));
  const outputs = [...fields.map(({ sql }, at) => `${sql} AS c${at}`), ...(weight ? [`${weight.sql} AS n`] : [])];
  return {
    // SQL has no tuple without columns.
    sql: `(SELECT ${distinct ? "DISTINCT " : ""}${outputs.join(", ") || "1 AS present"} ${rest})`,
    variables,
    columns: fields.map(({ sql: _, ...column }) => column),
    keys: keys.filter((key) => isSubset(key, variables)),
    weight: weight?.type,
  };
}

/** The source's columns, or those of some variables, under an alias. */
export function fieldsOf(source: Source, alias: string, variables = source.variables): VariableField[] {
  const fields = source.columns.map((column, at) => ({ ...column, sql: `${alias}.c${at}` }));
  return within(fields, variables);
}

export function within(fields: readonly VariableField[], variables: VertexSet): VariableField[] {
  return fields.filter(({ variable }) => isSubset(setOf([variable]), variables));
}

export function fieldFor(fields: readonly VariableField[], variable: number): VariableField {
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

/** Numbers the rows that agree on these fields, from 1. */
export function numberWithin(fields: readonly Field[]): string {
  return `row_number() OVER (${fields.length > 0 ? `PARTITION BY ${fields.map(({ sql }) => sql).join(", ")}` : ""})`;
}

export function unweighted<Given extends Source>(source: Given): Given {
  return { ...source, weight: undefined };
}

/** The source as a statement of its own. */
export function queryOf(source: Source): string {
  return source.sql.startsWith("(") ? source.sql.slice(1, -1) : `SELECT * FROM ${source.sql}`;
}
