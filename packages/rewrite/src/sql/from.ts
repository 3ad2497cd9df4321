import { computed, type Field, placeholder, type TargetEngine, VerbatimWriter } from "#dialects";
import { type Expression, type FunctionName, MIRRORED } from "#hypergraph";
import type { PushedFigure } from "../shape/figures.js";
import type { StatementNames } from "./names.js";
import type { CommonTables, Lines } from "./steps.js";

/** What all parts of one statement share. */
export interface Writing {
  readonly target: TargetEngine;
  readonly names: StatementNames;
  readonly steps: CommonTables;
}

/** A table or a step, as an item of FROM under an alias. */
export interface FromItem {
  readonly sql: string;
  readonly columns: ReadonlyMap<string, string>;
  readonly tests?: Lines;
  /** In how many ways each row came about. Without it, in one. */
  readonly count?: string;
  readonly figures?: ReadonlyMap<PushedFigure, string>;
}

export type Readable = (alias: string) => FromItem;

/** What a SELECT passes on. */
export interface Passed {
  readonly variables: readonly string[];
  readonly count?: string;
  readonly figures?: ReadonlyMap<PushedFigure, string>;
}

const COUNT = Symbol("count");

export const fieldOfSql = (sql: string): Field => computed(sql, "other");

/** `known` gives the SQL of an input, and of any other part that is computed already. */
export function writerOf<Input>(target: TargetEngine, known: (part: Expression<Input>) => string | undefined) {
  return new VerbatimWriter<Input>(target, (part) => {
    const sql = part.kind === "constant" && part.parameter !== undefined ? placeholder(part.parameter) : known(part);
    return sql === undefined ? undefined : fieldOfSql(sql);
  });
}

const operandsOf = <Input>(name: FunctionName, part?: Expression<Input>) =>
  part?.kind === "call" && part.name === name ? part.operands : [];

/** A condition as one part of an AND. */
export function testOf<Input>(
  target: TargetEngine,
  condition: Expression<Input>,
  columnOf: (input: Input) => string,
): string {
  const [tested] = operandsOf("is null", operandsOf("not", condition)[0]);
  if (tested?.kind === "input") return `${columnOf(tested.input)} IS NOT NULL`;
  const sql = writerOf<Input>(target, (part) => (part.kind === "input" ? columnOf(part.input) : undefined)).test(
    condition,
  );
  const bindsTighter =
    condition.kind === "call" && (condition.name in MIRRORED || /^(?:not|is null)$/.test(condition.name));
  return bindsTighter && sql.startsWith("(") ? sql.slice(1, -1) : sql;
}

/** The natural join of some items, with the tests on it. */
export class From {
  readonly items: FromItem[] = [];
  readonly tests: string[] = [];
  private readonly joins: string[] = [];

  constructor(
    private readonly writing: Writing,
    readables: readonly Readable[],
    private readonly nullable: readonly string[] = [],
  ) {
    const waiting = [...readables];
    while (waiting.length > 0) {
      const linked = waiting.findIndex((readable) =>
        [...readable("").columns.keys()].some((variable) => this.has(variable)),
      );
      for (const readable of waiting.splice(Math.max(0, linked), 1)) this.add(readable(`t${this.items.length + 1}`));
    }
  }

  has(variable: string): boolean {
    return this.items.some(({ columns }) => columns.has(variable));
  }

  /** That of the first item that has it. */
  column(variable: string): string {
    const sql = this.items.find(({ columns }) => columns.has(variable))?.columns.get(variable);
    if (sql === undefined) throw new Error(`no item of FROM has the variable ${variable}`);
    return sql;
  }

  get lines(): string[] {
    return [...this.joins, ...this.tests.map((test, at) => `${at === 0 ? "WHERE" : "  AND"} ${test}`)];
  }

  /** SQL has no row without columns, so there is always one. */
  select({ variables, count, figures = new Map() }: Passed, distinct = false): string[] {
    const { names } = this.writing;
    const outputs = [
      ...variables.map((variable) => `${this.column(variable)} AS ${names.column(variable)}`),
      ...(count === undefined ? [] : [`${count} AS ${names.column(COUNT, "n")}`]),
      ...[...figures].map(([figure, sql]) => `${sql} AS ${columnOfFigure(names, figure)}`),
    ];
    return [`SELECT ${distinct ? "DISTINCT " : ""}${outputs.join(", ") || "1 AS present"}`, ...this.lines];
  }

  private add(item: FromItem): void {
    const { target } = this.writing;
    const keys = [...item.columns].flatMap(([variable, sql]) => {
      if (!this.has(variable)) return [];
      const earlier = this.column(variable);
      return this.nullable.includes(variable)
        ? target.same(fieldOfSql(sql), fieldOfSql(earlier))
        : `${sql} = ${earlier}`;
    });
    const join = keys.length > 0 ? `JOIN ${item.sql} ON ${keys.join(" AND ")}` : `CROSS JOIN ${item.sql}`;
    this.joins.push(this.items.length === 0 ? `FROM ${item.sql}` : join);
    this.tests.push(...(item.tests ?? []));
    this.items.push(item);
  }
}

/** A step whose SELECT passed this on. */
export function readableStep(
  { names }: Writing,
  step: string,
  { variables, count, figures = new Map() }: Passed,
): Readable {
  return (alias) => ({
    sql: `${step} AS ${alias}`,
    columns: new Map(variables.map((variable) => [variable, `${alias}.${names.column(variable)}`])),
    count: count === undefined ? undefined : `${alias}.${names.column(COUNT, "n")}`,
    figures: new Map([...figures.keys()].map((figure) => [figure, `${alias}.${columnOfFigure(names, figure)}`])),
  });
}

function columnOfFigure(names: StatementNames, figure: PushedFigure): string {
  const inputs = figure.factors.map((factor) => (factor.kind === "input" ? factor.input : "term"));
  return names.column(figure, [figure.kind, ...inputs].join("_"));
}
