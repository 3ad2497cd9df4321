import type { SelectStmt } from "@pgsql/types";
import { inputsOf, partsOf } from "#hypergraph";
import { tooLarge } from "../syntax/parse.js";
import type { ResolveContext } from "./context.js";
import {
  aggregates,
  bodyOver,
  type ColumnFormula,
  columnsOf,
  correlationOf,
  derivedUse,
  emptyBody,
  type FromWhere,
  input,
  isCut,
  merge,
  type NestedTable,
  type Output,
  type ResolvedSelect,
  type TableUse,
  unknown,
} from "./selection.js";

const MOST_USES = 2000;
const MOST_PARTS = 10_000;

/** How much of a subquery's result matters: all its rows, which values it holds, or whether it has a row. */
export type Need = "rows" | "values" | "existence";

/** A subquery as a join, and its columns over that join. */
export interface Flat {
  readonly body: FromWhere;
  readonly outputs: readonly Output[];
}

/** Reads a subquery as part of the join around it. One that is not conjunctive becomes a table in that join. */
export function flatten(statement: SelectStmt, name: string, context: ResolveContext, need: Need): Flat {
  const { reading, syntax } = context;
  const known = reading.blocks.get(statement)?.selection;
  const isReusable = known && correlationOf(known).length === 0;
  const selection = isReusable ? known : context.select(statement, context, need === "existence");
  if (selection.outputs.some(({ formula }) => partsOf(formula).length > MOST_PARTS)) {
    throw tooLarge(syntax.source, `has a subquery whose column takes more than ${MOST_PARTS} operations`);
  }
  const isRun = reading.purpose === "run";
  const obstacle = obstacleIn(selection, need) ?? (!isRun && selection.body.uses.length === 0 && "without FROM");
  if (!obstacle && !isReusable) return need === "rows" ? withItsRows(selection) : selection;
  const table = asTable(name, [selection]);
  if (isRun) return table;

  if (obstacle && !selection.isOpaque) reading.note(`a subquery ${obstacle}`);
  reading.note("the size of a subquery's result");
  reading.blocks.set(statement, { name, selection });
  const outer = correlationOf(selection);
  const uses = table.body.subqueries.map(({ use }) => counted(use, context));
  const conditions = outer.length > 0 ? [unknown(outer.map(input))] : [];
  return { body: { ...emptyBody(), uses, conditions }, outputs: table.outputs };
}

/** All the rows of some SELECTs, read from a table of their own. The columns have the names of the first. */
export function asTable(
  name: string,
  parts: readonly [ResolvedSelect, ...ResolvedSelect[]],
  traits: Pick<NestedTable, "numbersRepeats" | "hasOneType"> = {},
): ResolvedSelect {
  const [{ outputs, place }] = parts;
  const names = [...outputs.map((output) => output.name), ...(traits.numbersRepeats ? ["repeat"] : [])];
  const use = derivedUse(name, names, place);
  return {
    body: bodyOver({ use, parts, role: "table", ...traits }),
    outputs: columnsOf(use).map((formula, at) => ({ name: names[at] ?? "", formula })),
    distinct: false,
    place,
  };
}

function obstacleIn(selection: ResolvedSelect, need: Need): string | undefined {
  const { isOpaque, limit } = selection;
  if (isOpaque) return "that is no join";
  if (aggregates(selection) || selection.groupBy?.length === 0) return "with aggregates";
  if (isCut(need === "existence" && limit ? { ...selection, limit: undefined } : selection))
    return "with LIMIT or OFFSET";
  const grouped = selection.groupBy?.flatMap((key) => (key.kind === "input" ? [key.input] : []));
  const selected = need === "existence" ? [] : selection.outputs.flatMap(({ formula }) => inputsOf(formula));
  if (grouped && !selected.every((column) => grouped.includes(column)))
    return "that selects more than its grouping columns";
  const isOverColumns = keysOf(selection)?.every(({ kind }) => kind === "input" || kind === "constant") ?? true;
  return need === "rows" && !isOverColumns ? "with DISTINCT or GROUP BY of an expression" : undefined;
}

/** What tells the rows apart, if repeats are dropped. */
function keysOf({ distinct, groupBy, outputs }: ResolvedSelect): readonly ColumnFormula[] | undefined {
  return distinct ? outputs.map(({ formula }) => formula) : groupBy;
}

function withItsRows(selection: ResolvedSelect): Flat {
  const keys = keysOf(selection);
  if (!keys) return selection;
  const body = emptyBody();
  merge(body, selection.body, true);
  body.counted.push(...keys.flatMap((key) => (key.kind === "input" ? [key.input] : [])));
  return { body, outputs: selection.outputs };
}

/** Counts a use against the limit. */
export function counted(use: TableUse, { reading, syntax }: ResolveContext): TableUse {
  if (++reading.uses > MOST_USES)
    throw tooLarge(syntax.source, `uses tables more than ${MOST_USES} times, once WITH is written out`);
  return use;
}
