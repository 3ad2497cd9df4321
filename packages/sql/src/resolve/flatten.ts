import type { SelectStmt } from "@pgsql/types";
import { inputsOf, type Place, partsOf, uniqueNames } from "#hypergraph";
import { tooLarge } from "../syntax/parse.js";
import type { ResolveContext } from "./context.js";
import { mention } from "./scope.js";
import {
  aggregates,
  type ColumnFormula,
  emptyBody,
  type FromWhere,
  formulasAfterJoin,
  input,
  merge,
  type Output,
  outerColumns,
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

/** Reads a subquery as part of the join around it. One that is not conjunctive becomes a block, and a table in that join. */
export function flatten(statement: SelectStmt, name: string, context: ResolveContext, need: Need): Flat {
  const { reading, syntax } = context;
  const known = reading.blocks.get(statement)?.selection;
  const isReusable = known && outerColumns(known.body, formulasAfterJoin(known)).length === 0;
  const selection = isReusable ? known : context.select(statement, context, need === "existence");
  if (selection.outputs.some(({ formula }) => partsOf(formula).length > MOST_PARTS)) {
    throw tooLarge(syntax.source, `has a subquery whose column takes more than ${MOST_PARTS} operations`);
  }
  const obstacle = obstacleIn(selection, need);
  if (!obstacle && !isReusable) return need === "rows" ? withItsRows(selection) : selection;

  if (obstacle && !selection.isOpaque) reading.leaveOut(`a subquery ${obstacle}`, () => selection.place);
  reading.note("the size of a subquery's result");
  reading.blocks.set(statement, { name, selection });
  const names = uniqueNames(selection.outputs.map((output) => output.name));
  const use = derivedTable(name, names, selection.place, context);
  const outer = outerColumns(selection.body, formulasAfterJoin(selection));
  const outputs = selection.outputs.map(({ name }, at) => ({ name, formula: mention(use, names[at] ?? "") }));
  return {
    body: { ...emptyBody(), uses: [use], conditions: outer.length > 0 ? [unknown(outer.map(input))] : [] },
    outputs,
  };
}

function obstacleIn(selection: ResolvedSelect, need: Need): string | undefined {
  const { isOpaque, body, limit, limitParameter, offset, offsetParameter } = selection;
  if (isOpaque) return "that is no join";
  if (aggregates(selection)) return "with aggregates";
  if (body.uses.length === 0) return "without FROM";
  const isCut = limit !== undefined && (need !== "existence" || limit === 0);
  if (isCut || offset || (limitParameter ?? offsetParameter) !== undefined) return "with LIMIT or OFFSET";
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

/** A table that is not stored. The parentheses keep its name from those of the schema. */
export function derivedTable(
  name: string,
  declared: readonly string[] | undefined,
  place: Place,
  context: ResolveContext,
): TableUse {
  return newUse({ table: `(${name})`, alias: name, declared, place }, context);
}

export const isDerived = (table: string): boolean => /^\(.*\)$/s.test(table);

export function newUse(use: Omit<TableUse, "columns">, { reading, syntax }: ResolveContext): TableUse {
  if (++reading.uses > MOST_USES)
    throw tooLarge(syntax.source, `uses tables more than ${MOST_USES} times, once WITH is written out`);
  return { ...use, columns: new Map() };
}
