import { inputsOf, rewritten } from "#hypergraph";
import {
  type ColumnFormula,
  type FromWhere,
  input,
  type NestedTable,
  type ResolvedSelect,
  type UsedColumn,
} from "./selection.js";

/** Gives what is to stand in place of a formula. `isCondition` says that it stands in WHERE or ON. */
export type Change = (formula: ColumnFormula, isCondition: boolean) => ColumnFormula;

/** A SELECT with other formulas in place of some columns, in its subqueries too. */
export function substituted(
  selection: ResolvedSelect,
  formulas: ReadonlyMap<UsedColumn, ColumnFormula>,
): ResolvedSelect {
  return changedSelect(selection, (formula) =>
    rewritten(formula, (part) => (part.kind === "input" ? formulas.get(part.input) : undefined)),
  );
}

/** Pairs each of some columns with the formula at its position. */
export function paired(
  columns: readonly UsedColumn[],
  formulas: readonly ColumnFormula[],
): Map<UsedColumn, ColumnFormula> {
  return new Map(columns.map((column, at) => [column, formulas[at] ?? input(column)]));
}

export function changedSubquery(subquery: NestedTable, change: Change): NestedTable {
  return { ...subquery, parts: subquery.parts.map((part) => changedSelect(part, change)) };
}

export function changedSelect(selection: ResolvedSelect, change: Change): ResolvedSelect {
  const { body, outputs, groupBy, having, orderBy } = selection;
  const changed = (formula: ColumnFormula) => change(formula, false);
  return {
    ...selection,
    body: changedBody(body, change),
    outputs: outputs.map(({ name, formula }) => ({ name, formula: changed(formula) })),
    groupBy: groupBy?.map(changed),
    having: having && changed(having),
    orderBy: orderBy?.map((key) => ({ ...key, expression: changed(key.expression) })),
  };
}

function changedBody(body: FromWhere, change: Change): FromWhere {
  const changed = (formula: ColumnFormula) => change(formula, true);
  return {
    ...body,
    conditions: body.conditions.map(changed),
    identities: body.identities.map((pair) => pair.map(changed)),
    counted: body.counted.map(input).map(changed).flatMap(inputsOf),
    negations: body.negations.map(({ body: inner, compared, place }) => ({
      body: changedBody(inner, change),
      compared: compared && [changed(compared[0]), changed(compared[1])],
      place,
    })),
    subqueries: body.subqueries.map((subquery) => changedSubquery(subquery, change)),
  };
}
