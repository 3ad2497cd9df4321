import type { Expr, ExprBinary } from "pgsql-ast-parser";
import { excerpt, type Filter, holds, MIRRORED, type Operator, type Value } from "#hypergraph";
import type { Syntax } from "../syntax/syntax.js";
import type { Column, Scope, TableUse } from "./scope.js";

/**
 * A condition with NOT pushed down to its leaves. No NOT stands above a leaf, so one that is unknown, such as `x = NULL`,
 * is as good as false. An `and` of nothing is true, and an `or` of nothing is false.
 */
export type Condition =
  | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] }
  | { readonly kind: "columns"; readonly left: Column; readonly operator: Operator; readonly right: Column }
  | { readonly kind: "filter"; readonly use: TableUse; readonly filter: Filter };

type Operand = { readonly column: Column } | Literal;

interface Literal {
  readonly value: Value;
  /** The text between its quotes, if it has them. */
  readonly quoted?: string;
  /** Every value that equals TRUE, or FALSE. */
  readonly spellings?: readonly Value[];
}

// Files have no Boolean type, and each program writes one in its own way.
const TRUE: Literal = {
  value: "true",
  spellings: ["true", "True", "TRUE", "t", "T", "yes", "Yes", "YES", "y", "Y", 1],
};
const FALSE: Literal = {
  value: "false",
  spellings: ["false", "False", "FALSE", "f", "F", "no", "No", "NO", "n", "N", 0],
};

