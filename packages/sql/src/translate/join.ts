import {
  type Atom,
  type Comparison,
  type Expression,
  excerpt,
  inputsOf,
  type Negation,
  type Place,
  type Query,
  withInputs,
} from "#hypergraph";
import { truth } from "../resolve/literals.js";
import { comparisonOf } from "../resolve/operators.js";
import type { SqlReading } from "../resolve/reading.js";
import {
  type ColumnFormula,
  type FromWhere,
  hasUnknown,
  input,
  isNull,
  type Negated,
  outerColumns,
  type TableUse,
  type UsedColumn,
} from "../resolve/selection.js";
import { mayHold } from "../resolve/where.js";
import { conjunctsOf, joined, rejectsNull, usesOf } from "./conjuncts.js";
import { filterOf } from "./filters.js";
import { ColumnVariables } from "./variables.js";

/** What a subquery asks of the join around it. */
export interface Surrounding {
  nameOf(column: UsedColumn): string;
  isNeverNull(column: UsedColumn): boolean;
}

/**
 * A body as atoms over variables. A column of the join around it keeps its variable's name. It is found through an own
 * column that equals it, or else in a copy of its table.
 */
export class JoinTranslator implements Surrounding {
  /** The variables that it shares with the join around it. */
  readonly shared: string[];
  private readonly variables = new ColumnVariables();
  private readonly uses: TableUse[];
  private readonly conjuncts: ColumnFormula[];
  /** The conjuncts that the variables do not already express. */
  private readonly rest: ColumnFormula[] = [];
  private readonly outer: UsedColumn[];
  /** The columns of each equality that the variables express. */
  private readonly equalities: UsedColumn[][] = [];

  /** `read` is what the select list reads. `compared` is the own column of NOT IN, and the variable that it meets. */
  constructor(
    private readonly body: FromWhere,
    private readonly reading: SqlReading,
    around: Surrounding,
    private readonly read: readonly ColumnFormula[],
    compared?: readonly [UsedColumn, string],
  ) {
    const { variables } = this;
    this.uses = [...body.uses];
    this.conjuncts = body.conditions.flatMap(conjunctsOf);
    this.outer = outerColumns(body, read);
    this.shared = [
      ...new Set([...this.outer.map((column) => around.nameOf(column)), ...(compared ? [compared[1]] : [])]),
    ];
    for (const column of this.outer) variables.adopt(column, around.nameOf(column));
    if (compared) variables.adopt(...compared);

    for (const conjunct of this.conjuncts) {
      const [left, right] = columnsCompared(conjunct);
      const isEquality = conjunct.kind === "call" && conjunct.name === "=" && left && right && left !== right;
      const isOwn = usesOf(conjunct).some((use) => body.uses.includes(use));
      if (!(isEquality && isOwn && variables.equate(left, right))) this.rest.push(conjunct);
      else this.equalities.push([left, right]);
    }
    for (const column of this.outer) if (!this.standIn(column)) this.uses.push(column.use);
  }

  nameOf(column: UsedColumn): string {
    return this.variables.nameOf(column);
  }

  isNeverNull(column: UsedColumn): boolean {
    const equals = this.variables.need(column);
    return equals.some((other) => this.outer.includes(other)) || this.rejectsNull(column);
  }

  /** The query without its head. */
  query(): Pick<Query, "atoms" | "comparisons" | "predicates" | "negations"> {
    const named = (formula: ColumnFormula) => withInputs(formula, (column) => this.nameOf(column));
    const local = new Map(this.uses.map((use): [TableUse, ColumnFormula[]] => [use, []]));
    const [comparisons, predicates]: [Comparison[], Expression[]] = [[], []];
    for (const written of this.rest) {
      const conjunct = withInputs(written, (column) => this.standIn(column) ?? column);
      const [use = this.uses[0], other] = usesOf(conjunct);
      const operator = conjunct.kind === "call" && comparisonOf(conjunct.name);
      const [left, right] = other ? columnsCompared(conjunct).map((column) => variable(this.nameOf(column))) : [];
      if (use && !other) local.get(use)?.push(conjunct);
      else if (operator && operator !== "=" && left && right) comparisons.push({ left, operator, right });
      else predicates.push(named(hasUnknown(conjunct) ? anyOver(inputsOf(conjunct)) : conjunct));
    }
    const negations = this.body.negations.map((negated) => this.negation(negated));
    for (const column of [...this.read.flatMap(inputsOf), ...this.body.counted]) this.nameOf(column);
    const atoms = this.uses.map((use) => this.atom(use, local.get(use) ?? []));
    return {
      atoms,
      comparisons,
      ...(predicates.length > 0 && { predicates }),
      ...(negations.length > 0 && { negations }),
    };
  }

