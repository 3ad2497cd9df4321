import { InputError, type Query, variablesOf } from "#hypergraph";

/** The variables in an order that meets every comparison, when each has larger values than those before it. */
export function variablesInOrder(query: Query): string[] {
  const refuse = (cause: string, place = query.comparisons[0]?.place) =>
    new InputError(`cannot generate rows for ${cause}`, place);
  if (query.predicates?.length || query.negations?.length)
    throw refuse("a negation or a general condition; leave it out");
  const pairs = query.comparisons.flatMap(({ left, operator, right, place }) => {
    if (left.kind !== "variable" || right.kind !== "variable" || left.name === right.name) {
      throw refuse(
        "this comparison; keep only equalities that agree, and comparisons between two different variables",
        place,
      );
    }
    if (operator === "!=") return [];
    return [operator.startsWith("<") ? { low: left.name, high: right.name } : { low: right.name, high: left.name }];
  });
  const waiting = new Set(variablesOf(query));
  return Array.from({ length: waiting.size }, () => {
    const next = [...waiting].find((name) => !pairs.some(({ low, high }) => high === name && waiting.has(low)));
    if (next === undefined) throw refuse("comparisons that go round in a circle; leave one out");
    waiting.delete(next);
    return next;
  });
}
