import { compareValues, InputError, type Query, type SelectColumn, type Value, valueOfCell } from "#hypergraph";
import type { Batches, Execution } from "./execution.js";

const ALL = Number.POSITIVE_INFINITY;

export function columnNames({ select, head }: Query): readonly string[] {
  return select?.columns.map(({ name }) => name) ?? head;
}

export function limitOf({ select }: Query, limit = ALL): number {
  return Math.min(limit, select?.limit ?? ALL);
}

function isAggregate({ select }: Query): boolean {
  return select?.columns.some(({ kind }) => kind !== "value") ?? false;
}

/** The rows of a rule's head or of SQL's select list. */
export async function rowsOf(execution: Execution, query: Query, limit: number): Promise<Batches> {
  const { select } = query;
  if (!select) return execution.list(query, query.head, limit);
  if (!isAggregate(query)) {
    const variables = select.columns.flatMap((column) => (column.kind === "value" ? column.variable : []));
    return execution.list(query, variables, limit);
  }
  const row: Value[] = [];
  for (const column of select.columns) row.push(await aggregate(execution, query, column));
  return [[row]];
}

/** The number of rows, except that `SELECT COUNT(*)` gives the number that it selects: nobody asks for the 1. */
export async function countOf(execution: Execution, query: Query, limit: number): Promise<bigint> {
  const [first, second] = query.select?.columns ?? [];
  if (first?.kind === "count" && !second) return execution.count(query, ALL);
  const rows = isAggregate(query)
    ? await rowsOf(execution, query, limit).then(() => 1n)
    : await execution.count(query, limit);
  return rows < limit ? rows : BigInt(limit);
}

async function aggregate(execution: Execution, query: Query, column: SelectColumn): Promise<Value> {
  if (column.kind === "count") return valueOfCell(await execution.count(query, ALL)) ?? null;
  if (column.kind === "expression") throw new InputError(`the column ${column.name} cannot be computed`);
  const end = column.kind === "min" ? "min" : "max";
  const projected = { ...query, head: [column.variable], select: undefined };
  const sign = column.kind === "min" ? 1 : -1;
  let best: Value = null;
  for await (const batch of await execution.extremes(projected, column.variable, end)) {
    for (const [value = null] of batch) {
      if (value !== null && (best === null || sign * compareValues(value, best) < 0)) best = value;
    }
  }
  return best;
}
