// Set operations and VALUES, each as a SELECT over tables that hold its branches.

import type { SelectStmt } from "@pgsql/types";
import { InputError } from "#hypergraph";
import { tooLarge } from "../syntax/parse.js";
import { itemsOf } from "../syntax/tree.js";
import type { ResolveContext } from "./context.js";
import { readExpression } from "./expressions.js";
import { asTable } from "./flatten.js";
import { Scope } from "./scope.js";
import { readCuts, readOrderBy } from "./select-list.js";
import { emptyBody, hasAggregate, isCut, isGrouped, merge, ownUses, type ResolvedSelect } from "./selection.js";

const MOST_ROWS_OF_VALUES = 10_000;

export function readCompound(statement: SelectStmt, context: ResolveContext): ResolvedSelect {
  const { reading, syntax } = context;
  const rows = statement.valuesLists ? readRows(statement, context) : readOperation(statement, context);
  const body = { ...rows.body, subqueries: [...rows.body.subqueries] };
  const after = {
    ...context,
    body,
    values: undefined,
    scope: new Scope(reading, syntax, [], context.scope, rows.outputs),
  };
  const orderBy = readOrderBy(statement.sortClause, rows.outputs, after);
  return { ...rows, body, ...(orderBy.length > 0 && { orderBy }), ...readCuts(statement, after) };
}

function readRows({ valuesLists = [] }: SelectStmt, context: ResolveContext): ResolvedSelect {
  const { syntax } = context;
  if (valuesLists.length > MOST_ROWS_OF_VALUES)
    throw tooLarge(syntax.source, `has more than ${MOST_ROWS_OF_VALUES} rows in VALUES`);
  const place = syntax.place(valuesLists[0]);
  const rows = valuesLists.map((row) => {
    const body = emptyBody();
    const outputs = itemsOf(row).map((item, at) => {
      const formula = readExpression(item, { ...context, body, values: undefined });
      return hasAggregate(formula)
        ? syntax.fail("an aggregate cannot stand in VALUES", item)
        : { name: `column${at + 1}`, formula };
    });
    return { body, outputs, distinct: false, place };
  });
  return asTable("values", ofOneWidth(rows, "VALUES"));
}

function readOperation(statement: SelectStmt, context: ResolveContext): ResolvedSelect {
  const { op = "SETOP_UNION", all = false } = statement;
  const name = op.replace("SETOP_", "");
  const selections = branchesOf(statement).map((branch) => context.select(branch, context));
  const [first, ...others] = ofOneWidth(all ? selections : selections.map(withoutRepeats), name);
  if (name === "UNION") return { ...asTable("union", [first, ...others]), distinct: !all };

  // With ALL, a row's third copy meets the third copy on the other side.
  const left = asTable(`left of ${name}`, [first], { numbersRepeats: all });
  const right = asTable(`right of ${name}`, ofOneWidth(others, name), { numbersRepeats: all });
  const identities = left.outputs.map(({ formula }, at) => [formula, right.outputs[at]?.formula ?? formula]);
  const matches = { ...right.body, identities };
  if (name === "INTERSECT") merge(left.body, matches, true);
  else left.body.negations.push({ body: matches, place: right.place });
  return { ...left, outputs: left.outputs.slice(0, first.outputs.length), distinct: !all };
}

/** A union takes in the branches of the unions within it, unless one of those drops repeats that it would keep. */
function branchesOf({ op, all, larg = {}, rarg = {} }: SelectStmt): SelectStmt[] {
  return [larg, rarg].flatMap((branch) => {
    const isBare = !(branch.withClause ?? branch.limitCount ?? branch.limitOffset);
    const isPart = op === "SETOP_UNION" && branch.op === op && isBare && (branch.all || !all);
    return isPart ? branchesOf({ ...branch, all }) : branch;
  });
}

/** Where repeats do not count, a join need not list them. One table is not worth a pass of its own. */
function withoutRepeats(branch: ResolvedSelect): ResolvedSelect {
  const mayDrop = ownUses(branch.body).length > 1 && !isCut(branch) && !isGrouped(branch);
  return mayDrop ? { ...branch, distinct: true, orderBy: undefined } : branch;
}

function ofOneWidth(
  [first, ...others]: readonly ResolvedSelect[],
  what: string,
): [ResolvedSelect, ...ResolvedSelect[]] {
  if (!first) throw new Error(`${what} has no part`);
  const odd = others.find(({ outputs }) => outputs.length !== first.outputs.length);
  if (!odd) return [first, ...others];
  const counts = `${first.outputs.length} and ${odd.outputs.length}`;
  throw new InputError(`the parts of ${what} need the same number of columns, but have ${counts}`, odd.place);
}
