import type { ColumnRef, Node, SubLink } from "@pgsql/types";
import { excerpt } from "#hypergraph";
import type { Name } from "../syntax/syntax.js";
import { allOf, nodesIn, selectOf, wordsOf } from "../syntax/tree.js";
import { readCall } from "./calls.js";
import { leaveOut, type ResolveContext } from "./context.js";
import { readCast, readConstant } from "./literals.js";
import { describeOperator, faultOfEscape, readBooleanTest, readCase, readOperator } from "./operators.js";
import { type ColumnFormula, call, constant, correlationOf, input, isNull, not, unknown } from "./selection.js";
import { readValue } from "./values.js";

const CONNECTIVES = { AND_EXPR: "and", OR_EXPR: "or", NOT_EXPR: "not" } as const;
const CONSTRUCTS = new Map(
  Object.entries({
    A_Const: "a string of bits",
    A_Indirection: "a subscript or a field",
    A_ArrayExpr: "an array",
    RowExpr: "a row of several values",
    CollateClause: "COLLATE",
    GroupingFunc: "GROUPING",
    MinMaxExpr: "GREATEST or LEAST",
    NamedArgExpr: "a named operand",
  }),
);

export function readExpression(node: Node | undefined, context: ResolveContext): ColumnFormula {
  const { syntax, scope } = context;
  if (!node) return constant(null);
  const read = (operand: Node | undefined) => readExpression(operand, context);
  const readParts = () => readWithin(Object.values(node), context);
  const leftOut = (what: string) => {
    leaveOut(context, what, node);
    return unknown(readParts());
  };

  const reference = referenceOf(node, context);
  if (reference) {
    const { name, qualifier } = reference;
    return name ? scope.column(name, qualifier) : leftOut("* outside the select list and COUNT(*)");
  }
  if ("A_Expr" in node) {
    const formula = readOperator(node.A_Expr, read) ?? leftOut(describeOperator(node.A_Expr));
    const fault = node.A_Expr.kind === "AEXPR_LIKE" && faultOfEscape(formula);
    return fault ? syntax.fail(fault, node) : formula;
  }
  if ("ParamRef" in node) return { kind: "constant", value: null, parameter: syntax.token(node)?.text ?? "" };
  if ("BoolExpr" in node)
    return call(CONNECTIVES[node.BoolExpr.boolop ?? "AND_EXPR"], (node.BoolExpr.args ?? []).map(read));
  if ("NullTest" in node) {
    const test = isNull(read(node.NullTest.arg));
    return node.NullTest.nulltesttype === "IS_NOT_NULL" ? not(test) : test;
  }
  if ("BooleanTest" in node) return readBooleanTest(node.BooleanTest, read);
  if ("CaseExpr" in node) return readCase(node.CaseExpr, read);
  if ("CoalesceExpr" in node) return call("coalesce", (node.CoalesceExpr.args ?? []).map(read));
  if ("FuncCall" in node) return readCall(node.FuncCall, context, read, readParts);
  if ("SubLink" in node) {
    const { SubLink: link } = node;
    return context.reading.purpose === "run" ? readValue(link, context, read) : readBlock(link, context);
  }
  if ("SQLValueFunction" in node) return leftOut(syntax.token(node)?.text.toUpperCase() ?? "");
  if ("TypeCast" in node) {
    const { arg, typeName = {} } = node.TypeCast;
    const operand = read(arg);
    const formula = readCast(operand, typeName);
    const type = `${excerpt(wordsOf(typeName.names).at(-1) ?? "")}${typeName.arrayBounds ? "[]" : ""}`;
    if (!formula) leaveOut(context, `${type === "interval" ? "this form of" : "a cast to"} ${type}`, node);
    return formula ?? unknown([operand]);
  }
  const [kind = ""] = Object.keys(node);
  return (
    ("A_Const" in node && readConstant(node.A_Const)) ||
    leftOut(CONSTRUCTS.get(kind) ?? `an expression of the kind ${kind}`)
  );
}

/** Reads all in a part of the tree that may mention a column. */
export function readWithin(tree: unknown, context: ResolveContext): ColumnFormula[] {
  return nodesIn(tree, ["ColumnRef", "FuncCall", "SubLink"]).map((part) => readExpression(part, context));
}

/** The parts of a column's name, if the node is one. `*` has no name. */
export function referenceOf(
  node: Node | undefined,
  { syntax }: ResolveContext,
): { name?: Name; qualifier?: Name } | undefined {
  // PostgreSQL's USER is the session's, which no join asks for, and many tables have such a column.
  if (allOf("SQLValueFunction", [node])[0]?.op === "SVFOP_USER") return { name: syntax.name("user", node) };
  const [reference]: ColumnRef[] = allOf("ColumnRef", [node]);
  if (!reference) return undefined;
  const names = syntax.names(wordsOf(reference.fields), reference);
  return names.length < (reference.fields?.length ?? 0)
    ? { qualifier: names.at(-1) }
    : { name: names.at(-1), qualifier: names.at(-2) };
}

/** For widths, a subquery in an expression is a block of its own. What it gives depends on the outer columns that it reads. */
function readBlock(link: SubLink, context: ResolveContext): ColumnFormula {
  const { subLinkType, subselect, testexpr } = link;
  const isTest = ["EXISTS_SUBLINK", "ANY_SUBLINK", "ALL_SUBLINK"].includes(subLinkType ?? "");
  context.reading.note(isTest ? "EXISTS or IN inside a larger expression" : "a subquery as a value");
  const statement = selectOf(subselect) ?? {};
  const selection = context.select(statement, context, subLinkType === "EXISTS_SUBLINK");
  context.reading.blocks.set(statement, { name: "subquery", selection });
  return unknown([...readWithin(testexpr, context), ...correlationOf(selection).map(input)]);
}
