import { type Aggregate, type Atom, expressionOf, keyOfData, type Query, variablesIn } from "#hypergraph";
import type { Store } from "../contract/store.js";
import { resolveBody } from "../problem/body.js";
import { aggregatesOf } from "../problem/select-list.js";
import { Regrouping } from "./regrouping.js";
import { type Define, fitsViews, notesFor, queryOver, variable } from "./view.js";

/**
 * DISTINCT aggregates over different atoms would keep all combinations of their operands. So each is a projection of its
 * own, and the last block joins their groups. Undefined if one projection serves them all.
 */
export async function overProjections(store: Store, query: Query, define: Define): Promise<Query | undefined> {
  const { select, atoms } = query;
  const isDistinct = ({ name, distinct }: Aggregate) => distinct && name !== "min" && name !== "max";
  const projected = select ? aggregatesOf(select).filter(isDistinct) : [];
  const operandOf = ({ operands }: Aggregate) => keyOfData(operands);
  if (!select || atoms.length < 2 || new Set(projected.map(operandOf)).size < 2) return undefined;

  const stage = new Regrouping(select);
  const { having, groupBy: _, ...final } = stage.selectOver((aggregate) => stage.column(aggregate));
  const body = await resolveBody(store, query);
  if (!fitsViews(body)) return undefined;
  const blockOf = (aggregate: Aggregate) => (isDistinct(aggregate) ? operandOf(aggregate) : "");
  const views: Atom[] = [];
  for (const block of new Set(stage.aggregates.map(blockOf))) {
    const part = stage.partWith(stage.aggregates.filter((aggregate) => blockOf(aggregate) === block));
    const computed = part.columns.map(expressionOf);
    const relation = await define({
      stem: "groups",
      parts: [{ ...query, select: part }],
      notes: notesFor(computed, body),
    });
    views.push({ relation, terms: computed.map((each) => ({ ...variable(stage.nameOf(each)), matchesNull: true })) });
  }
  return queryOver(query, views, {
    head: variablesIn(views.flatMap(({ terms }) => terms)),
    select: final,
    predicates: having && [having],
  });
}
