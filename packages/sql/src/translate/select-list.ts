import type { Expr, ExprCall, SelectedColumn } from "pgsql-ast-parser";
import type { Syntax } from "../syntax/syntax.js";
import { describe } from "./conditions.js";
import type { Column, Scope } from "./scope.js";

/** One column of the result, before variables have names. */
export type Output =
  | { readonly kind: "value" | "min" | "max"; readonly name: string; readonly column: Column }
  | { readonly kind: "count"; readonly name: string };

export function readSelectList(syntax: Syntax, scope: Scope): Output[] {
  const items = syntax.select.columns ?? syntax.fail("expected the columns to select");
  const outputs = items.flatMap((item) => readItem(syntax, scope, item));
  const plain = outputs.filter((output) => output.kind === "value");
  if (plain.length > 0 && plain.length < outputs.length) {
    syntax.refuse("a plain column beside an aggregate, which needs GROUP BY,", items);
  }
  return outputs;
}

function readItem(syntax: Syntax, scope: Scope, { expr, alias }: SelectedColumn): Output[] {
  const label = alias && syntax.name(alias.name).text;
  if (expr.type === "call") return [readAggregate(syntax, scope, expr, label)];
  if (expr.type !== "ref") syntax.refuse(describe(syntax, expr), expr);
  if (expr.name === "*" && alias) syntax.fail("* cannot have an alias", alias);
  const columns = expr.name === "*" ? scope.star(expr) : [scope.column(expr)];
  return columns.map((column) => ({ kind: "value", name: label ?? column.name, column }));
}

function readAggregate(syntax: Syntax, scope: Scope, call: ExprCall, label: string | undefined): Output {
  const kind = syntax.name(call.function.name).text.toLowerCase();
  const argument = call.args.length === 1 ? call.args[0] : undefined;
  if (kind === "count") {
    if (call.distinct === "distinct") syntax.refuse("COUNT(DISTINCT …) (use SELECT DISTINCT with --count)", call);
    if (!argument || !countsRows(syntax, argument))
      syntax.refuse("COUNT of a column (use COUNT(*) and IS NOT NULL)", call);
    return { kind, name: label ?? "count" };
  }
  if (kind !== "min" && kind !== "max") syntax.refuse(describe(syntax, call), call);
  if (argument?.type !== "ref") syntax.refuse(`${kind.toUpperCase()} of anything but one column`, call);
  const column = scope.column(argument);
  return { kind, name: label ?? `${kind}(${column.name})`, column };
}

function countsRows(syntax: Syntax, argument: Expr): boolean {
  if (argument.type === "ref") return argument.name === "*" && !argument.table;
  return (syntax.literals(argument)?.values[0] ?? null) !== null;
}

export function readLimit(syntax: Syntax): number | undefined {
  const { limit } = syntax.select.limit ?? {};
  if (!limit) return undefined;
  const value = syntax.literals(limit)?.values[0];
  if (typeof value === "bigint" && value > 0) return undefined;
  return typeof value === "number" && Number.isInteger(value) && value >= 0
    ? value
    : syntax.fail("LIMIT takes a whole number", limit);
}
