// Turns subqueries into tables that are made before the join. A correlated one is computed for all values of its outer
// columns at once, its domain, and the join finds its rows by those. Neumann and Kemper call this unnesting.

import { type DerivedTable, inputsOf, type Place } from "#hypergraph";
import { joined, operandsOf } from "../resolve/conjuncts.js";
import { asTable } from "../resolve/flatten.js";
import {
  type ColumnFormula,
  call,
  cast,
  columnsOf,
  constant,
  correlationOf,
  derivedUse,
  emptyBody,
  type FromWhere,
  input,
  isCut,
  isGrouped,
  type Negated,
  type NestedTable,
  type ResolvedSelect,
  selecting,
  type TableUse,
  type UsedColumn,
  without,
  withoutUnreadValues,
} from "../resolve/selection.js";
import { paired, substituted } from "../resolve/substitution.js";
import { domainOf } from "./domain.js";
import { columnsTaken, isBetterAsUnion, overUnion, rejectsPadding, sideOf, withSimplerJoins } from "./outer-joins.js";

/** Each outer join that runs as a union doubles the blocks. */
const MOST_UNIONS = 3;

/** A table that is to be made. Its parts have no subqueries. */
export interface TableDraft extends Omit<DerivedTable, "name" | "parts" | "rows"> {
  /** What to name it after. */
  readonly stem: string;
  readonly parts: readonly ResolvedSelect[];
}

type Traits = Omit<TableDraft, "stem" | "columns" | "parts" | "place">;

export class Unnester {
  private unions = 0;

  /** `define` gives the name of a table. */
  constructor(private readonly define: (draft: TableDraft) => string) {}

  /** The same rows from a join of tables alone. `around` are the joins that it is negated in. */
  unnested(given: ResolvedSelect, around: readonly FromWhere[] = []): ResolvedSelect {
    if (!hasSubqueries(given.body)) return this.withTable(given);
    const conditions = given.body.conditions.map(whereTrue);
    let selection = withSimplerJoins(withoutUnreadValues({ ...given, body: { ...given.body, conditions } }));
    for (let [next] = selection.body.subqueries; next; [next] = selection.body.subqueries) {
      const mayPart = next.role === "outer join" && around.length === 0 && this.unions < MOST_UNIONS;
      if (mayPart && isBetterAsUnion(selection, next)) {
        this.unions++;
        const union = this.unnested(overUnion(selection, next));
        this.unions--;
        return union;
      }
      selection = this.withJoined(selection, next, around);
    }
    const { body } = this.withTable(selection);
    const negations = body.negations.map(({ body: inner, compared, place }): Negated => {
      const flat = this.unnested(selecting(inner, compared?.slice(1) ?? [], place), [
        ...around,
        { ...body, negations: [] },
      ]);
      return { body: flat.body, compared: compared && [compared[0], flat.outputs[0]?.formula ?? compared[1]], place };
    });
    return { ...selection, body: { ...body, negations } };
  }

  /** A SELECT without FROM reads one row. */
  private withTable(selection: ResolvedSelect): ResolvedSelect {
    const { body, place } = selection;
    return body.uses.length > 0 ? selection : { ...selection, body: { ...body, uses: [this.oneRow(place)] } };
  }

  private oneRow(place: Place): TableUse {
    return this.table("one row", ["one"], [selecting(emptyBody(), [constant(1)], place)], place);
  }

  /** The SELECT with a table in place of its first subquery. */
  private withJoined(selection: ResolvedSelect, subquery: NestedTable, around: readonly FromWhere[]): ResolvedSelect {
    const { role, mustBeSingle = false, numbersRepeats, hasOneType } = subquery;
    const { alias, place } = subquery.use;
    const body = without(selection.body, subquery);
    const columns =
      role === "outer join" ? columnsTaken(selection, subquery) : columnsOf(subquery.use).flatMap(inputsOf);
    const parts = role === "outer join" ? [sideOf(subquery, columns)] : subquery.parts;
    const keys = [...new Set(parts.flatMap(correlationOf))];
    const keyNames = keys.map(({ name }) => name);
    // The error of a second row must come only for keys that the join has.
    const domain =
      keys.length > 0
        ? this.table(`keys of ${alias}`, keyNames, [domainOf(keys, [...around, body], mustBeSingle, place)], place)
        : undefined;

    const names = [...keyNames, ...columns.map(({ name }) => name)];
    const rows = parts.map((part) =>
      domain ? this.forEachKey(part, keys, domain) : mustBeSingle ? withAtMost(2, part) : part,
    );
    const found = this.table(alias, names, rows, place, {
      ...(numbersRepeats && { numbering: { within: names.length - 1, orderBy: [] } }),
      ...(mustBeSingle && { singleWithin: keys.length }),
      ...(hasOneType && { hasOneType }),
    });
    const needsPadding = subquery.isOptional && !rejectsPadding(body, subquery);
    const table = needsPadding ? this.padded(found, domain) : found;
    const use = { ...table, columns: new Map(), isValue: role === "value" };

    const own = columnsOf(use);
    const joined = {
      ...body,
      uses: [...body.uses, use],
      identities: [...body.identities, ...keys.map((key, at) => [input(key), own[at] ?? input(key)])],
      tests: new Set([...body.tests, ...(body.tests.has(subquery.use) ? [use] : [])]),
    };
    return substituted({ ...selection, body: joined }, paired(columns, own.slice(keys.length)));
  }

