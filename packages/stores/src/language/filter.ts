import type { Expression, Filter, FunctionName, Value } from "#hypergraph";

/** A filter as an expression, so that one writer serves both. */
export function expressionOfFilter<Input>(filter: Filter<Input>): Expression<Input> {
  type Formula = Expression<Input>;
  const call = (name: FunctionName, operands: readonly Formula[]): Formula => ({ kind: "call", name, operands });
  const input = (column: Input): Formula => ({ kind: "input", input: column });
  const constant = (value: Value): Formula => ({ kind: "constant", value });
  if ("filters" in filter) return call(filter.kind, filter.filters.map(expressionOfFilter));
  if (filter.kind === "not") return call("not", [expressionOfFilter(filter.filter)]);
  const column = input(filter.column);
  switch (filter.kind) {
    case "null":
      return call("is null", [column]);
    case "compare":
      return call(filter.operator, [column, constant(filter.value)]);
    case "compareColumns":
      return call(filter.operator, [column, input(filter.other)]);
    case "in":
      return call("in", [column, ...filter.values.map(constant)]);
    case "like":
      return call("like", [column, ...[filter.pattern, filter.escape].flatMap((text) => text ?? []).map(constant)]);
  }
}
