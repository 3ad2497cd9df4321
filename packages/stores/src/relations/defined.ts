// A table that a run makes of the rows of several SELECTs.
import { type Column, castAs, commonColumn, converted, type Dialect, isNumber, isTime, NULL } from "#dialects";
import { InputError, inputsOf, type RowNumbering } from "#hypergraph";
import type { DefinedTable } from "#planner";
import type { ScratchTables } from "./scratch-tables.js";
import { allOf, type Source, select } from "./source.js";
import { stacked } from "./union.js";

/** Engines limit the depth of a statement, and each UNION adds to it. */
const PARTS_PER_STATEMENT = 100;

export interface AppendedRows {
  readonly source: Source;
  /** For each column, whether it is a bare NULL, which has no type of its own. */
  readonly isNull: readonly boolean[];
}

export async function tableOfParts(
  scratch: ScratchTables,
  parts: readonly AppendedRows[],
  table: DefinedTable,
): Promise<Source> {
  const { dialect } = scratch;
  const columns = (parts[0]?.source.columns ?? []).map((first, at) => {
    const typed = parts.flatMap(({ source, isNull }) => (isNull[at] ? [] : (source.columns[at] ?? [])));
    const column = columnFor(dialect, typed.length > 0 ? typed : [first], table, table.names?.[at]);
    return { ...column, nullable: column.nullable || typed.length < parts.length, variable: at };
  });
  let sources = parts.map(({ source, isNull }) => {
    const all = allOf(dialect, source);
    const fields = all.fields.map((field, at) => {
      const column = columns[at] ?? field;
      return {
        ...column,
        sql: (isNull[at] ? castAs(dialect, NULL, column.type) : converted(dialect, field, column)).sql,
      };
    });
    return parts.length === 1 ? { ...source, columns } : select({ ...all, fields });
  });
  while (sources.length > 1) {
    const merged: Source[] = [];
    for (let at = 0; at < sources.length; at += PARTS_PER_STATEMENT) {
      const [first, ...others] = sources.slice(at, at + PARTS_PER_STATEMENT);
      if (first) merged.push(await scratch.store(stacked(dialect, first, others), 0));
    }
    sources = merged;
  }
  const [rows] = sources;
  if (!rows) throw new Error("there is no part to make a table of");
  return scratch.store(table.numbering ? numbered(dialect, rows, table.numbering) : rows, 0);
}

/** Integers that our sums have widened stay integers, since an engine may divide those in its own way. */
function columnFor(
  dialect: Dialect,
  columns: readonly Column[],
  { isPartial }: DefinedTable,
  name = "a column",
): Column {
  const [first] = columns;
  const odd = columns.find(({ kind, type }) => kind !== first?.kind || (kind === "other" && type !== first.type));
  if (first && odd && !columns.every(isNumber) && !columns.every(isTime)) {
    const types = `${first.type} in one part and ${odd.type} in another`;
    throw new InputError(`a union in which ${name} is ${types} is not supported in a database; cast one of them`);
  }
  const common = commonColumn(dialect, columns);
  if (!columns.some(({ isWidened }) => isWidened)) return common;
  if (!columns.every(({ kind }) => kind === "integer"))
    return { ...dialect.columnOf(common.type), nullable: common.nullable };
  const sumsToDecimal = !isPartial && dialect.columnOf(dialect.types.bigint).sumsToDecimal;
  return { ...common, kind: "integer", isWidened: true, sumsToDecimal };
}

function numbered(dialect: Dialect, rows: Source, { within, orderBy }: RowNumbering): Source {
  if (!dialect.hasWindows)
    throw new InputError(
      "LIMIT in a correlated subquery, INTERSECT ALL or EXCEPT ALL is not supported in this database",
    );
  const all = allOf(dialect, rows);
  const sqlAt = (position: number) => all.fields[position]?.sql;
  const keys = all.fields.slice(0, within).map(({ sql }) => sql);
  const order = orderBy.map(({ expression, descending, nulls }) => {
    return `${inputsOf(expression).map(sqlAt)}${descending ? " DESC" : ""}${nulls ? ` NULLS ${nulls === "first" ? "FIRST" : "LAST"}` : ""}`;
  });
  const window = `${keys.length > 0 ? `PARTITION BY ${keys.join(", ")}` : ""}${order.length > 0 ? ` ORDER BY ${order.join(", ")}` : ""}`;
  const number = { ...dialect.columnOf(dialect.types.bigint), nullable: false, sql: `row_number() OVER (${window})` };
  return select({ ...all, fields: [...all.fields, { ...number, variable: all.fields.length }] });
}
