import type { Alias, JoinExpr, Node, RangeVar } from "@pgsql/types";
import { excerpt, folded, indexOfName } from "#hypergraph";
import type { Name, Syntax, Where } from "../syntax/syntax.js";
import { allOf, selectOf, wordsOf } from "../syntax/tree.js";
import { leaveOut, type NamedQuery, type ResolveContext } from "./context.js";
import { readWithin } from "./expressions.js";
import { counted, type Flat, flatten } from "./flatten.js";
import { type Range, Scope } from "./scope.js";
import {
  type ColumnFormula,
  call,
  columnsRead,
  constant,
  derivedUse,
  emptyBody,
  type FromWhere,
  isNull,
  mention,
  merge,
  not,
  ownUses,
  selecting,
  type TableUse,
  unknown,
} from "./selection.js";
import { readCondition } from "./where.js";

const OUTER_JOINS = new Map([
  ["JOIN_LEFT", "LEFT"],
  ["JOIN_RIGHT", "RIGHT"],
  ["JOIN_FULL", "FULL"],
]);

/** The name of a table, and its qualifier. */
export function tableName(table: RangeVar, syntax: Syntax): { name: Name; schema?: string } {
  const parts = [table.catalogname, table.schemaname, table.relname ?? ""].filter((part) => part !== undefined);
  const names = syntax.names(parts, table);
  const qualifiers = names.slice(0, -1).map(({ text }) => text);
  return { name: names.at(-1) as Name, schema: qualifiers.length > 0 ? qualifiers.join(".") : undefined };
}

/** The table that an item of FROM names. The grammar takes one called `user` for a function. */
export function tableIn(item: Node): RangeVar | undefined {
  if (!("RangeFunction" in item)) return allOf("RangeVar", [item])[0];
  const { functions, alias } = item.RangeFunction;
  const [first] = allOf("SQLValueFunction", allOf("List", functions)[0]?.items);
  return first?.op === "SVFOP_USER" ? { relname: "user", location: first.location, alias } : undefined;
}

/** Reads FROM into a body, and gives what its names stand for. */
export class FromReader {
  readonly ranges: Range[] = [];

  constructor(private context: ResolveContext) {}

  private get body(): FromWhere {
    return this.context.body;
  }

  /** Gives the item's ranges. */
  read(item: Node): Range[] {
    const { context, body } = this;
    const table = tableIn(item);
    if (table) return this.table(table);
    if ("JoinExpr" in item) return this.join(item.JoinExpr);
    if ("RangeSubselect" in item) {
      const { subquery, alias, lateral } = item.RangeSubselect;
      const inner = lateral ? this.seeing(this.ranges) : context;
      return this.addFlat(
        flatten(selectOf(subquery) ?? {}, alias?.aliasname ?? "subquery", inner, "rows"),
        alias,
        item,
      );
    }
    if ("RangeTableSample" in item && item.RangeTableSample.relation) {
      leaveOut(context, "TABLESAMPLE", item);
      return this.read(item.RangeTableSample.relation);
    }
    leaveOut(context, "a function in FROM", item);
    const { alias } = Object.values(item)[0] as { alias?: Alias };
    body.conditions.push(unknown(readWithin(allOf("RangeFunction", [item])[0]?.functions, this.seeing(this.ranges))));
    const names = alias?.colnames && wordsOf(alias.colnames);
    return this.addUse(derivedUse(alias?.aliasname ?? "function", names, context.syntax.place(item)), alias, item);
  }

  private table(table: RangeVar): Range[] {
    const { context } = this;
    const { reading, syntax, named } = context;
    const { name, schema } = tableName(table, syntax);
    const query = schema === undefined ? named.find((each) => folded(each.name) === folded(name.text)) : undefined;
    if (query) return this.namedQuery(query, name, table.alias);
    if (table.relname !== "user" && !table.inh) leaveOut(context, "ONLY", table);
    const alias = table.alias ? syntax.name(table.alias.aliasname ?? "", name) : name;
    const unquoted = !name.isQuoted && name.text !== name.text.toLowerCase();
    const final = !alias.isQuoted && alias.at === name.at + 1 && folded(alias.text) === "final";
    const declared = reading.columnsOf(name, schema);
    const use = { table: name.text, schema, unquoted, final, alias: alias.text, declared, place: syntax.place(name) };
    return this.addUse({ ...use, columns: new Map() }, table.alias, alias);
  }

