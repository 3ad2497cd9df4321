// What can be told of an expression before any row is read. A rewrite that moves one asks here whether it may.

import { type Expression, MIRRORED } from "#hypergraph";
import type { ColumnFacts, VariableTypes } from "../contract/store.js";

/** An expression over variables, by their numbers. */
export type Formula = Expression<number>;

/** What is known of each variable, by its number. */
export interface Knowledge {
  readonly types: VariableTypes;
  readonly facts: readonly (ColumnFacts | undefined)[];
  /** As in `Store`. */
  readonly hasTotalArithmetic: boolean;
}

const KEEPS_NUMBERS = ["+", "-", "*", "case", "coalesce", "abs"];
const DATE_PARTS = ["year", "month", "day"];

/** The operands that can become an expression's value, which those of CASE's conditions cannot. */
const resultsOf = ({ name, operands }: Formula & { kind: "call" }) =>
  operands.filter((_, at) => name !== "case" || at % 2 === 1 || at === operands.length - 1);

/** `exact` numbers are integers and decimals, and `finite` ones may be floats. Undefined if it may be anything else. */
export function kindOfNumbers(formula: Formula, known: Knowledge): ColumnFacts["numbers"] {
  if (formula.kind === "input") return known.facts[formula.input]?.numbers;
  if (formula.kind === "constant") return numbersOfConstant(formula.value);
  if (formula.kind !== "call") return undefined;
  if (formula.name === "length" || DATE_PARTS.includes(formula.name)) return "exact";
  if (!KEEPS_NUMBERS.includes(formula.name)) return undefined;
  const kinds = resultsOf(formula).map((operand) => kindOfNumbers(operand, known));
  return kinds.includes(undefined) ? undefined : kinds.includes("finite") ? "finite" : "exact";
}

function numbersOfConstant(value: unknown): ColumnFacts["numbers"] {
  if (value === null || typeof value === "bigint") return "exact";
  if (typeof value !== "number" || !Number.isFinite(value)) return undefined;
  return Number.isInteger(value) || Number(value.toPrecision(15)) === value ? "exact" : "finite";
}

/** Whether an expression that works on one row works on all, so that computing it for a needless row does no harm. */
export function isTotal(formula: Formula, known: Knowledge): boolean {
  if (formula.kind === "aggregate") return false;
  if (formula.kind === "input" || isFixed(formula)) return true;
  if (formula.kind !== "call" || !formula.operands.every((operand) => isTotal(operand, known))) return false;
  const { name, operands } = formula;
  const varying = (some: readonly Formula[]) =>
    some.filter((part) => !isFixed(part)).map((part) => typeOf(part, known));
  const areAll = (type: string, some = operands) => varying(some).every((other) => other === type);
  const areAlike = (some: readonly Formula[]) =>
    varying(some).every((type, _, all) => type !== undefined && type === all[0]) &&
    // Beside a constant of another type, text is cast.
    (!varying(some).includes("text") || some.every((part) => !isFixed(part) || typeOf(part, known) === "text"));

  if (name === "is null") return true;
  if (name in MIRRORED || name === "in" || name === "nullif" || name === "coalesce") return areAlike(operands);
  if (name === "and" || name === "or" || name === "not") return areAll("boolean");
  if (name === "case") {
    const results = resultsOf(formula);
    return (
      areAlike(results) &&
      areAll(
        "boolean",
        operands.filter((operand) => !results.includes(operand)),
      )
    );
  }
  if (["lower", "upper", "length", "||"].includes(name)) return areAll("text");
  if (name === "like") return areAll("text") && operands.slice(1).every(isFixed);
  if (DATE_PARTS.includes(name) || name === "extract" || name === "date_trunc")
    return areAll("date") || areAll("timestamp");
  const isArithmetic = ["+", "-", "*", "/", "%", "abs", "floor", "ceil"].includes(name);
  return (
    known.hasTotalArithmetic &&
    (isArithmetic || (name === "round" && operands.slice(1).every(isFixed))) &&
    areAll("number") &&
    operands.every((operand) => typeOf(operand, known) === "number")
  );
}

const isFixed = (formula: Formula): boolean =>
  formula.kind === "constant" ||
  (formula.kind !== "input" && formula.kind !== "aggregate" && formula.operands.every(isFixed));

/** Of an expression that is total. */
function typeOf(formula: Formula, known: Knowledge): string | undefined {
  if (formula.kind === "input") return known.types[formula.input];
  if (formula.kind === "constant")
    return typeof formula.value === "string" || formula.value === null ? "text" : "number";
  if (formula.kind !== "call") return undefined;
  const { name } = formula;
  if (name in MIRRORED || ["and", "or", "not", "is null", "in", "like"].includes(name)) return "boolean";
  if (["lower", "upper", "||", "substring"].includes(name)) return "text";
  if (name === "date_trunc") return "timestamp";
  if (name !== "case" && name !== "coalesce" && name !== "nullif") return "number";
  const results = resultsOf(formula).filter((part) => part.kind !== "constant" || part.value !== null);
  return typeOf(results.find((part) => !isFixed(part)) ?? results[0] ?? formula.operands[0] ?? formula, known);
}
