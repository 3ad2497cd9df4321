// What a block gives to a table: its rows, and what is known of their columns.

import {
  call,
  constant,
  type Expression,
  excerpt,
  expressionOf,
  InputError,
  isSubset,
  type Place,
  singleton,
  type Value,
  withInputs,
} from "#hypergraph";
import type { ColumnNotes } from "#values";
import { pushDown } from "../aggregate/push-down.js";
import { notesFor } from "../compose/view.js";
import { gaveUp } from "../contract/gave-up.js";
import type { Leaf, Relation, Selected, Store } from "../contract/store.js";
import { columnFactsOf } from "../problem/body.js";
import { copiedVariable, isGrouped } from "../problem/select-list.js";
import { refuseDoubtsBetween } from "../problem/types.js";
import type { BlockRun } from "./block-run.js";
import type { QueryPlan } from "./plan.js";

/** The rows of a block. Where its join has no answer, an empty leaf tells the types that the columns have all the same. */
export async function rowsForTable<R extends Relation, L extends Leaf>(
  store: Store<R, L>,
  block: BlockRun<R, L>,
): Promise<Selected<L>> {
  const selected = await block.selected();
  const { body, ending } = block.plan;
  if (selected.leaves.length > 0 || ending.kind !== "summary") return selected;
  let nothing: R | undefined;
  for (const { scan } of body.scans) {
    const outputs = scan.outputs.filter(({ variable }) => !isSubset(singleton(variable), nothing?.variables ?? 0n));
    if (nothing && outputs.length === 0) continue;
    const relation = await store.scan({ ...scan, outputs, filters: [{ kind: "or", filters: [] }], test: undefined });
    nothing = nothing ? await store.join(nothing, relation) : relation;
  }
  const [budget, limit] = [Number.POSITIVE_INFINITY, Number.MAX_SAFE_INTEGER];
  const leaf =
    nothing?.variables &&
    (await store.finish([nothing], { free: nothing.variables, conditions: [], budget, list: true, limit }));
  const { summary } = pushDown(ending.select, body, undefined);
  if (leaf && !gaveUp(leaf)) return { leaves: [leaf], summary, disjoint: true };
  const hasRow = isGrouped(ending.select) && !summary.groupBy;
  return hasRow ? selected : { ...selected, summary: { ...summary, groupBy: undefined, having: truthOf(false) } };
}

const truthOf = (holds: boolean) => call<never>("=", constant(1), constant(Number(holds)));

/** One row of constants, as the one group that a join without answers has. */
export function writtenRow(values: readonly Expression[]): Selected<never> {
  const columns = values.map((value) =>
    withInputs(value, (name): never => {
      throw new InputError(`a row of a derived table holds constants, and not the variable ${excerpt(name)}`);
    }),
  );
  return { leaves: [], summary: { columns, having: truthOf(true), distinct: false, types: [] }, disjoint: true };
}

/** The notes on the columns of a table that holds the rows of some plans. Throws if those cannot share a table. */
export function notesOfParts(plans: readonly QueryPlan[], place?: Place): ColumnNotes[] {
  const parts = plans.map(({ body, ending }) => {
    const columns = ending.kind === "summary" ? ending.select.columns.map(expressionOf) : [];
    return notesFor(columns, body).map((notes, at) => {
      const source = columns[at] && copiedVariable(columns[at]);
      const variable = source === undefined ? undefined : body.variables.numberOf(source);
      const type = variable === undefined ? undefined : body.types[variable];
      if (
        variable !== undefined &&
        type !== "number" &&
        type !== "interval" &&
        columnFactsOf(body, variable).some(({ isLoose }) => isLoose)
      ) {
        const cause = "its values may be equal though they are spelled differently; cast it to text";
        throw new InputError(
          `passing ${excerpt(source ?? "")} on from a subquery or an outer join is not supported: ${cause}`,
          place,
        );
      }
      return { ...notes, type };
    });
  });
  return (parts[0] ?? []).map((first, at) => {
    const columns = parts.flatMap((part) => part[at] ?? []);
    refuseDoubtsBetween(columns, "=", true);
    const printers = [...new Set(columns.flatMap(({ print }) => print ?? []))];
    const spelled = (value: Value) => printers.map((print) => print(value)).find((text) => text !== value) ?? value;
    const { type: _, ...notes } = columns.find(({ doubt }) => doubt) ?? columns.find(({ type }) => type) ?? first;
    return { ...notes, print: printers.length > 1 ? spelled : printers[0] };
  });
}