  /** The column of one of the atoms that holds a column's value. */
  private standIn(column: UsedColumn): UsedColumn | undefined {
    return this.uses.includes(column.use)
      ? column
      : this.variables.need(column).find(({ use }) => this.uses.includes(use));
  }

  private rejectsNull(column: UsedColumn): boolean {
    const equals = this.variables.need(column);
    return this.conjuncts.some((conjunct) => rejectsNull(conjunct, (other) => equals.includes(other)));
  }

  private negation({ body, compared, place }: Negated): Negation {
    const [outer, inner] = (compared ?? []).map((side) => (side.kind === "input" ? side.input : undefined));
    const keys = outerColumns(body).map((column) => this.nameOf(column));
    const name = outer && inner && body.uses.includes(inner.use) ? this.nameOf(outer) : undefined;
    const isPlain = inner && name !== undefined && !keys.includes(name);
    const conditions = compared && !isPlain ? [...body.conditions, mayHold("=", compared)] : body.conditions;
    const join = new JoinTranslator(
      { ...body, conditions },
      this.reading,
      this,
      [],
      isPlain ? [inner, name] : undefined,
    );
    join.requireStrict(this, place);
    const query = { name: "Q", head: join.shared, ...join.query(), degrees: [] };
    return isPlain ? { query, compared: name } : { query };
  }

  /** A null agrees with no answer of a negated query, which is right only if the subquery has no row for it. */
  private requireStrict(around: Surrounding, place: Place): void {
    const loose = this.outer.find((column) => !this.rejectsNull(column) && !around.isNeverNull(column));
    if (!loose || this.reading.purpose !== "run") return;
    const name = excerpt(`${loose.use.alias}.${loose.name}`);
    this.reading.leaveOut(
      `a negated subquery that can have rows where ${name} is null`,
      () => place,
      `add ${name} IS NOT NULL beside it`,
    );
  }

  private atom(use: TableUse, conjuncts: readonly ColumnFormula[]): Atom {
    const bound = [...use.columns.values()].filter((column) => this.variables.has(column));
    const converted = conjuncts
      .filter((conjunct) => !hasUnknown(conjunct))
      .map((conjunct) => ({ conjunct, filter: filterOf(conjunct) }));
    const filters = converted.flatMap(({ filter }) => (filter?.kind === "and" ? filter.filters : (filter ?? [])));
    // Equality across types is not transitive, so among three columns or more it matters which two were equated.
    const equated = bound.map((column) =>
      this.equalities.flatMap((pair, at) =>
        pair.includes(column) && this.variables.need(column).length > 2 ? at : [],
      ),
    );
    const tests = converted.flatMap(({ conjunct, filter }) => (filter ? [] : [conjunct]));
    return {
      relation: use.table,
      ...(use.schema !== undefined && { schema: use.schema }),
      ...(use.unquoted && { unquoted: true }),
      ...(use.final && { final: true }),
      terms: bound.map((column) => variable(this.nameOf(column))),
      columns: bound.map(({ name }) => name),
      ...(equated.some(({ length }) => length > 0) && { equated }),
      place: use.place,
      ...(filters.length > 0 && { filter: filters.length === 1 ? filters[0] : { kind: "and", filters } }),
      ...(tests.length > 0 && { test: withInputs(joined("and", tests), ({ name }) => name) }),
      ...(this.body.tests.has(use) && { exists: true }),
    };
  }
}

/** For widths, a condition that no store can compute: it ties the same columns together, and always holds. */
const anyOver = (columns: UsedColumn[]) => joined("or", [truth(true), ...columns.map(input).map(isNull)]);

const variable = (name: string) => ({ kind: "variable", name }) as const;

/** The two sides of a comparison, if both are columns. */
function columnsCompared(formula: ColumnFormula): UsedColumn[] {
  if (formula.kind !== "call" || !comparisonOf(formula.name)) return [];
  const columns = formula.operands.flatMap((side) => (side.kind === "input" ? [side.input] : []));
  return columns.length === 2 ? columns : [];
}
