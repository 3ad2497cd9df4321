import { expressionOf, type Query, type Select } from "#hypergraph";
import { countedVariables, isBareCount, isGrouped, mindsRepeats } from "../problem/select-list.js";
import type { Execution } from "./execution.js";
import type { Batches } from "./printed.js";

const ALL = Number.POSITIVE_INFINITY;

export function columnNames({ select, head }: Query): readonly string[] {
  return select?.columns.map(({ name }) => name) ?? head;
}

export function limitOf({ select }: Query, limit = ALL): number {
  return Math.min(limit, select?.limit ?? ALL);
}

/** The rows of a rule's head or of SQL's select list. */
export async function rowsOf(execution: Execution, query: Query, limit: number): Promise<Batches> {
  const { select } = query;
  if (!select) return execution.list(query, query.head, limit);
  const variables = plainVariables(select);
  if (variables) return execution.list(withCountedHead(query, select), variables, limit);
  if (!isBareCount(select)) return execution.summarize(query, { ...select, limit: limit < ALL ? limit : undefined });
  const count = await execution.count(withCountedHead(query, select), ALL);
  return [[[count <= Number.MAX_SAFE_INTEGER ? Number(count) : count]]];
}

/** The number of rows, except that `SELECT COUNT(*)` gives the number that it selects: nobody asks for the 1. */
export async function countOf(execution: Execution, query: Query, limit: number): Promise<bigint> {
  const { select } = query;
  if (select && isBareCount(select)) return execution.count(withCountedHead(query, select), ALL);
  let rows = 0n;
  if (!select) rows = await execution.count(query, limit);
  else if (plainVariables(select) || (!isGrouped(select) && !select.distinct)) {
    const offset = select.offset ?? 0;
    const answers = await execution.count(withCountedHead(query, select), limit + offset);
    rows = answers > offset ? answers - BigInt(offset) : 0n;
  } else for await (const batch of await rowsOf(execution, query, limit)) rows += BigInt(batch.length);
  return rows < limit ? rows : BigInt(limit);
}

function withCountedHead(query: Query, select: Select): Query {
  return mindsRepeats(select) ? { ...query, head: [...new Set([...query.head, ...countedVariables(query)])] } : query;
}

/** The selected variables, if the rows are just the answers. */
function plainVariables(select: Select): string[] | undefined {
  const variables = select.columns.map(expressionOf).flatMap((column) => (column.kind === "input" ? column.input : []));
  const isArranged = isGrouped(select) || select.orderBy?.length || select.offset;
  return isArranged || variables.length < select.columns.length ? undefined : variables;
}
