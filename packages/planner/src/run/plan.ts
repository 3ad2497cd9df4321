import { expressionOf, type Query, type Select, variablesOf } from "#hypergraph";
import { bestOf } from "../aggregate/best.js";
import { joinOf } from "../aggregate/expansion.js";
import { pushDown } from "../aggregate/push-down.js";
import { summaryOf } from "../aggregate/summary.js";
import type { Liberties } from "../bind/bind.js";
import type { RunOptions } from "../contract/engine.js";
import type { Algorithm } from "../contract/report.js";
import type { ColumnLink, Store, Summary } from "../contract/store.js";
import type { Wanted } from "../jaguar/search.js";
import { type Body, resolveBody } from "../problem/body.js";
import { linksOf } from "../problem/links.js";
import { mayBePattern } from "../problem/may-be-pattern.js";
import { countedVariables, isBareCount, isGrouped, mindsRepeats, variablesRead } from "../problem/select-list.js";
import { declaresNothing } from "../problem/statistics.js";

const ALL = Number.POSITIVE_INFINITY;

/** How one block of a query will run, as far as that does not depend on the rows. A leaf orders its own loops. */
export interface QueryPlan {
  /** Its query's head holds the variables that must be free. */
  readonly body: Body;
  readonly links: readonly ColumnLink[];
  readonly algorithm: Algorithm;
  readonly liberties: Liberties;
  /** Whether to try backtracking and inversion first. */
  readonly mayBePattern: boolean;
  /** What the search must deliver. */
  readonly wanted: Wanted;
  readonly ending: Ending;
}

/** What is made of a search's leaves. */
export type Ending =
  /** The values of some variables in each answer. */
  | { readonly kind: "answers"; readonly names: readonly string[] }
  /** The number of answers, less an offset. */
  | { readonly kind: "count"; readonly offset: number }
  /** A select list, over the answers or over a tally's groups. With `isTotal`, its one cell is a count. */
  | { readonly kind: "summary"; readonly select: Select; readonly summary: Summary; readonly isTotal?: boolean };

/** A caller reads the rows, or counts them, or reads the `total` that is their one cell. A later block reads a `table`. */
export type ResultUse = "rows" | "count" | "total" | "table";

export interface PlanRequest extends Pick<RunOptions, "algorithm" | "limit"> {
  readonly reading: ResultUse;
}

export function columnNames({ select, head }: Query): readonly string[] {
  return select?.columns.map(({ name }) => name) ?? head;
}

export function limitOf({ select }: Query, limit = ALL): number {
  return Math.min(limit, select?.limit ?? ALL);
}

/** The query must be checked. It may lack parameters that only scans compare with. */
export async function planOf(store: Store, query: Query, request: PlanRequest): Promise<QueryPlan> {
  const { algorithm = "jaguar" } = request;
  const whole = await resolveBody(store, query);
  const { head, wanted, ending } = routeOf(whole, request, store.hasTotalArithmetic ?? false);
  // Declared statistics are checked on whole relations, and the paper's algorithm starts from them.
  const isFree = declaresNothing(query) && algorithm !== "paper";
  return {
    body: { ...whole, query: { ...query, head } },
    links: linksOf(whole),
    algorithm,
    liberties: { mayNarrow: isFree, mayAssume: isFree },
    mayBePattern: isFree && algorithm === "jaguar" && mayBePattern(query),
    wanted,
    ending,
  };
}

type Route = Pick<QueryPlan, "wanted" | "ending"> & Pick<Query, "head">;

function routeOf(body: Body, { reading, algorithm, limit: given }: PlanRequest, hasTotalArithmetic: boolean): Route {
  const { query } = body;
  const { select } = query;
  const limit = limitOf(query, given);
  const head = select && mindsRepeats(select) ? [...new Set([...query.head, ...countedVariables(query)])] : query.head;
  const counting = (most: number, offset = 0): Route => ({
    head,
    wanted: { list: false, limit: most + offset },
    ending: { kind: "count", offset },
  });
  const listing = (most: number) => ({ list: true, limit: Math.min(most, Number.MAX_SAFE_INTEGER) });

  const names = select ? plainVariables(select) : query.head;
  if (reading !== "table" && select && isBareCount(select)) return counting(ALL);
  if (reading === "count" && (names || (select && !isGrouped(select) && !select.distinct)))
    return counting(limit, select?.offset);
  if (!select || (names && reading === "rows"))
    return { head, wanted: listing(limit), ending: { kind: "answers", names: names ?? [] } };

  const cut = { ...select, limit: limit < ALL ? limit : undefined };
  const counted = mindsRepeats(select) ? countedVariables(query) : undefined;
  const join = joinOf(body, hasTotalArithmetic);
  // The paper's algorithm only lists.
  const { tally, summary } = isGrouped(select)
    ? pushDown(cut, body, algorithm === "paper" ? undefined : join)
    : { tally: undefined, summary: summaryOf(cut, body) };
  const ending = { kind: "summary", select: cut, summary, isTotal: reading === "total" } as const;
  if (tally) return { head: counted ?? variablesOf(query), wanted: { list: false, limit: ALL, tally }, ending };
  const needsAll = isGrouped(select) || select.distinct || select.orderBy?.length;
  const best = isGrouped(select) ? undefined : bestOf(summary, join);
  return {
    head: counted ?? variablesRead(select),
    wanted: { ...listing(needsAll ? ALL : (select.offset ?? 0) + limit), best },
    ending,
  };
}

/** The selected variables, if the rows are just the answers. */
function plainVariables(select: Select): string[] | undefined {
  const variables = select.columns.map(expressionOf).flatMap((column) => (column.kind === "input" ? column.input : []));
  const isArranged = isGrouped(select) || select.orderBy?.length || select.offset;
  return isArranged || variables.length < select.columns.length ? undefined : variables;
}
