import {
  type Arrangement,
  type Expression,
  type FunctionName,
  inputsOf,
  type Place,
  partsOf,
  type Value,
} from "#hypergraph";

/** One use of a table in FROM. */
export interface TableUse {
  readonly table: string;
  readonly schema?: string;
  readonly unquoted?: boolean;
  /** Its alias is a bare FINAL, which ClickHouse reads as a keyword. */
  readonly final?: boolean;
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
  readonly outerJoins: OuterJoin[];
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
  outerJoins: [],
});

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

/** The columns of the queries around a body that it reads, or that some more formulas do. */
export function outerColumns(body: FromWhere, more: readonly ColumnFormula[] = []): UsedColumn[] {
  const nested = body.negations.flatMap((negated) => outerColumns(negated.body, negated.compared));
  const columns = new Set([...[...body.conditions, ...more].flatMap(inputsOf), ...nested]);
  return [...columns].filter(({ use }) => !body.uses.includes(use));
}

/** Adds one body to another. `asTest` says that only the existence of its rows matters. */
export function merge(into: FromWhere, body: FromWhere, asTest: boolean): void {
  into.uses.push(...body.uses);
  into.conditions.push(...body.conditions);
  into.negations.push(...body.negations);
  into.outerJoins.push(...body.outerJoins);
  for (const use of asTest ? body.uses : body.tests) into.tests.add(use);
  if (!asTest) into.counted.push(...body.counted);
}
