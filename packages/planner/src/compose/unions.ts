import {
  type DerivedTable,
  type Expression,
  expressionOf,
  indexOfName,
  type Query,
  rewritten,
  variablesIn,
} from "#hypergraph";
import { expressionsOf, isGrouped } from "../problem/select-list.js";
import { declaresNothing } from "../problem/statistics.js";
import { inTwoStages, secondStage } from "./two-stages.js";
import { columnsFor } from "./view.js";

/**
 * A query that groups or cuts the rows of one derived table, with that work begun in the table's parts, so that their
 * joins are not listed. Gives the table that takes its place too, under `name`. Undefined if there is nothing to gain.
 */
export function overUnionParts(
  query: Query,
  table: DerivedTable,
  name: string,
): { query: Query; table: DerivedTable } | undefined {
  const { select, atoms, comparisons, predicates = [], negations = [] } = query;
  const [atom] = atoms;
  if (!atom || !select || atoms.length + comparisons.length + predicates.length + negations.length > 1)
    return undefined;
  const variables = variablesIn(atom.terms);
  const readsAllRows = !atom.filter && !atom.test && !atom.exists && variables.length === atom.terms.length;
  const reduces = isGrouped(select) || select.distinct || select.limit !== undefined;
  const isPlain = !table.rows && !table.numbering && table.singleWithin === undefined && table.parts.every(listsJoin);
  if (!readsAllRows || !reduces || !isPlain || !declaresNothing(query)) return undefined;

  const stages = inTwoStages(query);
  if (!table.hasOneType && !expressionsOf(stages.part).every(isAlikeInAnyType)) return undefined;
  const positionOf = (variable: string) => {
    const at = variables.indexOf(variable);
    return atom.columns ? indexOfName(table.columns, atom.columns[at] ?? "") : at;
  };
  if (variables.some((variable) => !table.columns[positionOf(variable)])) return undefined;
  const parts = table.parts.map((part): Query => {
    const values = part.select?.columns.map(expressionOf) ?? [];
    const inPart = (expression: Expression) =>
      rewritten(expression, (each) => (each.kind === "input" ? values[positionOf(each.input)] : undefined));
    const { columns, groupBy, orderBy } = stages.part;
    const own = {
      columns: columnsFor(columns.map(expressionOf).map(inPart)),
      groupBy: groupBy?.map(inPart),
      orderBy: orderBy?.map((key) => ({ ...key, expression: inPart(key.expression) })),
    };
    return { ...part, select: { ...stages.part, ...own, counted: part.select?.counted } };
  });
  const columns = stages.part.columns.map((column) => column.name);
  return { query: secondStage(query, name, stages), table: { name, columns, parts, place: table.place } };
}

const listsJoin = ({ select }: Query) =>
  select !== undefined && !isGrouped(select) && !select.distinct && select.limit === undefined && !select.offset;

/** It gives the same whether its input is cast to the union's type before it or after. */
function isAlikeInAnyType(expression: Expression): boolean {
  if (expression.kind !== "aggregate") return expression.kind === "input" || expression.kind === "constant";
  return ["count", "sum"].includes(expression.name) && expression.operands.every(({ kind }) => kind === "input");
}
