import { canonicalInstant, type Filter, holds, MIRRORED, type Operator, type Value } from "#hypergraph";
import { operandsOf } from "../resolve/conjuncts.js";
import { comparisonOf } from "../resolve/operators.js";
import { type ColumnFormula, call } from "../resolve/selection.js";

interface FilterLiteral {
  readonly value: Value;
  readonly parameter?: string;
  readonly isDate?: boolean;
}

const always = (truth: boolean): Filter => ({ kind: truth ? "and" : "or", filters: [] });
const negatedIf = (isNegated: boolean, filter: Filter): Filter => (isNegated ? { kind: "not", filter } : filter);

/**
 * A conjunct on one table as a filter, which stores apply fastest, if it can be one. No NOT stands above an AND or an OR
 * in a conjunct, so a part that is unknown, such as `x = NULL`, is as good as false.
 */
export function filterOf(formula: ColumnFormula, isNegated = false): Filter | undefined {
  if (formula.kind === "input")
    return { kind: "compare", column: formula.input.name, operator: isNegated ? "=" : "!=", value: "false" };
  if (formula.kind !== "call") {
    const { value, parameter } = literalOf(formula) ?? { value: 0 };
    if (parameter === undefined && value === null) return always(false);
    return value === "true" || value === "false" ? always((value === "true") !== isNegated) : undefined;
  }
  const { name, operands } = formula;
  const [first, second] = operands;
  if (!first) return undefined;
  if (name === "not") return filterOf(first, !isNegated);
  if (name === "and" || name === "or")
    return combined(
      name,
      operandsOf(name, formula).map((part) => filterOf(part)),
    );
  const operator = comparisonOf(name);
  if (operator && second) return comparison(first, operator, second);
  if (first.kind !== "input") return undefined;
  if (name === "is null") return negatedIf(isNegated, { kind: "null", column: first.input.name });
  if (name === "in") return among(first, first.input.name, operands.slice(1), isNegated);
  return name === "like" ? like(first.input.name, operands.slice(1), isNegated) : undefined;
}

function combined(kind: "and" | "or", parts: readonly (Filter | undefined)[]): Filter | undefined {
  const filters = parts.flatMap((part) => (part?.kind === kind ? part.filters : (part ?? [])));
  if (parts.includes(undefined)) return undefined;
  const decisive = filters.find((part) => "filters" in part && part.filters.length === 0);
  return decisive ?? (filters.length === 1 ? filters[0] : { kind, filters });
}

/** A constant, perhaps under a cast that says no more than its column's type will. */
function literalOf(formula: ColumnFormula): FilterLiteral | undefined {
  if (formula.kind === "constant")
    return formula.parameter === undefined ? { value: formula.value } : { value: null, parameter: formula.parameter };
  if (formula.kind !== "cast" || formula.operands[0].kind !== "constant") return undefined;
  const { value } = formula.operands[0];
  const isPlain =
    (formula.type === "boolean" && (value === "true" || value === "false")) ||
    (formula.type === "date" &&
      typeof value === "string" &&
      value.length === 10 &&
      canonicalInstant(value) === value) ||
    (formula.type.startsWith("numeric(") && Number.isInteger(value));
  return isPlain ? { value, ...(formula.type === "date" && { isDate: true }) } : undefined;
}

function comparison(left: ColumnFormula, operator: Operator, right: ColumnFormula): Filter | undefined {
  if (left.kind === "input" && right.kind === "input") {
    return { kind: "compareColumns", column: left.input.name, operator, other: right.input.name };
  }
  if (right.kind === "input") return comparison(right, MIRRORED[operator], left);
  const [first, second] = [literalOf(left), literalOf(right)];
  if (second?.value === null && second.parameter === undefined) return always(false);
  if (left.kind === "input") return second && { kind: "compare", column: left.input.name, operator, ...second };
  const areNumbers = typeof first?.value === "number" && typeof second?.value === "number";
  return areNumbers ? always(holds(first.value, operator, second.value)) : undefined;
}

function among(
  subject: ColumnFormula,
  column: string,
  items: readonly ColumnFormula[],
  isNegated: boolean,
): Filter | undefined {
  const values = items.flatMap((item) => literalOf(item)?.value ?? []);
  const others = items.filter((item) => (literalOf(item)?.value ?? null) === null);
  return combined(isNegated ? "and" : "or", [
    ...(values.length > 0 ? [negatedIf(isNegated, { kind: "in", column, values })] : []),
    ...others.map((item) => filterOf(call(isNegated ? "!=" : "=", [subject, item]))),
  ]);
}

function like(column: string, operands: readonly ColumnFormula[], isNegated: boolean): Filter | undefined {
  const texts = operands.flatMap((operand) =>
    operand.kind === "constant" && operand.value !== null ? [String(operand.value)] : [],
  );
  const [pattern, escapeCharacter] = texts;
  if (pattern === undefined || texts.length < operands.length) return undefined;
  return negatedIf(isNegated, {
    kind: "like",
    column,
    pattern,
    ...(escapeCharacter !== undefined && { escape: escapeCharacter }),
  });
}
