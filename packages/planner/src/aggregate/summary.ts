import { type Expression, expressionOf, type Select, withInputs } from "#hypergraph";
import type { Slot, Summary } from "../contract/store.js";
import type { Body } from "../problem/body.js";

/** The select list over the answers themselves, each of its expressions as `rewrite` makes it. */
export function summaryOf(
  select: Select,
  { variables: { numberOf }, types }: Body,
  rewrite: (expression: Expression<number>) => Expression<Slot> = (expression) => expression,
): Summary {
  const { distinct, offset, limit } = select;
  const translated = (expression: Expression) => rewrite(withInputs(expression, numberOf));
  return {
    columns: select.columns.map((column) => translated(expressionOf(column))),
    groupBy: select.groupBy?.length ? select.groupBy.map(translated) : undefined,
    having: select.having && translated(select.having),
    orderBy: select.orderBy?.map((key) => ({ ...key, expression: translated(key.expression) })),
    ...{ distinct, offset, limit, types },
  };
}
