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
  readonly columns: Map<string, Column>;
}

/** A column of one use of a table. There is one object for each, so `===` compares them. */
export interface Column {
  readonly use: TableUse;
  readonly name: string;
}

/** An expression whose names are resolved. */
export type Formula = Expression<Column>;

/** A join, with all that was flattened into it. Its formulas may read columns of the queries around it. */
export interface Body {
  readonly uses: TableUse[];
  readonly conditions: Formula[];
  readonly negations: Negated[];
  /** The uses that only test the others' rows. */
  readonly tests: Set<TableUse>;
  /** The columns of those whose values count all the same, because a derived table selects them with DISTINCT. */
  readonly counted: Column[];
  readonly outerJoins: OuterJoin[];
}

/** NOT EXISTS, or NOT IN with the two sides that it compares. */
export interface Negated {
  readonly body: Body;
  readonly compared?: readonly [outer: Formula, inner: Formula];
  readonly place: Place;
}

/** What a row of an outer join may lack. A full join also has rows that lack its `first` side. */
export interface OuterJoin {
  readonly optional: readonly TableUse[];
  readonly first?: readonly TableUse[];
  readonly conditions: readonly Formula[];
}

/** One column of a result. */
export interface Output {
  readonly name: string;
  readonly formula: Formula;
}

/** A SELECT whose names are resolved. */
export interface Selection extends Arrangement<Column> {
  readonly body: Body;
  readonly outputs: readonly Output[];
  readonly limitParameter?: string;
  readonly offsetParameter?: string;
  /** Its rows come from something other than the join and its groups, such as a window or a union. */
  readonly isOpaque?: boolean;
  readonly place: Place;
}

export const emptyBody = (): Body => ({
  uses: [],
  conditions: [],
  negations: [],
  tests: new Set(),
  counted: [],
  outerJoins: [],
});

export const call = (name: FunctionName, operands: readonly Formula[]): Formula => ({ kind: "call", name, operands });
export const constant = (value: Value): Formula => ({ kind: "constant", value });
export const cast = (operand: Formula, type: string): Formula => ({ kind: "cast", type, operands: [operand] });
export const not = (operand: Formula): Formula => call("not", [operand]);
export const isNull = (operand: Formula): Formula => call("is null", [operand]);
export const input = (column: Column): Formula => ({ kind: "input", input: column });

/** Stands for what only widths take. It reads the same columns, and no store can compute it. */
export const unknown = (operands: readonly Formula[]): Formula => cast(call("coalesce", operands), "unknown");
export const hasUnknown = (formula: Formula): boolean =>
  partsOf(formula).some((part) => part.kind === "cast" && part.type === "unknown");
export const hasAggregate = (formula: Formula): boolean => partsOf(formula).some(({ kind }) => kind === "aggregate");

/** All that is computed after the join. */
export function formulasAfterJoin({ outputs, groupBy = [], having, orderBy = [] }: Selection): Formula[] {
  return [
    ...outputs.map(({ formula }) => formula),
    ...groupBy,
    ...(having ? [having] : []),
    ...orderBy.map(({ expression }) => expression),
  ];
}

export const aggregates = (selection: Selection): boolean =>
  selection.having !== undefined || formulasAfterJoin(selection).some(hasAggregate);

/** The columns of the queries around a body that it reads, or that some more formulas do. */
export function outerColumns(body: Body, more: readonly Formula[] = []): Column[] {
  const nested = body.negations.flatMap((negated) => outerColumns(negated.body, negated.compared));
  const columns = new Set([...[...body.conditions, ...more].flatMap(inputsOf), ...nested]);
  return [...columns].filter(({ use }) => !body.uses.includes(use));
}

/** Adds one body to another. `asTest` says that only the existence of its rows matters. */
export function merge(into: Body, body: Body, asTest: boolean): void {
  into.uses.push(...body.uses);
  into.conditions.push(...body.conditions);
  into.negations.push(...body.negations);
  into.outerJoins.push(...body.outerJoins);
  for (const use of asTest ? body.uses : body.tests) into.tests.add(use);
  if (!asTest) into.counted.push(...body.counted);
}
