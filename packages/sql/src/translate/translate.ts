import type { From } from "pgsql-ast-parser";
import { type Atom, type Operand, type Query, type SelectColumn, variablesIn } from "#hypergraph";
import { type Name, Syntax } from "../syntax/syntax.js";
import type { Source } from "../syntax/tokens.js";
import { type Condition, ConditionReader, filterOf, usesIn } from "./conditions.js";
import { Scope, type TableUse } from "./scope.js";
import { readLimit, readSelectList } from "./select-list.js";
import { Variables } from "./variables.js";

type ColumnsOf = (table: string) => Promise<readonly string[] | undefined>;

/** Translates one SELECT: an atom for each table in FROM, over the columns that are joined, compared or selected. */
export async function translateSql(source: Source, columnsOf: ColumnsOf): Promise<Query> {
  const syntax = new Syntax(source);
  const scope = new Scope(syntax);
  const conditions = await readFromAndWhere(syntax, scope, columnsOf);
  const outputs = readSelectList(syntax, scope);

  const variables = new Variables();
  const acrossTables = [];
  for (const condition of conditions.flatMap((each) => (each.kind === "and" ? each.parts : [each]))) {
    const [use = scope.uses[0], otherUse] = usesIn(condition);
    if (condition.kind === "columns" && condition.operator === "=" && condition.left !== condition.right) {
      variables.equate(condition.left, condition.right);
    } else if (condition.kind === "columns" && otherUse) acrossTables.push(condition);
    else use?.filters.push(filterOf(condition));
  }

  const comparisons = acrossTables.map(({ left, operator, right }) => ({
    left: variable(variables.nameOf(left)),
    operator,
    right: variable(variables.nameOf(right)),
  }));
  const columns = outputs.map((output): SelectColumn => {
    if (output.kind === "count") return output;
    return { kind: output.kind, name: output.name, variable: variables.nameOf(output.column) };
  });
  const atoms = scope.uses.map((use) => atomOf(use, variables, syntax));
  const distinct = syntax.select.distinct === "distinct";
  const limit = readLimit(syntax);
  const select = limit === undefined ? { columns, distinct } : { columns, distinct, limit };
  return { name: "Q", head: headOf(columns, distinct, atoms), atoms, comparisons, degrees: [], select };
}

const variable = (name: string): Operand => ({ kind: "variable", name });

async function readFromAndWhere(syntax: Syntax, scope: Scope, columnsOf: ColumnsOf): Promise<Condition[]> {
  const { from, where } = syntax.select;
  if (!from?.length) syntax.fail("expected FROM and the tables to read");
  const reader = new ConditionReader(syntax, scope);
  const conditions: Condition[] = [];
  // A comma starts a new chain of joins, and USING looks only within its own.
  let chain: TableUse[] = [];
  for (const item of from) {
    const { table, alias } = readTableName(syntax, item);
    const use = scope.add(table, alias, await columnsOf(table.text));
    const { join } = item;
    if (!join) chain = [];
    else if (join.type !== "CROSS JOIN" && !join.on && !join.using) syntax.fail("this JOIN needs ON or USING", table);
    for (const name of (join?.using ?? []).map((column) => syntax.name(column.name))) {
      const [left, right] = [scope.columnAmong(chain, name), scope.columnOf(use, name)];
      right.merged = true;
      conditions.push({ kind: "columns", left, operator: "=", right });
    }
    if (join?.on) conditions.push(reader.read(join.on));
    chain.push(use);
  }
  return where ? [...conditions, reader.read(where)] : conditions;
}

function readTableName(syntax: Syntax, item: From): { table: Name; alias: Name } {
  if (item.type !== "table") syntax.refuse(item.type === "call" ? "a function in FROM" : "a subquery", item);
  if (item.name.columnNames) syntax.refuse("renaming columns in FROM (use --schema)", item);
  const table = syntax.name(item.name.name);
  const qualifier = item.name.schema && syntax.name(item.name.schema);
  // Dropping any other qualifier could read another table of the same name.
  if (qualifier && !/^(?:public|main|dbo)$/i.test(qualifier.text))
    syntax.refuse("a table in a named schema", qualifier);
  return { table, alias: item.name.alias ? syntax.name(item.name.alias) : table };
}

function atomOf({ table, columns, filters }: TableUse, variables: Variables, syntax: Syntax): Atom {
  const bound = [...columns.values()].filter((column) => variables.has(column));
  const atom = {
    relation: table.text,
    terms: bound.map((column) => variable(variables.nameOf(column))),
    columns: bound.map((column) => column.name),
    place: syntax.place(table.token),
  };
  if (filters.length === 0) return atom;
  return { ...atom, filter: filters.length === 1 ? filters[0] : { kind: "and", filters } };
}

function headOf(columns: readonly SelectColumn[], distinct: boolean, atoms: readonly Atom[]): string[] {
  if (columns.every(({ kind }) => kind === "min" || kind === "max")) return [];
  const selected = columns.flatMap((column) => (column.kind === "value" ? [variable(column.variable)] : []));
  const duplicatesCount = !distinct || selected.length === 0;
  return variablesIn(duplicatesCount ? [...selected, ...atoms.flatMap((atom) => atom.terms)] : selected);
}
