import type { Node, SelectStmt, WithClause } from "@pgsql/types";
import { excerpt, folded } from "#hypergraph";
import type { Syntax } from "../syntax/syntax.js";
import { allOf, selectOf, wordsOf } from "../syntax/tree.js";
import type { NamedQuery, ResolveContext } from "./context.js";
import { tableIn, tableName } from "./from.js";
import type { ColumnsOf, SqlReading } from "./reading.js";
import { Scope } from "./scope.js";
import { readSelect } from "./select.js";
import { emptyBody, type ResolvedSelect } from "./selection.js";

/** Resolves each SELECT, and adds it to the blocks. A view that the text creates serves the statements after it. */
export async function readStatements(
  statements: readonly Syntax[],
  reading: SqlReading,
  columnsOf: ColumnsOf,
): Promise<ResolvedSelect[]> {
  const selections: ResolvedSelect[] = [];
  let named: readonly NamedQuery[] = [];
  for (const syntax of statements) {
    const { tree } = syntax;
    const context: ResolveContext = {
      reading,
      syntax,
      named,
      body: emptyBody(),
      scope: new Scope(reading, syntax, []),
      select: readSelect,
    };
    const [view] = allOf("ViewStmt", [tree]);
    const [drop] = allOf("DropStmt", [tree]);
    if (drop?.removeType === "OBJECT_VIEW") {
      const dropped = allOf("List", drop.objects).map(({ items }) => folded(wordsOf(items).at(-1) ?? ""));
      named = named.filter(({ name }) => !dropped.includes(folded(name)));
      continue;
    }
    const statement = selectOf(view?.query ?? tree) ?? refuseStatement(syntax);
    if (selections.length > 0 && !view && reading.purpose === "run") {
      syntax.fail("a second statement starts here; a run takes one SELECT");
    }
    for (const table of storedTablesIn(
      statement,
      named.map(({ name }) => folded(name)),
    )) {
      const { name, schema } = tableName(table, syntax);
      await reading.fetchColumns(name, schema, columnsOf);
    }
    if (view) {
      const { name } = tableName(view.view ?? {}, syntax);
      const renamed = wordsOf(view.aliases).map((word) => syntax.name(word, name).text);
      named = [{ name: name.text, statement, renamed, context: () => context }, ...named];
    } else {
      const selection = readSelect(statement, context);
      reading.blocks.set(statement, { name: "query", selection });
      selections.push(selection);
    }
  }
  return selections;
}

function refuseStatement(syntax: Syntax): never {
  const word = excerpt(syntax.tokens[0]?.text ?? "");
  const mend = "give a SELECT, and any CREATE TABLE statements with --schema";
  return syntax.fail(`a statement that starts with ${word} and is no SELECT is not supported; ${mend}`);
}

/** The tables that a part of the tree names, apart from the queries of WITH. */
function storedTablesIn(tree: unknown, named: readonly string[]): NonNullable<ReturnType<typeof tableIn>>[] {
  if (typeof tree !== "object" || tree === null || "A_Const" in tree) return [];
  const table = tableIn(tree as Node);
  if (table) return table.schemaname === undefined && named.includes(folded(table.relname ?? "")) ? [] : [table];
  if (!("withClause" in tree))
    return Object.values(tree).flatMap((part) => (typeof part === "object" ? storedTablesIn(part, named) : []));
  const { withClause, ...rest } = tree as SelectStmt;
  const { ctes, recursive }: WithClause = withClause ?? {};
  const definitions = allOf("CommonTableExpr", ctes);
  const own = definitions.map(({ ctename = "" }) => folded(ctename));
  return [
    ...definitions.flatMap(({ ctequery }, at) =>
      storedTablesIn(ctequery, [...named, ...(recursive ? own : own.slice(0, at))]),
    ),
    ...Object.values(rest).flatMap((part) => storedTablesIn(part, own.length > 0 ? [...named, ...own] : named)),
  ];
}
