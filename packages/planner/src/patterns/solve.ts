import type { Query, Select } from "#hypergraph";
import type { Delivery } from "../contract/pattern.js";
import type { Leaf, Relation } from "../contract/store.js";
import type { Surroundings, Wanted } from "../jaguar/search.js";
import { variablesOfBody } from "../problem/numbering.js";
import { aggregatesOf, mindsRepeats, variablesRead } from "../problem/select-list.js";
import { recognise } from "./recognise.js";
import { type PatternSolution, PatternSolver } from "./solver.js";

/**
 * Answers a query that has `!=` or `<` between its variables, if that can be done better than by checking them.
 * `recognise` finds the `<` that only break symmetries, and the `PatternSolver` chooses the way. docs/patterns.md explains both.
 * With `grouped`, the leaves hold the tally of that select list.
 */
export async function solveAsPattern<R extends Relation, L extends Leaf>(
  surroundings: Surroundings<R, L>,
  given: Query,
  { list, limit }: Wanted,
  grouped?: Select,
): Promise<PatternSolution<R, L> | undefined> {
  const { store, meter, trace } = surroundings;
  // The only measure on offer is the count.
  if (
    grouped &&
    aggregatesOf(grouped).some(({ name, operands, distinct }) => operands.length > 0 && !(distinct && name === "count"))
  ) {
    return undefined;
  }
  const kind: Delivery["kind"] = grouped ? "tally" : list && given.head.length > 0 ? "list" : "count";
  if (kind !== "count" && !store.matcher) return undefined;
  const names = grouped ? variablesRead(grouped) : kind === "list" ? given.head : [];
  const { numberOf } = variablesOfBody(given);
  const shown = names.filter((name, at) => names.map(numberOf).indexOf(numberOf(name)) === at);
  // The search keeps a count for each group, which pays only while groups are single vertices.
  if (grouped && shown.length > 1) return undefined;
  const query = grouped && !mindsRepeats(grouped) ? { ...given, head: shown } : given;
  // That looks at stored tables for loops and one-way edges. They are no relations of the query, and no bound has them.
  const recognised = await meter.unseen(() => recognise(store, query, shown, meter.deadline));
  if (!recognised) return undefined;
  const delivery = { kind, limit: query.head.length === 0 ? 1 : limit, divisor: recognised.divisor };
  return new PatternSolver(surroundings).solve({ pattern: recognised.pattern, written: query, delivery }, trace.root);
}