const OPPOSITE = { "=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

const isOperator = (text: string): text is Operator => Object.hasOwn(OPPOSITE, text);
const constant = (truth: boolean): Condition => ({ kind: truth ? "and" : "or", parts: [] });

/** Turns the expressions of WHERE and ON into conditions. */
export class ConditionReader {
  constructor(
    private readonly syntax: Syntax,
    private readonly scope: Scope,
  ) {}

  read(expression: Expr, negated = false): Condition {
    while (expression.type === "unary" && expression.op === "NOT")
      [expression, negated] = [expression.operand, !negated];
    if (expression.type === "boolean") return constant(expression.value !== negated);
    if (expression.type === "binary") return this.binary(expression, negated);
    if (expression.type === "ternary") {
      const outside = negated !== (expression.op === "NOT BETWEEN");
      const [value, low, high] = [
        this.operand(expression.value),
        this.operand(expression.lo),
        this.operand(expression.hi),
      ];
      const bounds = [compare(value, ">=", low, outside), compare(value, "<=", high, outside)];
      return this.withinOneTable(combine(outside ? "or" : "and", bounds), expression);
    }
    if (expression.type === "unary" && (expression.op === "IS NULL" || expression.op === "IS NOT NULL")) {
      return isNull(this.operand(expression.operand), negated !== (expression.op === "IS NOT NULL"));
    }
    if (expression.type === "unary" && /^IS (?:NOT )?(?:TRUE|FALSE)$/.test(expression.op)) {
      const holdsNot = negated !== expression.op.includes("NOT");
      const operand = this.operand(expression.operand);
      const test = compare(operand, expression.op.endsWith("TRUE") ? "!=" : "=", FALSE, holdsNot);
      return holdsNot ? combine("or", [test, isNull(operand, false)]) : test;
    }
    if (expression.type === "ref") return compare(this.operand(expression), "!=", FALSE, negated);
    if (this.syntax.literals(expression)?.values[0] === null) return constant(false);
    return this.syntax.refuse(describe(this.syntax, expression), expression);
  }

  private binary(expression: ExprBinary, negated: boolean): Condition {
    const { op, left, right } = expression;
    if (op === "AND" || op === "OR") {
      const parts = chain(expression).map((part) => this.read(part, negated));
      const condition = combine((op === "AND") !== negated ? "and" : "or", parts);
      return this.withinOneTable(condition, expression);
    }
    if (isOperator(op)) return compare(this.operand(left), op, this.operand(right), negated);
    if (op === "IN" || op === "NOT IN") return this.among(expression, negated !== (op === "NOT IN"));
    if (op === "LIKE" || op === "NOT LIKE") return this.like(expression, negated !== (op === "NOT LIKE"));
    return this.syntax.refuse(describe(this.syntax, expression), expression);
  }

  private among(expression: ExprBinary, negated: boolean): Condition {
    const operand = this.operand(expression.left);
    const items = expression.right.type === "list" ? expression.right.expressions : [expression.right];
    const candidates = items.flatMap(
      (item): Operand[] => this.syntax.literals(item)?.values.map((value) => ({ value })) ?? [this.operand(item)],
    );
    const values = candidates.flatMap((item) =>
      "value" in item && item.value !== null ? (item.spellings ?? [item.value]) : [],
    );
    const listed = "column" in operand && values.length > 0;
    const others = listed ? candidates.filter((item) => "column" in item || item.value === null) : candidates;

    const parts = others.map((item) => compare(operand, "=", item, negated));
    if (listed) parts.unshift(onColumn(operand.column, { kind: "in", column: operand.column.name, values }, negated));
    return this.withinOneTable(combine(negated ? "and" : "or", parts), expression);
  }

  private like(expression: ExprBinary, negated: boolean): Condition {
    const [operand, pattern] = [this.operand(expression.left), this.syntax.literals(expression.right)];
    if (!("column" in operand && pattern))
      this.syntax.refuse("LIKE of anything but a column and a quoted pattern", expression);
    if (pattern.values[0] === null) return constant(false);
    const filter = { kind: "like", column: operand.column.name, pattern: pattern.text } as const;
    if (!pattern.escape) return onColumn(operand.column, filter, negated);

    if ([...pattern.escape].length > 1) this.syntax.fail("ESCAPE takes one character", expression.right);
    if (pattern.text.replaceAll(pattern.escape.repeat(2), "").endsWith(pattern.escape)) {
      this.syntax.fail("the pattern ends with its escape character; write that twice", expression.right);
    }
    return onColumn(operand.column, { ...filter, escape: pattern.escape }, negated);
  }

  private operand(expression: Expr): Operand {
    if (expression.type === "ref") return { column: this.scope.column(expression) };
    if (expression.type === "boolean") return expression.value ? TRUE : FALSE;
    const literal =
      this.syntax.literals(expression) ?? this.syntax.refuse(describe(this.syntax, expression), expression);
    return { value: literal.values[0] ?? null, quoted: literal.quoted ? literal.text : undefined };
  }

  private withinOneTable(condition: Condition, expression: Expr): Condition {
    if (condition.kind === "or" && usesIn(condition).size > 1) this.syntax.refuse("OR across tables", expression);
    return condition;
  }
}

/** What to call an expression that cannot be translated. */
export function describe(syntax: Syntax, expression: Expr): string {
  if (expression.type === "call")
    return `the function ${excerpt(syntax.name(expression.function.name).text.toUpperCase())}`;
  if (expression.type === "binary" || expression.type === "unary") return `the operator ${expression.op} in this place`;
  if (expression.type === "list") return "a row of several values";
  return syntax.literals(expression) ? "a constant in this place" : "this expression";
}

/** The operands of `a AND b AND c`, without recursion: the chain may be thousands long. */
function chain(expression: ExprBinary): Expr[] {
  const parts: Expr[] = [];
  let rest: Expr = expression;
  for (; rest.type === "binary" && rest.op === expression.op; rest = rest.left) parts.push(rest.right);
  return [rest, ...parts.reverse()];
}

function combine(kind: "and" | "or", conditions: readonly Condition[]): Condition {
  const parts = conditions.flatMap((condition) => (condition.kind === kind ? condition.parts : [condition]));
  const decisive = parts.find((part) => "parts" in part && part.parts.length === 0);
  return decisive ?? (parts.length === 1 && parts[0] ? parts[0] : { kind, parts });
}

function compare(left: Operand, written: Operator, right: Operand, negated: boolean): Condition {
  const operator = negated ? OPPOSITE[written] : written;
  if ("value" in left) {
    return "value" in right
      ? constant(holds(left.value, operator, right.value))
      : compare(right, MIRRORED[operator], left, false);
  }
  if ("column" in right) return { kind: "columns", left: left.column, operator, right: right.column };
  if (right.value === null) return constant(false);
  return onColumn(left.column, comparison(left.column.name, operator, right), false);
}

function comparison(column: string, operator: Operator, { value, quoted, spellings }: Literal): Filter {
  const cell = (operator: Operator, value: Value): Filter => ({ kind: "compare", column, operator, value });
  if (operator === "=" || operator === "!=") {
    if (!spellings) return cell(operator, value);
    const among: Filter = { kind: "in", column, values: spellings };
    return operator === "=" ? among : { kind: "not", filter: among };
  }
  if (quoted === undefined || typeof value === "string") return cell(operator, value);
  // In `day < '2021'`, text must meet the text and a number the number. Every number is less than ''.
  const asNumber: Filter = { kind: "and", filters: [cell("<", ""), cell(operator, value)] };
  // No text value is spelled as a number, so the bound is the very next text.
  const bound = cell(operator.startsWith("<") ? "<" : ">=", `${quoted}\x01`);
  const asText: Filter = { kind: "and", filters: [cell(">=", ""), bound] };
  return { kind: "or", filters: [asNumber, asText] };
}

function isNull(operand: Operand, negated: boolean): Condition {
  if ("value" in operand) return constant((operand.value === null) !== negated);
  return onColumn(operand.column, { kind: "null", column: operand.column.name }, negated);
}

function onColumn({ use }: Column, filter: Filter, negated: boolean): Condition {
  return { kind: "filter", use, filter: negated ? { kind: "not", filter } : filter };
}

export function usesIn(condition: Condition): Set<TableUse> {
  if (condition.kind === "filter") return new Set([condition.use]);
  if (condition.kind === "columns") return new Set([condition.left.use, condition.right.use]);
  return new Set(condition.parts.flatMap((part) => [...usesIn(part)]));
}

/** A condition on one table, as a filter of its rows. */
export function filterOf(condition: Condition): Filter {
  if (condition.kind === "filter") return condition.filter;
  if (condition.kind !== "columns") return { kind: condition.kind, filters: condition.parts.map(filterOf) };
  const { left, operator, right } = condition;
  return { kind: "compareColumns", column: left.name, operator, other: right.name };
}
