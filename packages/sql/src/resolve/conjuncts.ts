import { inputsOf, keyOfData, MIRRORED, withInputs } from "#hypergraph";
import { comparisonOf, OPPOSITE } from "./operators.js";
import { type ColumnFormula, call, not, type TableUse, type UsedColumn } from "./selection.js";

/** The operands of an AND or an OR, and of those of the same kind within it. */
export function operandsOf(name: "and" | "or", formula: ColumnFormula): ColumnFormula[] {
  return formula.kind === "call" && formula.name === name
    ? formula.operands.flatMap((part) => operandsOf(name, part))
    : [formula];
}

export function joined(name: "and" | "or", parts: readonly ColumnFormula[]): ColumnFormula {
  return parts.length === 1 && parts[0] ? parts[0] : call(name, parts);
}

export const usesOf = (formula: ColumnFormula): TableUse[] => [...new Set(inputsOf(formula).map(({ use }) => use))];

/** A condition as parts that must all hold, each as small as it can be made. */
export function conjunctsOf(condition: ColumnFormula): ColumnFormula[] {
  return operandsOf("and", withNotInside(condition, false)).flatMap((part) =>
    usesOf(part).length > 1 ? factored(part) : [part],
  );
}

/** Moves NOT below AND and OR, and into comparisons. That is right in three-valued logic too. */
function withNotInside(formula: ColumnFormula, isNegated: boolean): ColumnFormula {
  if (formula.kind === "call") {
    const { name, operands } = formula;
    if (name === "not" && operands[0]) return withNotInside(operands[0], !isNegated);
    if (name === "and" || name === "or") {
      return call(
        (name === "and") !== isNegated ? "and" : "or",
        operands.map((part) => withNotInside(part, isNegated)),
      );
    }
    const operator = comparisonOf(name);
    if (operator && isNegated) return call(OPPOSITE[operator], operands);
  }
  return isNegated ? not(formula) : formula;
}

/**
 * From an OR across tables, takes out what all its branches say, which is often the join itself. Where each branch says
 * something of one table, it adds that table's own OR, so that the table is filtered before the join.
 */
function factored(condition: ColumnFormula): ColumnFormula[] {
  const keyOf = keyMaker();
  const branches = operandsOf("or", condition).map(
    (branch) => new Map(operandsOf("and", branch).map((part) => [keyOf(part), part])),
  );
  const [first = new Map<string, ColumnFormula>(), second] = branches;
  if (!second) return [condition];
  const common = [...first].filter(([key]) => branches.every((branch) => branch.has(key)));
  for (const branch of branches) for (const [key] of common) branch.delete(key);
  const shared = common.flatMap(([, part]) => conjunctsOf(part));
  if (branches.some(({ size }) => size === 0)) return shared;

  const rests = branches.map((branch) => [...branch.values()]);
  const anyOf = (lists: ColumnFormula[][]) =>
    joined(
      "or",
      lists.map((parts) => joined("and", parts)),
    );
  const rest = anyOf(rests);
  const uses = usesOf(rest);
  const implied = uses.flatMap((use) => {
    const own = rests.map((parts) => parts.filter((part) => usesOf(part).every((other) => other === use)));
    return uses.length > 1 && own.every(({ length }) => length > 0) ? [anyOf(own)] : [];
  });
  return [...shared, ...implied, rest];
}

/** Gives text that is the same for equal formulas, whichever way a comparison is turned. */
export function keyMaker(): (formula: ColumnFormula) => string {
  const numbers = new Map<UsedColumn, number>();
  const keyOf = (formula: ColumnFormula) =>
    keyOfData(withInputs(formula, (column) => numbers.get(column) ?? numbers.set(column, numbers.size).size - 1));
  return (formula) => {
    const operator = formula.kind === "call" && comparisonOf(formula.name);
    const turned =
      operator && formula.kind === "call" ? call(MIRRORED[operator], formula.operands.toReversed()) : formula;
    return [keyOf(formula), keyOf(turned)].sort()[0] ?? "";
  };
}

/** Whether a conjunct fails wherever the columns that `isNull` picks are null. */
export function rejectsNull(conjunct: ColumnFormula, isNull: (column: UsedColumn) => boolean): boolean {
  const givesNull = (formula: ColumnFormula): boolean => {
    if (formula.kind === "input") return isNull(formula.input);
    if (formula.kind === "cast") return givesNull(formula.operands[0]);
    if (formula.kind !== "call" || ["is null", "case", "coalesce"].includes(formula.name)) return false;
    const { name, operands } = formula;
    if (name === "and" || name === "or") return operands.every(givesNull);
    return (name === "in" || name === "nullif" ? operands.slice(0, 1) : operands).some(givesNull);
  };
  if (conjunct.kind !== "call") return givesNull(conjunct);
  const { name, operands } = conjunct;
  if (name === "and" || name === "or")
    return operands[name === "and" ? "some" : "every"]((part) => rejectsNull(part, isNull));
  const [operand] = operands;
  const isNullTest = name === "not" && operand?.kind === "call" && operand.name === "is null";
  return isNullTest ? operand.operands.some(givesNull) : givesNull(conjunct);
}
