// A subquery within an expression becomes a table in the join, with one row for each row of that.

import type { SubLink } from "@pgsql/types";
import { selectOf } from "../syntax/tree.js";
import type { ResolveContext } from "./context.js";
import { mayHold, type Read } from "./operators.js";
import { readQuantifier, testedBy } from "./quantifiers.js";
import {
  type ColumnFormula,
  call,
  constant,
  derivedUse,
  isCut,
  isGrouped,
  isNull,
  mention,
  type NestedTable,
  not,
  type ResolvedSelect,
  selecting,
} from "./selection.js";

export function readValue(link: SubLink, context: ResolveContext, read: Read): ColumnFormula {
  const tested = testedBy(link).map(read);
  const value = () =>
    link.subLinkType === "EXPR_SUBLINK" ? readScalar(link, context) : readTest(link, context, tested);
  return context.values?.of(context.syntax.textThroughParentheses(link), tested, value) ?? value();
}

function readScalar(link: SubLink, context: ResolveContext): ColumnFormula {
  const selection = context.select(selectOf(link.subselect) ?? {}, context);
  const { body, outputs, groupBy, having, limit } = selection;
  const [output] = outputs;
  if (!output || outputs.length > 1)
    return context.syntax.fail(`a subquery that stands as a value has one column, and not ${outputs.length}`, link);
  const keepsFirstRow = !isCut({ ...selection, limit: limit === 0 ? 0 : undefined });
  const isFiltered = body.conditions.length + body.negations.length > 0;
  const hasOneRow = body.uses.length === 0 && body.subqueries.every(({ role }) => role === "value");
  if (hasOneRow && keepsFirstRow && !isFiltered && !isGrouped(selection)) {
    context.body.subqueries.push(...body.subqueries);
    return output.formula;
  }
  const isTotal = isGrouped(selection) && !groupBy?.length;
  return added(selection, context, {
    isOptional: !(isTotal && keepsFirstRow && !having),
    mustBeSingle: !(hasOneRow || isTotal || (limit !== undefined && limit <= 1)),
  });
}

function readTest(link: SubLink, context: ResolveContext, sides: readonly ColumnFormula[]): ColumnFormula {
  const quantifier = readQuantifier(link, context, () => sides);
  if (!quantifier) {
    const what = link.subLinkType === "ARRAY_SUBLINK" ? "an array" : "this comparison with a subquery";
    return context.syntax.fail(`${what} is not supported in a run`, link);
  }
  const { inner, operator, pairs, isAll, place } = quantifier;
  const exists = (...conditions: ColumnFormula[]) => {
    const rows = selecting({ ...inner, conditions: [...inner.conditions, ...conditions] }, [constant(1)], place);
    return not(isNull(added({ ...rows, distinct: true }, context, { isOptional: true })));
  };
  const isTrue = exists(...pairs.map((pair) => call(operator, pair)));
  const [first, second] = pairs;
  if (!first) return isTrue;
  const [tested, listed] = first;
  const mayBeTrue = second
    ? exists(...pairs.map((pair) => mayHold(operator, pair)))
    : call("or", [exists(isNull(listed)), call("and", [isNull(tested), exists()])]);
  const some = call("or", [isTrue, call("and", [mayBeTrue, constant(null)])]);
  return isAll ? not(some) : some;
}

function added(
  selection: ResolvedSelect,
  { body }: ResolveContext,
  traits: Pick<NestedTable, "isOptional" | "mustBeSingle">,
): ColumnFormula {
  const use = derivedUse("subquery", ["value"], selection.place);
  body.subqueries.push({ use, parts: [selection], role: "value", ...traits });
  return mention(use, "value");
}
