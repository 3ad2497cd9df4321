import type { Node, SubLink } from "@pgsql/types";
import { allOf } from "../syntax/tree.js";
import type { ResolveContext } from "./context.js";
import { readExpression } from "./expressions.js";
import { mayHold, symbolOf } from "./operators.js";
import { type Quantifier, readQuantifier, testedBy } from "./quantifiers.js";
import { call, type FromWhere, hasAggregate, merge, not } from "./selection.js";

const IN_WHERE = "an aggregate cannot stand in WHERE or ON; use HAVING";

/** Adds the condition of WHERE or ON to the body. EXISTS and IN add their tables too, and their negations a body each. */
export function readCondition(node: Node, context: ResolveContext, isNegated = false): void {
  const { boolop, args = [] } = allOf("BoolExpr", [node])[0] ?? {};
  if (boolop === "NOT_EXPR" || boolop === (isNegated ? "OR_EXPR" : "AND_EXPR")) {
    for (const part of args) readCondition(part, context, isNegated !== (boolop === "NOT_EXPR"));
    return;
  }
  const { link, holds } = testedSubquery(node) ?? {};
  const quantifier =
    link && readQuantifier(link, context, () => testedBy(link).map((side) => readExpression(side, context)));
  if (quantifier) {
    if (quantifier.pairs.some(([side]) => hasAggregate(side))) context.syntax.fail(IN_WHERE, link);
    addQuantifier(quantifier, context.body, holds === isNegated);
    return;
  }
  const formula = readExpression(node, context);
  if (hasAggregate(formula)) context.syntax.fail(IN_WHERE, node);
  context.body.conditions.push(isNegated ? not(formula) : formula);
}

/** A subquery that stands as a condition, or that is compared with a truth, as in an ORM's `EXISTS (…) = true`. */
function testedSubquery(node: Node): { link: SubLink; holds: boolean } | undefined {
  if ("SubLink" in node) return { link: node.SubLink, holds: true };
  if ("BooleanTest" in node) {
    const { arg, booltesttype = "IS_TRUE" } = node.BooleanTest;
    const [link] = allOf("SubLink", [arg]);
    const isPlain = link?.subLinkType === "EXISTS_SUBLINK" && !booltesttype.endsWith("UNKNOWN");
    return isPlain ? { link, holds: booltesttype.endsWith("TRUE") !== booltesttype.includes("_NOT_") } : undefined;
  }
  const { kind, name, lexpr, rexpr } = allOf("A_Expr", [node])[0] ?? {};
  const [[link], [{ boolval } = {}]] = [allOf("SubLink", [lexpr, rexpr]), allOf("A_Const", [lexpr, rexpr])];
  if (kind !== "AEXPR_OP" || !link || !boolval || !["=", "!="].includes(symbolOf(name))) return undefined;
  return { link, holds: (boolval.boolval ?? false) === (symbolOf(name) === "=") };
}

function addQuantifier(
  { inner, operator, pairs, isAll, place }: Quantifier,
  body: FromWhere,
  isNegated: boolean,
): void {
  if (isNegated === isAll) {
    merge(body, inner, true);
    body.conditions.push(...pairs.map((pair) => call(operator, pair)));
    return;
  }
  const compared = operator === "=" && pairs.length === 1 ? pairs[0] : undefined;
  if (!compared) inner.conditions.push(...pairs.map((pair) => mayHold(operator, pair)));
  body.negations.push({ body: inner, compared, place });
}
