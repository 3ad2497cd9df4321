import { excerpt, InputError, inputsOf, partsOf, rewritten } from "#hypergraph";
import { keyMaker } from "./conjuncts.js";
import {
  type ColumnFormula,
  call,
  constant,
  correlationOf,
  derivedUse,
  emptyBody,
  formulasAfterJoin,
  hasAggregate,
  isGrouped,
  mention,
  type NestedTable,
  ownUses,
  type ResolvedSelect,
  selecting,
  type TableUse,
  type UsedColumn,
  withoutUnreadValues,
} from "./selection.js";
import { changedSubquery } from "./substitution.js";

export const NEEDS_GROUPING = "needs GROUP BY, or an aggregate around it";

/**
 * A grouped SELECT as a plain one over a table of its groups, in the two cases that need it. Subqueries that are computed
 * for each group must join those. And the one group of a correlated aggregate is there even for outer rows that join nothing.
 * `late` are the subqueries that stand after WHERE.
 */
export function withGroupsAsTable(selection: ResolvedSelect, late: readonly NestedTable[]): ResolvedSelect {
  const { body, outputs, groupBy = [], having, orderBy, place } = selection;
  const own = new Set(ownUses(body));
  refuseOuterAggregates(selection, own);
  const testsAggregate = late.some(({ parts }) => parts.some((part) => part.body.conditions.some(hasAggregate)));
  if (!isGrouped(selection) && !testsAggregate) return selection;
  const isTotal = groupBy.length === 0;
  const needsPadding = isTotal && correlationOf(selection).length > 0;
  if (late.length === 0 && !needsPadding) return selection;

  const keyOf = keyMaker();
  const stored = new Map(groupBy.map((key) => [keyOf(key), key]));
  const names: string[] = [];
  const use = { ...derivedUse("groups", [], place), declared: names };
  const columnAt = (position: number) => `column${position + 1}`;
  const moved = new Map<NestedTable, NestedTable>();
  let stray: UsedColumn | undefined;
  // Within a subquery, only an aggregate in a condition is ours: the other side of IN, ANY or ALL.
  const overGroups = (formula: ColumnFormula, hasOurAggregates = true): ColumnFormula =>
    rewritten(formula, (part) => {
      if (part.kind === "constant") return part;
      const isOurs = part.kind === "aggregate" && hasOurAggregates;
      if (isOurs) stored.set(keyOf(part), part);
      if (isOurs || (!hasAggregate(part) && stored.has(keyOf(part)))) {
        const column = mention(use, columnAt([...stored.keys()].indexOf(keyOf(part))));
        return isTotal && isOurs && part.name === "count" ? call("coalesce", [column, constant(0)]) : column;
      }
      if (part.kind !== "input") return undefined;
      const subquery = late.find((each) => each.use === part.input.use);
      if (subquery && !moved.has(subquery)) moved.set(subquery, changedSubquery(subquery, overGroups));
      if (!subquery && own.has(part.input.use)) stray ??= part.input;
      return part;
    });
  const rest = {
    outputs: outputs.map(({ name, formula }) => ({ name, formula: overGroups(formula) })),
    orderBy: orderBy?.map((key) => ({ ...key, expression: overGroups(key.expression) })),
  };
  const conditions = having ? [overGroups(having)] : [];
  if (moved.size === 0 && !needsPadding) return selection;
  if (stray) throw new InputError(`the column ${excerpt(stray.name)} ${NEEDS_GROUPING}`, place);

  const figures: ColumnFormula[] =
    stored.size > 0 ? [...stored.values()] : [{ kind: "aggregate", name: "count", operands: [] }];
  names.push(...figures.map((_, at) => columnAt(at)));
  const groups = withoutUnreadValues({ ...selecting(body, figures, place), groupBy });
  const isOptional = isTotal && correlationOf(groups).length > 0;
  const table: NestedTable = { use, parts: [groups], role: isTotal ? "value" : "table", isOptional };
  const subqueries = [table, ...late.flatMap((subquery) => moved.get(subquery) ?? [])];
  return {
    ...selection,
    ...rest,
    body: { ...emptyBody(), subqueries, conditions },
    groupBy: undefined,
    having: undefined,
  };
}

/** SQL gives such an aggregate to the outer query, which it then groups. */
function refuseOuterAggregates(selection: ResolvedSelect, own: ReadonlySet<TableUse>): void {
  for (const part of formulasAfterJoin(selection).flatMap(partsOf)) {
    const columns = part.kind === "aggregate" ? inputsOf(part) : [];
    if (columns.length > 0 && !columns.some(({ use }) => own.has(use))) {
      const mend = "compute it in a subquery in FROM";
      throw new InputError(
        `an aggregate of an outer query's columns is not supported in a run; ${mend}`,
        selection.place,
      );
    }
  }
}
