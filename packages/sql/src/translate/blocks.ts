import { inputsOf, type Query, rewritten } from "#hypergraph";
import type { SqlReading } from "../resolve/reading.js";
import {
  type ColumnFormula,
  constant,
  type FromWhere,
  isDerived,
  outerColumns,
  type ResolvedSelect,
  type TableUse,
} from "../resolve/selection.js";
import { queryOf } from "./query.js";

/** One join of a query, which has widths of its own. */
export interface Block {
  /** Which part of the text it is, such as `subquery at line 7`. */
  readonly name: string;
  readonly query: Query;
  /** Some atom is the result of a subquery or a function, so the block cannot be measured on the data. */
  readonly readsResults: boolean;
}

/** The blocks that a reading found, and those that their outer joins and negations add. */
export function blocksOf(reading: SqlReading): Block[] {
  return [...reading.blocks.values()].flatMap(({ name, selection }) => {
    if (selection.having) reading.note("HAVING");
    if (selection.orderBy) reading.note("ORDER BY");
    if (selection.body.uses.length === 0) return [];
    const label = `${name} at line ${selection.place.line}`;
    const query = queryOf(selection, reading);
    const unmatched = unmatchedParts(selection).map((part) =>
      blockOf(`${label}, without its outer joins' partners`, queryOf(part, reading)),
    );
    return [blockOf(label, query), ...unmatched, ...negatedIn(query)];
  });
}

function blockOf(name: string, query: Query): Block {
  return { name, query, readsResults: readsResults(query) };
}

function readsResults({ atoms, negations = [] }: Query): boolean {
  return atoms.some(({ relation }) => isDerived(relation)) || negations.some(({ query }) => readsResults(query));
}

function negatedIn({ negations = [] }: Query): Block[] {
  return negations.flatMap(({ query }) => [
    blockOf(`negated subquery at line ${query.atoms[0]?.place?.line}`, query),
    ...negatedIn(query),
  ]);
}

/** An outer join also gives the rows that find no partner. Their join can be harder, since partners may cover a cycle. */
function unmatchedParts(selection: ResolvedSelect): ResolvedSelect[] {
  const { outerJoins, tests } = selection.body;
  const lacking = [outerJoins.flatMap(({ optional }) => optional), outerJoins.flatMap(({ first = [] }) => first)];
  return lacking
    .filter(({ length }) => length > 0)
    .map((uses) => without(selection, new Set(uses)))
    .filter(({ body }) => body.uses.length > 1 && body.uses.some((use) => !tests.has(use)));
}

function without(selection: ResolvedSelect, lacking: ReadonlySet<TableUse>): ResolvedSelect {
  const { body, outputs, groupBy, having, orderBy } = selection;
  const lacks = ({ use }: { use: TableUse }) => lacking.has(use);
  const nulled = (formula: ColumnFormula) =>
    rewritten(formula, (part) => (part.kind === "input" && lacks(part.input) ? constant(null) : undefined));
  const unmet = body.outerJoins.flatMap(({ optional, first = [], conditions }) =>
    [optional, first].some((side) => side.some((use) => lacking.has(use))) ? conditions : [],
  );
  const rest: FromWhere = {
    ...body,
    uses: body.uses.filter((use) => !lacking.has(use)),
    conditions: body.conditions.filter((condition) => !unmet.includes(condition) && !inputsOf(condition).some(lacks)),
    negations: body.negations.filter((negated) => !outerColumns(negated.body, negated.compared).some(lacks)),
    counted: body.counted.filter((column) => !lacks(column)),
  };
  return {
    ...selection,
    body: rest,
    outputs: outputs.map(({ name, formula }) => ({ name, formula: nulled(formula) })),
    groupBy: groupBy?.map(nulled),
    having: having && nulled(having),
    orderBy: orderBy?.map((key) => ({ ...key, expression: nulled(key.expression) })),
  };
}
