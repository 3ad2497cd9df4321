import { call, constant, type Expression, type Filter, input } from "#hypergraph";

/** A filter as an expression, so that one writer serves both. */
export function expressionOfFilter<Input>(filter: Filter<Input>): Expression<Input> {
  // A list may be too long to pass as the arguments of `call`.
  if ("filters" in filter) return { kind: "call", name: filter.kind, operands: filter.filters.map(expressionOfFilter) };
  if (filter.kind === "not") return call("not", expressionOfFilter(filter.filter));
  const column = input(filter.column);
  switch (filter.kind) {
    case "null":
      return call("is null", column);
    case "compare":
      return call(filter.operator, column, {
        ...constant(filter.value),
        ...(filter.parameter !== undefined && { parameter: filter.parameter }),
      });
    case "compareColumns":
      return call(filter.operator, column, input(filter.other));
    case "in":
      return { kind: "call", name: "in", operands: [column, ...filter.values.map(constant)] };
    case "like":
      return call("like", column, ...[filter.pattern, filter.escape].flatMap((text) => text ?? []).map(constant));
  }
}