  /** A correlated SELECT for all values of its outer columns, which come first in its rows. */
  private forEachKey(part: ResolvedSelect, keys: readonly UsedColumn[], domain: TableUse): ResolvedSelect {
    const isClosed = correlationOf(part).length === 0;
    const source = isClosed && (isGrouped(part) || isCut(part)) ? asTable("subquery", [part]) : part;
    const use = { ...domain, columns: new Map() };
    const own = columnsOf(use);
    const {
      body,
      outputs,
      groupBy = [],
      having,
      distinct,
      orderBy = [],
      place,
    } = substituted(source, paired(keys, own));
    const sorted = isCut(source) ? orderBy : [];
    const formulas = [...own, ...outputs.map(({ formula }) => formula), ...sorted.map(({ expression }) => expression)];
    const keyed = {
      ...selecting({ ...body, uses: [use, ...body.uses] }, formulas, place),
      ...(isGrouped(source) && { groupBy: [...own, ...groupBy], having }),
      distinct,
    };
    if (!isCut(source)) return keyed;

    const width = keys.length + outputs.length;
    const numbering = {
      within: keys.length,
      orderBy: sorted.map((key, at) => ({ ...key, expression: inputAt(width + at) })),
    };
    const ranked = this.table("ranks", [...keyed.outputs.map(({ name }) => name), "rank"], [keyed], place, {
      numbering,
    });
    const columns = columnsOf(ranked);
    const conditions = columns.slice(-1).flatMap((rank) => withinCut(rank, source));
    return selecting({ ...emptyBody(), uses: [ranked], conditions }, columns.slice(0, width), place);
  }

  /** A table's rows, and one of nulls for each key that it lacks. */
  private padded(found: TableUse, domain: TableUse | undefined): TableUse {
    const { alias, declared = [], place } = found;
    const [all, keys] = [columnsOf(found), domain ? columnsOf(domain) : []];
    const partners = { ...emptyBody(), uses: [found], identities: keys.map((key, at) => [key, all[at] ?? key]) };
    const lacking = { ...emptyBody(), uses: [domain ?? this.oneRow(place)], negations: [{ body: partners, place }] };
    const parts = [
      selecting({ ...emptyBody(), uses: [found] }, all, place),
      selecting(
        lacking,
        all.map((_, at) => keys[at] ?? constant(null)),
        place,
      ),
    ];
    return { ...this.table(`${alias}, padded`, declared, parts, place), alias };
  }

  /** Rows without any column get one, to be counted by. */
  private table(
    stem: string,
    names: readonly string[],
    given: readonly ResolvedSelect[],
    place: Place,
    traits: Traits = {},
  ): TableUse {
    const use = derivedUse(stem, names.length > 0 ? names : ["one"], place);
    const parts = given
      .map((part) => (part.outputs.length > 0 ? part : { ...part, outputs: [{ name: "one", formula: constant(1) }] }))
      .map((part) => (isWrittenOut(part) ? part : this.unnested(part)));
    return { ...use, table: this.define({ stem, columns: use.declared ?? [], parts, place, ...traits }) };
  }
}

const hasSubqueries = ({ subqueries, negations }: FromWhere): boolean =>
  subqueries.length > 0 || negations.some(({ body }) => body.uses.length === 0 || hasSubqueries(body));

/** It is one row of constants. */
export function isWrittenOut(selection: ResolvedSelect): boolean {
  const { uses, subqueries, conditions, negations } = selection.body;
  return (
    [uses, subqueries, conditions, negations].every(({ length }) => length === 0) &&
    !isGrouped(selection) &&
    !isCut(selection)
  );
}

/** A condition without the ways in which it can only be unknown, since WHERE drops such rows too. */
function whereTrue(condition: ColumnFormula): ColumnFormula {
  if (condition.kind !== "call" || (condition.name !== "and" && condition.name !== "or")) return condition;
  const isUnknown = (part: ColumnFormula) =>
    part.kind === "constant" && part.value === null && part.parameter === undefined;
  const ways = condition.operands.filter((way) => condition.name === "and" || !operandsOf("and", way).some(isUnknown));
  return ways.length > 0 ? joined(condition.name, ways.map(whereTrue)) : condition;
}

function withAtMost(rows: number, selection: ResolvedSelect): ResolvedSelect {
  return selection.limitParameter === undefined
    ? { ...selection, limit: Math.min(rows, selection.limit ?? rows) }
    : selection;
}

/** LIMIT and OFFSET, as conditions on a row's rank. A parameter that is null is like none. */
function withinCut(
  rank: ColumnFormula,
  { limit, limitParameter, offset, offsetParameter }: ResolvedSelect,
): ColumnFormula[] {
  const amount = (value: number | undefined, parameter: string | undefined) =>
    cast({ kind: "constant", value: value ?? null, ...(parameter !== undefined && { parameter }) }, "bigint");
  const position = call("-", [rank, call("coalesce", [amount(offset, offsetParameter), constant(0)])]);
  return [
    call(">", [position, constant(0)]),
    call("<=", [position, call("coalesce", [amount(limit, limitParameter), position])]),
  ];
}

const inputAt = (position: number) => ({ kind: "input", input: position }) as const;