  private namedQuery(query: NamedQuery, name: Name, alias: Alias = { aliasname: name.text }): Range[] {
    const { context } = this;
    if (query.isOpen) {
      leaveOut(context, "recursion (WITH RECURSIVE)", name);
      const use = derivedUse(query.name, columnsOfRecursion(query), context.syntax.place(name));
      return this.addUse({ ...use, alias: alias.aliasname ?? use.alias }, alias, name);
    }
    query.isOpen = true;
    const { body, outputs } = flatten(query.statement, query.name, query.context(), "rows");
    query.isOpen = false;
    return this.addFlat(
      { body, outputs: outputs.map((output, at) => ({ ...output, name: query.renamed[at] ?? output.name })) },
      alias,
      name,
    );
  }

  private join(join: JoinExpr): Range[] {
    const { reading, syntax } = this.context;
    const outer = OUTER_JOINS.get(join.jointype ?? "");
    const what = `an outer join (${outer} JOIN)`;
    if (outer === "FULL") leaveOut(this.context, what, syntax.keyword(outer, join.rarg));
    else if (outer) reading.note(what);
    const start = this.ranges.length;
    if (outer && reading.purpose === "run") this.outerJoin(join, outer);
    else this.innerJoin(join, outer);
    if (!join.alias) return this.ranges.slice(start);
    return this.addOutputs(this.seeing(this.ranges.splice(start)).scope.star(join), join.alias, join);
  }

  /** For widths, it notes what an `outer` join would also give. */
  private innerJoin(join: JoinExpr, outer: string | undefined): void {
    const { body } = this;
    const start = body.uses.length;
    const left = join.larg ? this.read(join.larg) : [];
    const middle = body.uses.length;
    const right = join.rarg ? this.read(join.rarg) : [];
    const [end, earlierConditions] = [body.uses.length, body.conditions.length];
    this.joinOn(join, left, right);
    if (!outer) return;
    const [first, second] = [body.uses.slice(start, middle), body.uses.slice(middle, end)];
    body.outerJoins.push({
      optional: [...(outer === "RIGHT" ? first : second), ...body.uses.slice(end)],
      first: outer === "FULL" ? first : undefined,
      conditions: body.conditions.slice(earlierConditions),
    });
  }

  /** The optional side is a subquery, which the join's condition correlates with the other side. */
  private outerJoin(join: JoinExpr, side: string): void {
    const { body } = this;
    const { syntax } = this.context;
    const [optional, place] = [emptyBody(), syntax.place(syntax.keyword(side, join.rarg))];
    const readInto = (target: FromWhere, item?: Node) => this.within(target, () => (item ? this.read(item) : []));
    const left = readInto(side === "RIGHT" ? optional : body, join.larg);
    const right = readInto(side === "RIGHT" ? body : optional, join.rarg);
    const inside = ownUses(optional);
    if (side === "RIGHT" && columnsRead(body).some(({ use }) => inside.includes(use)))
      syntax.fail("LATERAL cannot read the optional side of a RIGHT JOIN", join.rarg);
    const ranges = side === "RIGHT" ? left : right;
    const mergedWithin = ranges.flatMap(({ replaced }) => [...replaced.values()]);
    this.within(optional, () => this.joinOn(join, left, right));

    const use = derivedUse(ranges[0]?.alias ?? "optional", ["present"], place);
    const presence = mention(use, "present");
    body.subqueries.push({
      use,
      parts: [selecting(optional, [constant(1)], place)],
      role: "outer join",
      isOptional: true,
    });
    // What a subquery computes must be null on padding too, as COALESCE(x, 0) would not be.
    const padded = (formula: ColumnFormula) =>
      formula.kind === "input" && inside.includes(formula.input.use)
        ? formula
        : call("case", [not(isNull(presence)), formula, constant(null)]);
    for (const range of ranges) {
      const source = "table" in range.source ? range.source : range.source.map(padded);
      for (const [name, formula] of range.replaced)
        if (mergedWithin.includes(formula)) range.replaced.set(name, padded(formula));
      this.ranges[this.ranges.indexOf(range)] = { presence, ...range, source };
    }
  }

