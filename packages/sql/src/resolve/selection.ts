import {
  type Arrangement,
  type Expression,
  type FunctionName,
  folded,
  inputsOf,
  type Place,
  partsOf,
  uniqueNames,
  type Value,
} from "#hypergraph";

/** One use of a table in FROM. */
export interface TableUse {
  readonly table: string;
  readonly schema?: string;
  readonly unquoted?: boolean;
  /** Its alias is a bare FINAL, which ClickHouse reads as a keyword. */
  readonly final?: boolean;
  /** It holds a subquery's value, so each row of the join finds just one of its rows. */
  readonly isValue?: boolean;
  readonly alias: string;
  readonly place: Place;
  /** All of the table's columns, where a schema or the data tell them. */
  readonly declared: readonly string[] | undefined;
  /** The columns that the query mentions. */
  readonly columns: Map<string, UsedColumn>;
}

/** A column of one use of a table. There is one object for each, so `===` compares them. */
export interface UsedColumn {
  readonly use: TableUse;
  readonly name: string;
}

/** An expression whose names are resolved. */
export type ColumnFormula = Expression<UsedColumn>;

/** A join, with all that was flattened into it. Its formulas may read columns of the queries around it. */
export interface FromWhere {
  readonly uses: TableUse[];
  readonly conditions: ColumnFormula[];
  readonly negations: Negated[];
  /** The uses that only test the others' rows. */
  readonly tests: Set<TableUse>;
  /** The columns of those whose values count all the same, because a derived table selects them with DISTINCT. */
  readonly counted: UsedColumn[];
  /** Each may read the uses, and the subqueries before it. */
  readonly subqueries: NestedTable[];
  /** Pairs of columns that are equal, or both null. */
  readonly identities: (readonly ColumnFormula[])[];
  /** Only for widths, which count an outer join as an inner one. In a run, its optional side is a subquery. */
  readonly outerJoins: OuterJoin[];
}

/** Rows that the join reads as a table, and that may depend on its other columns. */
export interface NestedTable {
  readonly use: TableUse;
  /** The rows of them all. */
  readonly parts: readonly ResolvedSelect[];
  /**
   * A `value` gives each row of the join just one partner. The optional side of an `outer join` lets the join read the
   * columns of its own tables, and its one column tells a partner from padding.
   */
  readonly role: "table" | "value" | "outer join";
  /** Where it has no row, it gets one of nulls. */
  readonly isOptional?: boolean;
  /** It is an error if it has two rows. */
  readonly mustBeSingle?: boolean;
  /** One more column numbers the repeats of each row. */
  readonly numbersRepeats?: boolean;
  /** Each column has one type in all parts. */
  readonly hasOneType?: boolean;
}

/** NOT EXISTS, or NOT IN with the two sides that it compares. */
export interface Negated {
  readonly body: FromWhere;
  readonly compared?: readonly [outer: ColumnFormula, inner: ColumnFormula];
  readonly place: Place;
}

/** What a row of an outer join may lack. A full join also has rows that lack its `first` side. */
export interface OuterJoin {
  readonly optional: readonly TableUse[];
  readonly first?: readonly TableUse[];
  readonly conditions: readonly ColumnFormula[];
}

/** One column of a result. */
export interface Output {
  readonly name: string;
  readonly formula: ColumnFormula;
}

/** A SELECT whose names are resolved. */
export interface ResolvedSelect extends Arrangement<UsedColumn> {
  readonly body: FromWhere;
  readonly outputs: readonly Output[];
  readonly limitParameter?: string;
  readonly offsetParameter?: string;
  /** Its rows come from something other than the join and its groups, such as a window or a union. */
  readonly isOpaque?: boolean;
  readonly place: Place;
}

export const emptyBody = (): FromWhere => ({
  uses: [],
  conditions: [],
  negations: [],
  tests: new Set(),
  counted: [],
  subqueries: [],
  identities: [],
  outerJoins: [],
});

export const bodyOver = (...subqueries: NestedTable[]): FromWhere => ({ ...emptyBody(), subqueries });

/** Some formulas for each row of a join. */
export function selecting(body: FromWhere, formulas: readonly ColumnFormula[], place: Place): ResolvedSelect {
  const outputs = formulas.map((formula) => ({
    name: formula.kind === "input" ? formula.input.name : "value",
    formula,
  }));
  return { body, outputs, distinct: false, place };
}

/** A table that is not stored. The parentheses keep its name from those of the schema. */
export function derivedUse(alias: string, names: readonly string[] | undefined, place: Place): TableUse {
  return { table: `(${alias})`, alias, declared: names && uniqueNames(names), place, columns: new Map() };
}

export const isDerived = (table: string): boolean => /^\(.*\)$/s.test(table);

