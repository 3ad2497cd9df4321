import type { Node, SubLink } from "@pgsql/types";
import type { Operator } from "#hypergraph";
import { allOf, selectOf } from "../syntax/tree.js";
import type { ResolveContext } from "./context.js";
import { readExpression } from "./expressions.js";
import { flatten } from "./flatten.js";
import { comparisonOf, symbolOf } from "./operators.js";
import { type ColumnFormula, call, type FromWhere, hasAggregate, isNull, merge, not } from "./selection.js";

export const OPPOSITE: Record<Operator, Operator> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** Adds the condition of WHERE or ON to a body. EXISTS and IN add their tables too, and their negations a body each. */
export function readCondition(node: Node, body: FromWhere, context: ResolveContext, isNegated = false): void {
  const { boolop, args = [] } = allOf("BoolExpr", [node])[0] ?? {};
  if (boolop === "NOT_EXPR" || boolop === (isNegated ? "OR_EXPR" : "AND_EXPR")) {
    for (const part of args) readCondition(part, body, context, isNegated !== (boolop === "NOT_EXPR"));
    return;
  }
  if ("SubLink" in node && readQuantifier(node.SubLink, body, context, isNegated)) return;
  const formula = readExpression(node, context);
  if (hasAggregate(formula)) context.syntax.fail("an aggregate cannot stand in WHERE or ON; use HAVING", node);
  body.conditions.push(isNegated ? not(formula) : formula);
}

/** Reads EXISTS, IN, ANY or ALL. Gives false for any other subquery. */
function readQuantifier(link: SubLink, body: FromWhere, context: ResolveContext, isNegated: boolean): boolean {
  const { subLinkType, subselect, testexpr, operName } = link;
  const [isExists, isAll] = [subLinkType === "EXISTS_SUBLINK", subLinkType === "ALL_SUBLINK"];
  const written = comparisonOf(operName ? symbolOf(operName) : "=");
  if (!written || !(isExists || isAll || subLinkType === "ANY_SUBLINK")) return false;
  // `x < ALL (…)` is `NOT x >= ANY (…)`, with nulls too.
  const operator = isAll ? OPPOSITE[written] : written;
  const tested = testexpr ? (allOf("RowExpr", [testexpr])[0]?.args ?? [testexpr]) : [];
  if (tested.length > 1 && operator !== "=") return false;

  const sides = tested.map((side) => readExpression(side, context));
  if (sides.some(hasAggregate)) context.syntax.fail("an aggregate cannot stand in WHERE or ON; use HAVING", link);
  const inner = flatten(selectOf(subselect) ?? {}, "subquery", context, isExists ? "existence" : "values");
  if (!isExists && inner.outputs.length !== sides.length) {
    context.syntax.fail(`this compares ${sides.length} with a subquery of ${inner.outputs.length} columns`, link);
  }
  const pairs = sides.map((side, at) => [side, inner.outputs[at]?.formula ?? side] as const);
  if (isNegated === isAll) {
    merge(body, inner.body, true);
    body.conditions.push(...pairs.map((pair) => call(operator, pair)));
    return true;
  }
  const compared = operator === "=" && pairs.length === 1 ? pairs[0] : undefined;
  if (!compared) inner.body.conditions.push(...pairs.map((pair) => mayHold(operator, pair)));
  body.negations.push({ body: inner.body, compared, place: context.syntax.place(link) });
  return true;
}

/** The comparison is true or unknown. */
export const mayHold = (operator: Operator, sides: readonly ColumnFormula[]): ColumnFormula =>
  call("or", [call(operator, sides), ...sides.map(isNull)]);
