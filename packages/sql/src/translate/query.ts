import {
  type Expression,
  excerpt,
  InputError,
  inputsOf,
  keyOfData,
  partsOf,
  type Query,
  type Select,
  type SelectColumn,
  variablesIn,
  withInputs,
} from "#hypergraph";
import { NEEDS_GROUPING } from "../resolve/groups.js";
import type { SqlReading } from "../resolve/reading.js";
import {
  aggregates,
  type ColumnFormula,
  formulasAfterJoin,
  hasUnknown,
  type ResolvedSelect,
  type UsedColumn,
} from "../resolve/selection.js";
import { JoinTranslator } from "./join.js";
import { ColumnVariables } from "./variables.js";

/** The query of one SELECT. If it is a correlated subquery, the columns that it takes from outside are free. */
export function queryOf(selection: ResolvedSelect, reading: SqlReading): Query {
  const outside = new ColumnVariables();
  const around = { nameOf: (column: UsedColumn) => outside.nameOf(column), isNeverNull: () => true };
  const formulas = formulasAfterJoin(selection);
  const join = new JoinTranslator(selection.body, around, formulas);
  const body = join.query();
  const named = (formula: ColumnFormula) => withInputs(formula, (column) => join.nameOf(column));
  if (reading.purpose === "run") checkGrouping(selection, named);

  const counted = [...new Set(selection.body.counted.map((column) => join.nameOf(column)))];
  const allCounted = [...variablesIn(body.atoms.flatMap(({ terms, exists }) => (exists ? [] : terms))), ...counted];
  const { formulas: free, countsRepeats } = freeIn(selection, join.shared.length > 0);
  const head = [
    ...new Set([...join.shared, ...free.map(named).flatMap(inputsOf), ...(countsRepeats ? allCounted : [])]),
  ];
  const query = { name: "Q", head, ...body, degrees: [] };
  // Where no store can compute the select list, its rows can still be counted.
  if (formulas.some(hasUnknown))
    return countsRepeats
      ? { ...query, select: { columns: [{ kind: "count", name: "count" }], distinct: false, counted } }
      : query;
  return { ...query, select: { ...selectOf(selection, named), ...(counted.length > 0 && { counted }) } };
}

type Named = (formula: ColumnFormula) => Expression;

/** What must be free, and whether all else whose repeats count must be too. Outer columns group like any others. */
function freeIn(
  selection: ResolvedSelect,
  isCorrelated: boolean,
): { formulas: ColumnFormula[]; countsRepeats: boolean } {
  const { groupBy = [], distinct } = selection;
  const formulas = formulasAfterJoin(selection);
  if (groupBy.length === 0 && !aggregates(selection)) return { formulas, countsRepeats: !distinct };
  const totals = formulas
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === "aggregate" && part.name !== "min" && part.name !== "max" ? [part] : []));
  return {
    formulas: [...groupBy, ...totals.filter((total) => total.distinct)],
    countsRepeats: groupBy.length === 0 && !isCorrelated && totals.some((total) => !total.distinct),
  };
}

function selectOf(selection: ResolvedSelect, named: Named): Select {
  const { body, outputs, place, isOpaque, groupBy, having, orderBy, ...cuts } = selection;
  return {
    columns: outputs.map(({ name, formula }) => columnOf(name, named(formula))),
    ...cuts,
    ...(groupBy && { groupBy: groupBy.map(named) }),
    ...(having && { having: named(having) }),
    ...(orderBy && { orderBy: orderBy.map((key) => ({ ...key, expression: named(key.expression) })) }),
  };
}

function columnOf(name: string, expression: Expression): SelectColumn {
  if (expression.kind === "input") return { kind: "value", name, variable: expression.input };
  if (expression.kind === "aggregate") {
    const {
      name: kind,
      operands: [operand],
    } = expression;
    if (!operand) return { kind: "count", name };
    if ((kind === "min" || kind === "max") && operand.kind === "input") return { kind, name, variable: operand.input };
  }
  return { kind: "expression", name, expression };
}

/** Once rows are merged, by groups or by DISTINCT, only what is the same in all of them can be read. */
function checkGrouping(selection: ResolvedSelect, named: Named): void {
  const { groupBy, distinct, outputs, orderBy = [], place } = selection;
  const check = (
    formulas: readonly ColumnFormula[],
    keys: readonly ColumnFormula[],
    takesAggregates: boolean,
    cause: string,
  ) => {
    const known = new Set(keys.map((key) => keyOfData(named(key))));
    const visit = (formula: ColumnFormula): void => {
      if (formula.kind === "constant" || known.has(keyOfData(named(formula)))) return;
      if (formula.kind === "aggregate" && takesAggregates) return;
      if (formula.kind === "input") throw new InputError(`the column ${excerpt(formula.input.name)} ${cause}`, place);
      if (formula.kind === "aggregate") throw new InputError(`${formula.name.toUpperCase()} ${cause}`, place);
      formula.operands.forEach(visit);
    };
    formulas.forEach(visit);
  };
  if (groupBy || aggregates(selection)) {
    check(formulasAfterJoin(selection), groupBy ?? [], true, NEEDS_GROUPING);
  }
  if (distinct) {
    const [keys, selected] = [orderBy.map(({ expression }) => expression), outputs.map(({ formula }) => formula)];
    check(keys, selected, false, "is in ORDER BY, so under DISTINCT it must be selected too");
  }
}
