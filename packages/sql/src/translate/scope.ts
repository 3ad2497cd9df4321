import type { ExprRef } from "pgsql-ast-parser";
import { excerpt, type Filter, folded, indexOfName, listed } from "#hypergraph";
import type { Name, Syntax } from "../syntax/syntax.js";

/** One table in FROM. */
export interface TableUse {
  readonly table: Name;
  readonly alias: string;
  /** All of the table's columns, where a schema or the data tell them. */
  readonly declared: readonly string[] | undefined;
  /** The columns that the query mentions. */
  readonly columns: Map<string, Column>;
  readonly filters: Filter[];
}

/** A column of one use of a table. There is one object for each, so `===` compares them. */
export interface Column {
  readonly use: TableUse;
  readonly name: string;
  /** USING has merged it into an earlier column, so only its table's name reaches it. */
  merged?: boolean;
}

const GIVE_COLUMNS = "give --schema, or the data";
const quoteHint = ({ token }: Name) => (token.kind === "quoted" ? "; text goes in 'single quotes'" : "");

/** The tables in FROM, and what the names in a query refer to. */
export class Scope {
  readonly uses: TableUse[] = [];

  constructor(private readonly syntax: Syntax) {}

  add(table: Name, alias: Name, declared: readonly string[] | undefined): TableUse {
    if (this.uses.some((use) => folded(use.alias) === folded(alias.text))) {
      this.syntax.fail(`${excerpt(alias.text)} stands twice in FROM; give each use its own alias with AS`, alias);
    }
    const use = { table, alias: alias.text, declared, columns: new Map(), filters: [] };
    this.uses.push(use);
    return use;
  }

  column(reference: ExprRef): Column {
    if (reference.name === "*") this.syntax.fail("* may only stand in the select list or in COUNT(*)", reference);
    const name = this.syntax.name(reference.name);
    return reference.table ? this.columnOf(this.use(reference.table.name), name) : this.columnAmong(this.uses, name);
  }

  /** The columns that `*` or `t.*` stands for. */
  star(reference: ExprRef): Column[] {
    const uses = reference.table ? [this.use(reference.table.name)] : this.uses;
    const columns = uses.flatMap((use) => {
      const { declared, table } = use;
      if (!declared)
        this.syntax.fail(`* needs the columns of ${excerpt(table.text)}; list them, or ${GIVE_COLUMNS}`, table);
      return declared.map((name) => mention(use, name));
    });
    return columns.filter((column) => reference.table || !column.merged);
  }

  columnOf(use: TableUse, name: Name): Column {
    if (!use.declared) return use.columns.get(folded(name.text)) ?? mention(use, name.text);
    const declared = use.declared[indexOfName(use.declared, name.text)];
    if (declared !== undefined) return mention(use, declared);
    const cause = `${excerpt(use.table.text)} has no column ${excerpt(name.text)}; it has ${listed(use.declared)}`;
    return this.syntax.fail(cause + quoteHint(name), name);
  }

  /** The one column of this name among some tables. */
  columnAmong(uses: readonly TableUse[], name: Name): Column {
    const holders = uses
      .filter((use) => (use.declared ? indexOfName(use.declared, name.text) >= 0 : use.columns.has(folded(name.text))))
      .map((use) => this.columnOf(use, name))
      .filter((column) => !column.merged);
    const [text, qualified] = [excerpt(name.text), (use?: TableUse) => excerpt(`${use?.alias}.${name.text}`)];
    if (holders.length > 1) {
      const choices = holders.slice(0, 3).map(({ use }) => qualified(use));
      this.syntax.fail(`the column ${text} is ambiguous; write ${choices.join(" or ")}`, name);
    }
    if (holders[0]) return holders[0];

    const candidates = uses.length === 1 ? uses : uses.filter((use) => !use.declared);
    if (candidates.length === 1 && candidates[0]) return this.columnOf(candidates[0], name);
    if (candidates.length > 1) {
      this.syntax.fail(
        `which table has the column ${text}? Write it as ${qualified(candidates[0])}, or ${GIVE_COLUMNS}`,
        name,
      );
    }
    return this.syntax.fail(
      `none of ${listed(uses.map((use) => use.alias))} has a column ${text}${quoteHint(name)}`,
      name,
    );
  }

  private use(placeholder: string): TableUse {
    const name = this.syntax.name(placeholder);
    const aliases = this.uses.map((use) => use.alias);
    const use = this.uses[indexOfName(aliases, name.text)];
    return use ?? this.syntax.fail(`no table here is called ${excerpt(name.text)}; there are ${listed(aliases)}`, name);
  }
}

function mention(use: TableUse, name: string): Column {
  const key = use.declared ? name : folded(name);
  const column = use.columns.get(key) ?? { use, name };
  use.columns.set(key, column);
  return column;
}