export function mention(use: TableUse, name: string): ColumnFormula {
  const key = use.declared ? name : folded(name);
  const column = use.columns.get(key) ?? { use, name };
  use.columns.set(key, column);
  return input(column);
}

export const columnsOf = (use: TableUse): ColumnFormula[] => (use.declared ?? []).map((name) => mention(use, name));

export const call = (name: FunctionName, operands: readonly ColumnFormula[]): ColumnFormula => ({
  kind: "call",
  name,
  operands,
});
export const constant = (value: Value): ColumnFormula => ({ kind: "constant", value });
export const cast = (operand: ColumnFormula, type: string): ColumnFormula => ({
  kind: "cast",
  type,
  operands: [operand],
});
export const not = (operand: ColumnFormula): ColumnFormula => call("not", [operand]);
export const isNull = (operand: ColumnFormula): ColumnFormula => call("is null", [operand]);
export const input = (column: UsedColumn): ColumnFormula => ({ kind: "input", input: column });

/** Stands for what only widths take. It reads the same columns, and no store can compute it. */
export const unknown = (operands: readonly ColumnFormula[]): ColumnFormula =>
  cast(call("coalesce", operands), "unknown");
export const hasUnknown = (formula: ColumnFormula): boolean =>
  partsOf(formula).some((part) => part.kind === "cast" && part.type === "unknown");
export const hasAggregate = (formula: ColumnFormula): boolean =>
  partsOf(formula).some(({ kind }) => kind === "aggregate");

/** All that is computed after the join. */
export function formulasAfterJoin({ outputs, groupBy = [], having, orderBy = [] }: ResolvedSelect): ColumnFormula[] {
  return [
    ...outputs.map(({ formula }) => formula),
    ...groupBy,
    ...(having ? [having] : []),
    ...orderBy.map(({ expression }) => expression),
  ];
}

export const aggregates = (selection: ResolvedSelect): boolean =>
  selection.having !== undefined || formulasAfterJoin(selection).some(hasAggregate);

export const isGrouped = (selection: ResolvedSelect): boolean =>
  selection.groupBy !== undefined || aggregates(selection);

export function isCut({ limit, limitParameter, offset, offsetParameter }: ResolvedSelect): boolean {
  return Boolean(offset) || (limit ?? limitParameter ?? offsetParameter) !== undefined;
}

/** The uses whose columns a subquery offers to the join around it. */
export function usesOffered({ use, role, parts }: NestedTable): TableUse[] {
  return [use, ...(role === "outer join" ? parts.flatMap(({ body }) => ownUses(body)) : [])];
}

export const ownUses = (body: FromWhere): TableUse[] => [...body.uses, ...body.subqueries.flatMap(usesOffered)];

/** The columns that a body reads, or that some more formulas do, apart from those that stay within its subqueries. */
export function columnsRead(body: FromWhere, more: readonly ColumnFormula[] = []): UsedColumn[] {
  return [
    ...new Set([
      ...[...body.conditions, ...body.identities.flat(), ...more].flatMap(inputsOf),
      ...body.negations.flatMap((negated) => outerColumns(negated.body, negated.compared)),
      ...body.subqueries.flatMap(({ parts }) => parts.flatMap(correlationOf)),
      ...body.counted,
    ]),
  ];
}

/** Those of them that belong to the queries around it. */
export function outerColumns(body: FromWhere, more: readonly ColumnFormula[] = []): UsedColumn[] {
  const own = new Set(ownUses(body));
  return columnsRead(body, more).filter(({ use }) => !own.has(use));
}

export const correlationOf = (selection: ResolvedSelect): UsedColumn[] =>
  outerColumns(selection.body, formulasAfterJoin(selection));

/** A value that nothing reads changes no row. */
export function withoutUnreadValues(selection: ResolvedSelect): ResolvedSelect {
  let { body } = selection;
  for (const subquery of body.subqueries.filter(({ role }) => role === "value").reverse()) {
    const rest = without(body, subquery);
    if (!columnsRead(rest, formulasAfterJoin(selection)).some(({ use }) => use === subquery.use)) body = rest;
  }
  return { ...selection, body };
}

export function without(body: FromWhere, { use }: NestedTable): FromWhere {
  return { ...body, subqueries: body.subqueries.filter((other) => other.use !== use) };
}

/** Adds one body to another. `asTest` says that only the existence of its rows matters. */
export function merge(into: FromWhere, body: FromWhere, asTest: boolean): void {
  into.uses.push(...body.uses);
  into.conditions.push(...body.conditions);
  into.negations.push(...body.negations);
  into.subqueries.push(...body.subqueries);
  into.identities.push(...body.identities);
  into.outerJoins.push(...body.outerJoins);
  for (const use of asTest ? ownUses(body) : body.tests) into.tests.add(use);
  if (!asTest) into.counted.push(...body.counted);
}
