import {
  type Atom,
  type Comparison,
  type Expression,
  inputsOf,
  type Negation,
  type Query,
  type Term,
  withInputs,
} from "#hypergraph";
import { conjunctsOf, joined, rejectsNull, usesOf } from "../resolve/conjuncts.js";
import { truth } from "../resolve/literals.js";
import { comparisonOf, mayHold } from "../resolve/operators.js";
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
    private readonly around: Surrounding,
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
    for (const [left, right] of body.identities.map((pair) => pair.flatMap(inputsOf)))
      if (left && right) variables.equate(left, right);
    for (const column of this.outer) if (!this.standIn(column)) this.uses.push(column.use);
  }

  nameOf(column: UsedColumn): string {
    return this.variables.nameOf(column);
  }

  isNeverNull(column: UsedColumn): boolean {
    const equals = this.variables.need(column);
    return (
      equals.some((other) => this.outer.includes(other) && this.around.isNeverNull(other)) ||
      this.conjuncts.some((conjunct) => rejectsNull(conjunct, (other) => equals.includes(other)))
    );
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
      // A comparison lets a join sort its partners, which is in vain where there is just one.
      const maySort = other && !use?.isValue && !other.isValue;
      const [left, right] = maySort ? columnsCompared(conjunct).map((column) => variable(this.nameOf(column))) : [];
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

  /** A null must find a null where the column stands in an identity, or for a column of the join around this one. */
  private termOf(column: UsedColumn): Term {
    const equals = this.variables.need(column);
    const isKey = [...this.outer, ...this.body.identities.flat().flatMap(inputsOf)].some((key) => equals.includes(key));
    return { ...variable(this.nameOf(column)), ...(isKey && !this.isNeverNull(column) && { matchesNull: true }) };
  }

  private negation({ body, compared }: Negated): Negation {
    const [outer, inner] = (compared ?? []).map((side) => (side.kind === "input" ? side.input : undefined));
    const keys = outerColumns(body).map((column) => this.nameOf(column));
    const name = outer && inner && body.uses.includes(inner.use) ? this.nameOf(outer) : undefined;
    const isPlain = inner && name !== undefined && !keys.includes(name);
    const conditions = compared && !isPlain ? [...body.conditions, mayHold("=", compared)] : body.conditions;
    const join = new JoinTranslator({ ...body, conditions }, this, [], isPlain ? [inner, name] : undefined);
    const query = { name: "Q", head: join.shared, ...join.query(), degrees: [] };
    return isPlain ? { query, compared: name } : { query };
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
      terms: bound.map((column) => this.termOf(column)),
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
