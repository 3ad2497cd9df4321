import { constant, type Expression, expressionOf, input, inputsOf, type Query, withInputs } from "#hypergraph";
import type { PlanSelect } from "../format/plan.js";
import { forJson } from "./constants.js";

/** The select list of SQL, or that which a rule stands for. `rename` gives each variable the name that the join has for it. */
export function selectOf({ select, head }: Query, rename: (name: string) => string): PlanSelect {
  const named = (expression: Expression) => forJson(withInputs(expression, rename));
  if (!select) {
    const columns = head.map((name) => ({ name, expression: named(input(name)) }));
    return { columns, groupBy: [], distinct: true, orderBy: [] };
  }
  const amount = (value?: number, parameter?: string) =>
    parameter === undefined ? value !== undefined && constant(value) : { ...constant(null), parameter };
  const [offset, limit] = [amount(select.offset, select.offsetParameter), amount(select.limit, select.limitParameter)];
  return {
    columns: select.columns.map((column) => ({ name: column.name, expression: named(expressionOf(column)) })),
    groupBy: (select.groupBy ?? []).map(named),
    ...(select.having && { having: named(select.having) }),
    distinct: select.distinct,
    orderBy: (select.orderBy ?? []).map((key) => ({ ...key, expression: named(key.expression) })),
    ...(offset && { offset }),
    ...(limit && { limit }),
  };
}

export function computedIn({ columns, groupBy, having, orderBy }: PlanSelect): Expression[] {
  return [...[...columns, ...orderBy].map(({ expression }) => expression), ...groupBy, ...(having ? [having] : [])];
}

export const variablesReadBy = (select: PlanSelect): string[] => [...new Set(computedIn(select).flatMap(inputsOf))];
