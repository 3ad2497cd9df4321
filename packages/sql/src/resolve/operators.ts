import type { A_Expr, BooleanTest, CaseExpr, Node } from "@pgsql/types";
import type { FunctionName, Operator } from "#hypergraph";
import { allOf, itemsOf, wordsOf } from "../syntax/tree.js";
import { type ColumnFormula, call, constant, isNull, not } from "./selection.js";

/** Reads an operand. */
export type Read = (node: Node | undefined) => ColumnFormula;

const COMPARISONS: readonly Operator[] = ["=", "!=", "<", "<=", ">", ">="];
const OPERATORS: readonly FunctionName[] = [...COMPARISONS, "+", "-", "*", "/", "%", "||"];

export const OPPOSITE: Record<Operator, Operator> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** The comparison is true or unknown. */
export const mayHold = (operator: Operator, sides: readonly ColumnFormula[]): ColumnFormula =>
  call("or", [call(operator, sides), ...sides.map(isNull)]);

/** An operator's name. The grammar spells `!=` as `<>`. */
export const symbolOf = (name: Node[] | undefined): string => wordsOf(name).join(".").replace(/^<>$/, "!=");

export const comparisonOf = (symbol: string) => COMPARISONS.find((known) => known === symbol);

const fieldsOf = (node: Node | undefined): Node[] => allOf("RowExpr", [node])[0]?.args ?? [];
const equal = (sides: ColumnFormula[]) => call("=", sides);

function notDistinct(sides: ColumnFormula[]): ColumnFormula {
  return call("or", [
    call("and", [...sides.map((side) => not(isNull(side))), equal(sides)]),
    call("and", sides.map(isNull)),
  ]);
}

/** Says each operator in the few that expressions have. Undefined for one that they cannot say. */
export function readOperator({ kind, name, lexpr, rexpr }: A_Expr, read: Read): ColumnFormula | undefined {
  const symbol = symbolOf(name);
  const negatedIf = (isNegated: boolean, formula: ColumnFormula) => (isNegated ? not(formula) : formula);
  const others = kind === "AEXPR_IN" ? itemsOf(rexpr) : [rexpr];
  const [row, rows] = [fieldsOf(lexpr), others.map(fieldsOf)];
  if (row.length > 0 && ["=", "!="].includes(symbol) && rows.every(({ length }) => length === row.length)) {
    const isNullSafe = kind === "AEXPR_DISTINCT" || kind === "AEXPR_NOT_DISTINCT";
    const equals = (field: Node, other?: Node) => (isNullSafe ? notDistinct : equal)([read(field), read(other)]);
    const matches = rows.map((other) =>
      call(
        "and",
        row.map((field, at) => equals(field, other[at])),
      ),
    );
    if (kind !== "AEXPR_NULLIF")
      return negatedIf(
        symbol === "!=" || kind === "AEXPR_DISTINCT",
        matches.reduce((some, match) => call("or", [some, match])),
      );
  }
  switch (kind) {
    case "AEXPR_OP": {
      const operator = OPERATORS.find((known) => known === symbol);
      if (lexpr) return operator && call(operator, [read(lexpr), read(rexpr)]);
      return symbol === "+" ? read(rexpr) : symbol === "-" ? call("-", [read(rexpr)]) : undefined;
    }
    case "AEXPR_IN":
      return negatedIf(symbol === "!=", call("in", [lexpr, ...itemsOf(rexpr)].map(read)));
    case "AEXPR_LIKE":
    case "AEXPR_ILIKE": {
      const escaped = allOf("FuncCall", [rexpr]).find(({ funcname }) => wordsOf(funcname).at(-1) === "like_escape");
      if (escaped && kind === "AEXPR_ILIKE") return undefined;
      const operands = [lexpr, ...(escaped?.args ?? [rexpr])].map(read);
      const lowered = kind === "AEXPR_ILIKE" ? operands.map((operand) => call("lower", [operand])) : operands;
      return negatedIf(symbol.startsWith("!"), call("like", lowered));
    }
    case "AEXPR_BETWEEN":
    case "AEXPR_NOT_BETWEEN":
    case "AEXPR_BETWEEN_SYM":
    case "AEXPR_NOT_BETWEEN_SYM": {
      const [value, low, high] = [read(lexpr), read(itemsOf(rexpr)[0]), read(itemsOf(rexpr)[1])];
      const within = (from: ColumnFormula, to: ColumnFormula) =>
        call("and", [call(">=", [value, from]), call("<=", [value, to])]);
      const isWithin = kind.endsWith("SYM") ? call("or", [within(low, high), within(high, low)]) : within(low, high);
      return negatedIf(kind.includes("NOT"), isWithin);
    }
    case "AEXPR_DISTINCT":
    case "AEXPR_NOT_DISTINCT":
      return negatedIf(kind === "AEXPR_DISTINCT", notDistinct([read(lexpr), read(rexpr)]));
    case "AEXPR_NULLIF":
      return call("nullif", [read(lexpr), read(rexpr)]);
    default:
      return undefined;
  }
}

/** What is wrong with the ESCAPE of a LIKE or NOT LIKE, if anything. */
export function faultOfEscape(formula: ColumnFormula): string | undefined {
  if (formula.kind !== "call") return undefined;
  if (formula.name === "not") return formula.operands.map(faultOfEscape)[0];
  const [, pattern = "", mark = ""] = formula.operands.map((operand) =>
    String((operand.kind === "constant" && operand.value) || ""),
  );
  if ([...mark].length > 1) return "ESCAPE takes one character";
  const isDangling = mark !== "" && pattern.replaceAll(mark.repeat(2), "").endsWith(mark);
  return isDangling ? "the pattern ends with its escape character; write that twice" : undefined;
}

export function describeOperator({ kind, name }: A_Expr): string {
  if (kind === "AEXPR_SIMILAR") return "SIMILAR TO";
  if (kind === "AEXPR_ILIKE") return "ILIKE with ESCAPE";
  return kind === "AEXPR_OP" ? `the operator ${symbolOf(name)}` : "ANY or ALL of an array";
}

export function readBooleanTest({ arg, booltesttype = "IS_TRUE" }: BooleanTest, read: Read): ColumnFormula {
  const operand = read(arg);
  const holds = booltesttype.endsWith("UNKNOWN")
    ? isNull(operand)
    : call("and", [booltesttype.endsWith("TRUE") ? operand : not(operand), not(isNull(operand))]);
  return booltesttype.includes("_NOT_") ? not(holds) : holds;
}

export function readCase({ arg, args, defresult }: CaseExpr, read: Read): ColumnFormula {
  const subject = arg && read(arg);
  const branches = allOf("CaseWhen", args).flatMap(({ expr, result }) => [
    subject ? call("=", [subject, read(expr)]) : read(expr),
    read(result),
  ]);
  return call("case", [...branches, defresult ? read(defresult) : constant(null)]);
}
