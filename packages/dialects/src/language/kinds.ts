// What an expression holds, as far as its SQL depends on that. The exact type is the engine's to tell.
import type { FunctionName } from "#hypergraph";
import { isLiteral, isNumber, isTime } from "./columns.js";
import type { Column, Field } from "./dialect.js";

type Kind = Column["kind"];

const CASTS: readonly (readonly [RegExp, Kind])[] = [
  [/^(?:(?:tiny|small|big|huge)?int(?:eger|\d)?)$/, "integer"],
  [/^(?:numeric|decimal)/, "decimal"],
  [/^(?:real|double|float)/, "float"],
  [/^(?:text|varchar|char|bpchar)/, "text"],
  [/^date$/, "date"],
  [/^timestamp/, "timestamp"],
  [/^bool/, "boolean"],
];

export function kindOfCast(type: string): Kind {
  return CASTS.find(([pattern]) => pattern.test(type.toLowerCase()))?.[1] ?? "other";
}

/** For a call that gives no truth value. The operands of CASE are its results. */
export function kindOfCall(name: FunctionName, operands: readonly Field[]): Kind {
  if (["||", "lower", "upper", "substring"].includes(name)) return "text";
  if (name === "length") return "integer";
  if (["year", "month", "day", "extract", "seconds"].includes(name)) return "other";
  if (name === "date_trunc") return "timestamp";
  const typed = operands.filter((operand) => !isLiteral(operand));
  const has = (kind: Kind) => typed.some((operand) => operand.kind === kind);
  const [first] = typed;
  if (!first) return operands.some((operand) => isLiteral(operand) && operand.text !== null) ? "text" : "other";
  if (has("float")) return typed.every((operand) => isNumber(operand)) ? "float" : "other";
  if (typed.every(isNumber)) {
    if (has("decimal")) return "decimal";
    return ["round", "floor", "ceil"].includes(name) ? "other" : "integer";
  }
  if (!["case", "coalesce", "nullif"].includes(name)) return "other";
  if (typed.every(({ kind }) => kind === first.kind)) return first.kind;
  return typed.every(isTime) ? "timestamp" : "other";
}
