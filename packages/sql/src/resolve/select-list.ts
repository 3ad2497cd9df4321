import type { GroupingSet, Node, ResTarget, SelectStmt } from "@pgsql/types";
import { excerpt, formatExpression, indexOfName, type SortKey, withInputs } from "#hypergraph";
import { allOf, nodesIn } from "../syntax/tree.js";
import { leaveOut, type ResolveContext } from "./context.js";
import { readExpression, referenceOf } from "./expressions.js";
import { type ColumnFormula, hasAggregate, type Output, type UsedColumn } from "./selection.js";

const GROUPING_SETS = new Map([
  ["GROUPING_SET_ROLLUP", "ROLLUP"],
  ["GROUPING_SET_CUBE", "CUBE"],
]);

export function readOutputs(item: ResTarget, context: ResolveContext): Output[] {
  const { scope, syntax } = context;
  const reference = referenceOf(item.val, context);
  if (reference && !reference.name) return scope.star(item, reference.qualifier);
  const formula = readExpression(item.val, context);
  if (item.name !== undefined) return [{ name: syntax.label(item.name, item).text, formula }];
  if (nodesIn(item.val, ["SubLink"]).length > 0) return [{ name: "subquery", formula }];
  return [{ name: reference?.name ? scope.spelling(reference.name, reference.qualifier) : nameOf(formula), formula }];
}

function nameOf(formula: ColumnFormula): string {
  if (formula.kind === "aggregate") {
    const [operand] = formula.operands;
    if (!operand) return "count";
    if (operand.kind === "input" && !formula.distinct) return `${formula.name}(${operand.input.name})`;
  }
  const text = formatExpression(withInputs(formula, ({ name }) => name));
  return text.startsWith("(") ? text.slice(1, -1) : text;
}

export function readGroupBy(
  items: readonly Node[],
  outputs: readonly Output[],
  context: ResolveContext,
): ColumnFormula[] {
  return items.flatMap((item): ColumnFormula[] => {
    const [set]: GroupingSet[] = allOf("GroupingSet", [item]);
    if (set) leaveOut(context, GROUPING_SETS.get(set.kind ?? "") ?? "GROUPING SETS", set);
    const parts = set ? (set.content ?? []) : allOf("RowExpr", [item])[0]?.args;
    if (parts) return readGroupBy(parts, outputs, context);
    const formula = atPosition(item, outputs, context) ?? readExpression(item, context);
    if (hasAggregate(formula)) context.syntax.fail("an aggregate cannot stand in GROUP BY", item);
    return [formula];
  });
}

export function readOrderBy(
  items: Node[] | undefined,
  outputs: readonly Output[],
  context: ResolveContext,
): SortKey<UsedColumn>[] {
  return allOf("SortBy", items).map(({ node, sortby_dir, sortby_nulls }) => {
    if (sortby_dir === "SORTBY_USING") leaveOut(context, "ORDER BY with USING", node);
    // Here alone, the name of a result's column comes before that of a table's.
    const { name, qualifier } = referenceOf(node, context) ?? {};
    const named =
      name && !qualifier
        ? outputs[
            indexOfName(
              outputs.map((output) => output.name),
              name.text,
            )
          ]
        : undefined;
    const nulls = sortby_nulls === "SORTBY_NULLS_FIRST" ? "first" : sortby_nulls === "SORTBY_NULLS_LAST" && "last";
    return {
      expression: named?.formula ?? atPosition(node, outputs, context) ?? readExpression(node, context),
      ...(sortby_dir === "SORTBY_DESC" && { descending: true }),
      ...(nulls && { nulls }),
    };
  });
}

function atPosition(
  node: Node | undefined,
  outputs: readonly Output[],
  { syntax }: ResolveContext,
): ColumnFormula | undefined {
  const position = allOf("A_Const", [node])[0]?.ival;
  if (!position) return undefined;
  const output = outputs[(position.ival ?? 0) - 1];
  return output?.formula ?? syntax.fail(`the select list has no column at position ${position.ival ?? 0}`, node);
}

/** LIMIT and OFFSET. One beyond all counting is no limit. */
export function readCuts({ limitCount, limitOffset, limitOption }: SelectStmt, context: ResolveContext) {
  if (limitOption === "LIMIT_OPTION_WITH_TIES") leaveOut(context, "WITH TIES", limitCount);
  const read = (word: "limit" | "offset", node: Node | undefined) => {
    const formula = readExpression(node, context);
    if (formula.kind !== "constant") {
      leaveOut(context, `an expression in ${word.toUpperCase()}`, node);
      return { [word]: 1 };
    }
    const { value, parameter } = formula;
    if (parameter !== undefined) return { [`${word}Parameter`]: parameter };
    if (value === null || (word === "limit" && typeof value === "bigint" && value > 0)) return {};
    if (typeof value !== "string" && Number.isInteger(Number(value)) && value >= 0) return { [word]: Number(value) };
    return context.syntax.fail(`${word.toUpperCase()} takes a whole number, not ${excerpt(String(value))}`, node);
  };
  return { ...read("limit", limitCount), ...read("offset", limitOffset) };
}
