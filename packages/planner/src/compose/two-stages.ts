// A select list over a union: each branch does what it can of it, and a last block merges their rows.
import {
  type Aggregate,
  call,
  constant,
  type Expression,
  expressionOf,
  input,
  type Query,
  type Select,
  type Term,
} from "#hypergraph";
import { isGrouped, variablesRead } from "../problem/select-list.js";
import { Regrouping } from "./regrouping.js";
import { columnsFor, queryOver, variable } from "./view.js";

/** A select list in two stages. `rest` reads the columns of `part` as the variables `names`. */
export interface TwoStages {
  readonly part: Select;
  readonly names: readonly string[];
  readonly rest: Pick<Query, "head" | "select">;
}

export const inTwoStages = (query: Query): TwoStages =>
  query.select && isGrouped(query.select) ? partialGroups(query.select) : partialRows(query);

/** The second stage, over a table that holds the rows of the first. */
export function secondStage(query: Query, relation: string, { part, names, rest }: TwoStages): Query {
  const terms = part.columns.map(
    (_, at): Term => (names[at] === undefined ? { kind: "unnamed" } : variable(names[at])),
  );
  return queryOver(query, [{ relation, terms }], rest);
}

function partialRows({ select, head }: Query): TwoStages {
  const names = select ? variablesRead(select) : [...new Set(head)];
  const columns = columnsFor(names.length > 0 ? names.map(input) : [constant(1)]);
  if (!select) return { part: { columns, distinct: true }, names, rest: { head } };
  const { distinct, orderBy, offset = 0, limit, counted } = select;
  const cut = limit === undefined || distinct ? {} : { orderBy, limit: offset + limit };
  return {
    part: { columns, distinct, counted, ...cut },
    names,
    rest: { head: names, select: { ...select, counted: undefined } },
  };
}

/** Each branch adds up what it can. The operands of DISTINCT aggregates stay keys, since branches may share values. */
function partialGroups(select: Select): TwoStages {
  const stage = new Regrouping(select);
  const merged = (name: Aggregate["name"], partial: Aggregate): Expression => ({
    kind: "aggregate",
    name,
    operands: [stage.column(partial)],
  });
  const final = stage.selectOver((aggregate) => {
    const { name, operands, distinct } = aggregate;
    if (name === "min" || name === "max") return merged(name, aggregate);
    if (distinct && operands[0]) return { ...aggregate, operands: [stage.key(operands[0])] };
    const total = (part: "sum" | "count") => merged("sum", { ...aggregate, name: part });
    return name === "count"
      ? call("coalesce", total(name), constant(0))
      : name === "sum"
        ? total(name)
        : call("mean", total("sum"), total("count"));
  });
  const part = stage.partWith(stage.aggregates);
  const names = part.columns.map((column) => stage.nameOf(expressionOf(column)));
  return { part, names, rest: { head: names, select: final } };
}