  private within<Result>(body: FromWhere, work: () => Result): Result {
    const { context } = this;
    this.context = { ...context, body };
    const result = work();
    this.context = context;
    return result;
  }

  private joinOn(join: JoinExpr, left: Range[], right: Range[]): void {
    this.joinByName(join, left, right);
    const ranges = [...left, ...right];
    const others = this.ranges.filter((range) => !ranges.includes(range));
    if (join.quals) readCondition(join.quals, this.seeing(ranges, this.seeing(others).scope));
  }

  /** USING and NATURAL. */
  private joinByName({ usingClause, isNatural, rarg, jointype }: JoinExpr, left: Range[], right: Range[]): void {
    const { reading, syntax } = this.context;
    const [first, second] = [left, right].map((ranges) => new Scope(reading, syntax, ranges)) as [Scope, Scope];
    const namesIn = (scope: Scope) => scope.star(rarg).map(({ name }) => name);
    const shared = isNatural
      ? namesIn(first).filter((name) => indexOfName(namesIn(second), name) >= 0)
      : wordsOf(usingClause);
    for (const name of shared.map((word) => syntax.name(word, rarg))) {
      this.body.conditions.push(call("=", [first.column(name), second.column(name)]));
      if (jointype === "JOIN_RIGHT" && reading.purpose === "run")
        for (const range of first.holders(name)) range.replaced.set(folded(name.text), second.column(name));
      for (const range of second.holders(name)) range.merged.add(folded(name.text));
    }
  }

  private addUse(use: TableUse, alias: Alias | undefined, where: Where): Range[] {
    this.body.uses.push(counted(use, this.context));
    if (alias?.colnames && !use.declared) {
      this.context.syntax.fail(
        `renaming columns needs those of ${excerpt(use.table)}; give --schema, or the data`,
        where,
      );
    }
    return this.add({ alias: use.alias, names: use.declared, source: use }, alias, where);
  }

  private addFlat({ body, outputs }: Flat, alias: Alias | undefined, where: Where): Range[] {
    merge(this.body, body, false);
    return this.addOutputs(outputs, alias, where);
  }

  private addOutputs(outputs: Flat["outputs"], alias: Alias | undefined, where: Where): Range[] {
    const [names, source] = [outputs.map(({ name }) => name), outputs.map(({ formula }) => formula)];
    return this.add({ alias: alias?.aliasname ?? `subquery ${this.ranges.length + 1}`, names, source }, alias, where);
  }

  private add(given: Omit<Range, "merged" | "replaced">, alias: Alias | undefined, where: Where): Range[] {
    const { syntax } = this.context;
    if (this.ranges.some((range) => folded(range.alias) === folded(given.alias))) {
      syntax.fail(`${excerpt(given.alias)} stands twice in FROM; give each use its own alias with AS`, where);
    }
    const renamed = wordsOf(alias?.colnames).map((word) => syntax.name(word, where).text);
    if (renamed.length > (given.names?.length ?? 0))
      syntax.fail(`${excerpt(given.alias)} has fewer columns than names`, where);
    const names = given.names?.map((name, at) => renamed[at] ?? name);
    const range: Range = { ...given, names, merged: new Set(), replaced: new Map() };
    this.ranges.push(range);
    return [range];
  }

  private seeing(ranges: readonly Range[], outer = this.context.scope): ResolveContext {
    const { reading, syntax } = this.context;
    return { ...this.context, scope: new Scope(reading, syntax, [...ranges], outer) };
  }
}

/** A recursive query has the columns of its first branch, which was read before the branch that uses it. */
function columnsOfRecursion({ statement, renamed, context }: NamedQuery): string[] | undefined {
  let first = statement;
  while (first.larg) first = first.larg;
  const outputs = context().reading.blocks.get(first)?.selection.outputs;
  return outputs?.map(({ name }, at) => renamed[at] ?? name);
}
