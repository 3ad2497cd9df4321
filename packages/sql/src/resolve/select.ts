import type { SelectStmt, WithClause } from "@pgsql/types";
import { excerpt, folded } from "#hypergraph";
import { allOf, itemsOf, nodesIn, selectOf, wordsOf } from "../syntax/tree.js";
import { readCompound } from "./compound.js";
import { leaveOut, type NamedQuery, type ResolveContext } from "./context.js";
import { readExpression, readWithin, referenceOf } from "./expressions.js";
import { FromReader } from "./from.js";
import { withGroupsAsTable } from "./groups.js";
import { KnownValues } from "./known-values.js";
import { Scope } from "./scope.js";
import { readCuts, readGroupBy, readOrderBy, readOutputs } from "./select-list.js";
import { correlationOf, emptyBody, input, type ResolvedSelect, unknown } from "./selection.js";
import { readCondition } from "./where.js";

/** Resolves the names of a SELECT, and flattens into its join whatever is conjunctive. */
export function readSelect(statement: SelectStmt, around: ResolveContext, underExists = false): ResolvedSelect {
  const context = withNamedQueries(statement.withClause, around);
  const { reading, syntax } = context;
  const {
    fromClause = [],
    whereClause,
    groupClause,
    havingClause,
    sortClause,
    distinctClause,
    windowClause,
  } = statement;
  if (statement.intoClause) syntax.fail("INTO is not supported; a query only reads", statement.intoClause);
  if (statement.lockingClause) leaveOut(context, "FOR UPDATE or FOR SHARE", statement.targetList);
  if (statement.larg || statement.valuesLists)
    return reading.purpose === "run" ? readCompound(statement, context) : readOpaque(statement, context);

  const body = emptyBody();
  const from = new FromReader({ ...context, body, values: undefined });
  for (const item of fromClause) from.read(item);
  const scope = new Scope(reading, syntax, from.ranges, context.scope);
  if (whereClause) readCondition(whereClause, { ...context, body, scope, values: undefined });
  const ofRows = body.subqueries.length;
  const inJoin = { ...context, body, scope, values: new KnownValues() };

  const items = allOf("ResTarget", statement.targetList);
  if (items.length === 0) syntax.fail("expected the columns to select", statement);
  const isNeeded = (item: (typeof items)[number]) =>
    !underExists || statement.limitOffset || (referenceOf(item.val, context) ?? { name: true }).name;
  const outputs = items.filter(isNeeded).flatMap((item) => readOutputs(item, inJoin));

  const afterJoin = { ...inJoin, scope: new Scope(reading, syntax, from.ranges, context.scope, outputs) };
  const distinctOn = distinctClause?.filter((node) => Object.keys(node).length > 0) ?? [];
  if (distinctOn.length > 0) leaveOut(context, "DISTINCT ON", distinctOn);
  const orderBy = [
    ...readOrderBy(sortClause, outputs, afterJoin).filter(
      ({ expression }) => expression.kind !== "constant" || expression.parameter,
    ),
    ...readWithin([distinctOn, windowClause], afterJoin).map((expression) => ({ expression })),
  ];
  const hasWindow = (tree: unknown): boolean =>
    allOf("FuncCall", nodesIn(tree, ["FuncCall", "SubLink"])).some(({ over, args }) => over || hasWindow(args));
  const selection = {
    body,
    outputs,
    distinct: distinctClause !== undefined && distinctOn.length === 0,
    ...(groupClause && { groupBy: readGroupBy(groupClause, outputs, afterJoin) }),
    ...(havingClause && { having: readExpression(havingClause, afterJoin) }),
    ...(orderBy.length > 0 && { orderBy }),
    ...readCuts(statement, inJoin),
    isOpaque: distinctOn.length > 0 || hasWindow(items) || allOf("GroupingSet", groupClause).length > 0,
    place: syntax.place(items),
  };
  return reading.purpose === "run" ? withGroupsAsTable(selection, body.subqueries.slice(ofRows)) : selection;
}

/** For widths: a set operation, each of whose branches is a block, or VALUES. */
function readOpaque(statement: SelectStmt, context: ResolveContext): ResolvedSelect {
  const { reading, syntax } = context;
  const { op = "SETOP_NONE", all, larg, rarg, valuesLists, sortClause } = statement;
  const name = valuesLists ? "VALUES" : `${op.replace("SETOP_", "")}${all ? " ALL" : ""}`;
  reading.note(name);
  if (sortClause) reading.note("ORDER BY");

  const branches = [larg, rarg].flatMap((branch) => {
    if (!branch) return [];
    const selection = context.select(branch, context);
    // Where the operation drops repeats, a branch need not keep them.
    const distinct = selection.distinct || (!all && !selection.isOpaque && selection.limit === undefined);
    reading.blocks.set(branch, { name: `branch of ${name}`, selection: { ...selection, distinct } });
    return [selection];
  });
  const outer = branches.flatMap(correlationOf);
  const formula = unknown([...outer.map(input), ...readWithin(valuesLists, context)]);
  const names =
    branches[0]?.outputs.map((output) => output.name) ?? itemsOf(valuesLists?.[0]).map((_, at) => `column${at + 1}`);
  const outputs = names.map((name) => ({ name, formula }));
  return { body: emptyBody(), outputs, distinct: false, isOpaque: true, place: syntax.place(statement) };
}

const mentions = (statement: SelectStmt, table: string) =>
  allOf("RangeVar", nodesIn(statement, ["RangeVar"])).some(({ relname = "" }) => folded(relname) === folded(table));

/** A query of WITH sees those before it, or with RECURSIVE, all of them. */
function withNamedQueries({ ctes, recursive }: WithClause = {}, around: ResolveContext): ResolveContext {
  const { syntax } = around;
  let context = around;
  for (const definition of allOf("CommonTableExpr", ctes)) {
    const name = syntax.name(definition.ctename ?? "", definition);
    const statement =
      selectOf(definition.ctequery) ?? syntax.fail(`${excerpt(name.text)} is no SELECT; a query only reads`, name);
    const renamed = wordsOf(definition.aliascolnames).map((word) => syntax.name(word, name).text);
    const before = context;
    if (recursive && mentions(statement, name.text)) leaveOut(around, "recursion (WITH RECURSIVE)", name);
    const query: NamedQuery = { name: name.text, statement, renamed, context: () => (recursive ? context : before) };
    context = { ...context, named: [query, ...context.named] };
  }
  return context;
}
