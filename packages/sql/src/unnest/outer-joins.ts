// An outer join gives the rows of the inner join, and those that find no partner. Where the query keeps only one kind,
// it is a join or a negation.

import { inputsOf } from "#hypergraph";
import { conjunctsOf, rejectsNull, usesOf } from "../resolve/conjuncts.js";
import { asTable } from "../resolve/flatten.js";
import { truth } from "../resolve/literals.js";
import {
  bodyOver,
  type ColumnFormula,
  columnsOf,
  columnsRead,
  constant,
  correlationOf,
  derivedUse,
  emptyBody,
  type FromWhere,
  formulasAfterJoin,
  input,
  isGrouped,
  merge,
  type NestedTable,
  outerColumns,
  ownUses,
  type ResolvedSelect,
  selecting,
  type TableUse,
  type UsedColumn,
  usesOffered,
  without,
  withoutUnreadValues,
} from "../resolve/selection.js";
import { paired, substituted } from "../resolve/substitution.js";

/** The SELECT with every outer join that needs no padded table turned into one of the two. */
export function withSimplerJoins(given: ResolvedSelect): ResolvedSelect {
  let selection = given;
  // A later join's condition may reject the padding of an earlier one.
  for (const { use } of given.body.subqueries.toReversed()) {
    const { body } = selection;
    const join = body.subqueries.find((each) => each.use === use && each.role === "outer join");
    if (!join) continue;
    if (rejectsPadding(body, join)) return withSimplerJoins(matched(selection, join));
    const conjuncts = body.conditions.flatMap(conjunctsOf);
    const test = conjuncts.find((conjunct) => asksForPadding(conjunct, join));
    const rest = test && { ...selection, body: { ...body, conditions: conjuncts.filter((other) => other !== test) } };
    if (rest && canPadAlone(rest, join)) selection = unmatched(rest, join);
  }
  return selection;
}

export function rejectsPadding({ conditions }: FromWhere, subquery: NestedTable): boolean {
  const offered = usesOffered(subquery);
  return conditions.flatMap(conjunctsOf).some((conjunct) => rejectsNull(conjunct, ({ use }) => offered.includes(use)));
}

/** The columns of a subquery that the rest of a SELECT reads. */
export function columnsTaken(selection: ResolvedSelect, subquery: NestedTable): UsedColumn[] {
  const offered = usesOffered(subquery);
  const read = columnsRead(without(selection.body, subquery), formulasAfterJoin(selection));
  return read.filter(({ use }) => offered.includes(use));
}

/** The optional side, with those columns. */
export function sideOf(join: NestedTable, columns: readonly UsedColumn[]): ResolvedSelect {
  const formulas = columns.map((column) => (column.use === join.use ? constant(1) : input(column)));
  return selecting(optionalBody(join), formulas, join.use.place);
}

/**
 * Whether to run a join's two kinds of rows apart. A padded table has a row for each key and each of its partners. That
 * is no more than the tables have if one equality ties two of them, and may be the whole join otherwise. A union stores only groups, but runs
 * the rest of the join twice, which costs little where that is one table.
 */
export function isBetterAsUnion(selection: ResolvedSelect, join: NestedTable): boolean {
  const side = optionalBody(join);
  const isInside = (formula: ColumnFormula) => usesOf(formula).every((use) => side.uses.includes(use));
  const isOutside = (formula: ColumnFormula) => !usesOf(formula).some((use) => side.uses.includes(use));
  const isEquality = (part: ColumnFormula) =>
    part.kind === "call" && part.name === "=" && part.operands.some(isInside) && part.operands.some(isOutside);
  const isLinear =
    ownUses(side).length === 1 &&
    new Set(outerColumns(side).map(({ use }) => use)).size === 1 &&
    side.conditions.flatMap(conjunctsOf).every((part) => isInside(part) || isEquality(part));
  const { uses, subqueries } = selection.body;
  const sumsOneTable = isGrouped(selection) && uses.length + subqueries.length === 2;
  return (!isLinear || sumsOneTable) && !selection.body.tests.has(join.use) && canPadAlone(selection, join);
}

/** The SELECT over the union of the two kinds of rows. */
export function overUnion(selection: ResolvedSelect, join: NestedTable): ResolvedSelect {
  const read = [...new Set(formulasAfterJoin(selection).flatMap(inputsOf))];
  const rows = selecting(selection.body, read.map(input), selection.place);
  const { body, outputs } = asTable("outer join", [matched(rows, join), unmatched(rows, join)], { hasOneType: true });
  const over = substituted(
    { ...selection, body: emptyBody() },
    paired(
      read,
      outputs.map(({ formula }) => formula),
    ),
  );
  return { ...over, body };
}

const optionalBody = ({ parts }: NestedTable): FromWhere => parts[0]?.body ?? emptyBody();

/** `x IS NULL`, where no partner has a null there. */
function asksForPadding(conjunct: ColumnFormula, join: NestedTable): boolean {
  const [tested] = conjunct.kind === "call" && conjunct.name === "is null" ? conjunct.operands : [];
  if (tested?.kind !== "input" || !usesOffered(join).includes(tested.input.use)) return false;
  const conjuncts = optionalBody(join).conditions.flatMap(conjunctsOf);
  return (
    tested.input.use === join.use || conjuncts.some((part) => rejectsNull(part, (column) => column === tested.input))
  );
}

/** The padding gets its types from the tables, so they must be there without the join. */
function canPadAlone(selection: ResolvedSelect, join: NestedTable): boolean {
  const { uses, subqueries } = optionalBody(join);
  const closed = subqueries.filter(({ role, parts }) => role === "table" && parts.flatMap(correlationOf).length === 0);
  const known = [join.use, ...uses, ...closed.map(({ use }) => use)];
  return columnsTaken(selection, join).every(({ use }) => known.includes(use));
}

function matched(selection: ResolvedSelect, join: NestedTable): ResolvedSelect {
  const { subqueries, tests } = selection.body;
  const at = subqueries.findIndex(({ use }) => use === join.use);
  const body = emptyBody();
  merge(body, { ...selection.body, subqueries: subqueries.slice(0, at) }, false);
  merge(body, optionalBody(join), tests.has(join.use));
  body.subqueries.push(...subqueries.slice(at + 1));
  return substituted({ ...selection, body }, paired([...join.use.columns.values()], [constant(1)]));
}

function unmatched(selection: ResolvedSelect, join: NestedTable): ResolvedSelect {
  const [side, taken, { alias, place }] = [optionalBody(join), columnsTaken(selection, join), join.use];
  const use = derivedUse(
    `no ${alias}`,
    taken.map(({ name }) => name),
    place,
  );
  const rest = substituted({ ...selection, body: without(selection.body, join) }, paired(taken, columnsOf(use)));
  const isRead = (table: TableUse) => taken.some((column) => column.use === table);
  const nothing = {
    ...emptyBody(),
    uses: side.uses.filter(isRead),
    subqueries: side.subqueries.filter((subquery) => isRead(subquery.use)),
    conditions: [truth(false)],
  };
  const parts = [
    { ...sideOf(join, taken), body: nothing },
    selecting(
      emptyBody(),
      taken.map(() => constant(null)),
      place,
    ),
  ];
  const body = emptyBody();
  merge(body, bodyOver({ use, parts, role: "value" }), selection.body.tests.has(join.use));
  merge(body, rest.body, false);
  body.negations.push({ body: side, place });
  return withoutUnreadValues({ ...rest, body });
}
