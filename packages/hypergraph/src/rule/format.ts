import type { Expression } from "../query/expression.js";
import {
  type Atom,
  type Bound,
  type DegreeConstraint,
  expressionOf,
  type NormConstraint,
  type Query,
  type Term,
} from "../query/query.js";

/** A name as the rule language reads it. */
export function formatName(name: string): string {
  return /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

function formatTerm(term: Term): string {
  if (term.kind === "unnamed") return "_";
  if (term.kind === "variable") return formatName(term.name);
  if (term.parameter !== undefined) return `$${term.parameter}`;
  return typeof term.value === "string" ? `"${term.value.replaceAll('"', '""')}"` : String(term.value);
}

export function formatAtom({ relation, terms, columns }: Atom): string {
  const label = (index: number) => (columns ? `${formatName(columns[index] ?? "")}: ` : "");
  return `${formatName(relation)}(${terms.map((term, index) => label(index) + formatTerm(term)).join(", ")})`;
}

export function formatBound({ factor, exponent }: Bound): string {
  if (!Number.isFinite(factor)) return "inf";
  if (exponent === "0") return String(factor);
  return `${factor === 1 ? "" : `${factor} * `}${exponent === "1" ? "N" : `N^(${exponent})`}`;
}

export function formatDegree({ variables, given, bound }: DegreeConstraint): string {
  const [these, those] = [variables, given].map((names) => names.map(formatName).join(", "));
  if (!those) return `deg(${these}) <= ${formatBound(bound)}`;
  return formatBound(bound) === "1" ? `${those} -> ${these}` : `deg(${these} | ${those}) <= ${formatBound(bound)}`;
}

export function formatNorm({ p, variables, given, bound }: NormConstraint): string {
  const [these, those] = [variables, given].map((names) => names.map(formatName).join(", "));
  return `norm(${p}, ${these}${those ? ` | ${those}` : ""}) <= ${formatBound(bound)}`;
}

/** An expression for people to read. Of these, a rule can only state variables and aggregates of one. */
export function formatExpression(expression: Expression): string {
  if (expression.kind === "input") return formatName(expression.input);
  if (expression.kind === "constant") return formatTerm(expression);
  const operands = expression.operands.map(formatExpression);
  if (expression.kind === "cast") return `cast(${operands[0]} as ${expression.type})`;
  const { name } = expression;
  if (expression.kind === "aggregate") return `${name}(${expression.distinct ? "distinct " : ""}${operands[0] ?? "*"})`;
  if (name === "is null") return `(${operands[0]} is null)`;
  const isInfix = operands.length > 1 && /^(?:\W+|and|or)$/.test(name);
  return isInfix ? `(${operands.join(` ${name} `)})` : `${name}(${operands.join(", ")})`;
}

/** The rule alone, without statistics, or the filters and the select list of SQL. */
export function formatRule(query: Query): string {
  const { name, head, select } = query;
  const columns = select?.overAssignments
    ? select.columns.map((column) => formatExpression(expressionOf(column)))
    : head.map(formatName);
  return `${formatName(name)}(${columns.join(", ")}) :- ${bodyOf(query).join(", ")}.`;
}

function bodyOf({ atoms, comparisons, predicates = [], negations = [] }: Query): string[] {
  return [
    ...atoms.map(formatAtom),
    ...negations
      .map(({ query }) => bodyOf(query))
      .map((body) => `not ${body.length > 1 ? `(${body.join(", ")})` : body[0]}`),
    ...comparisons.map(({ left, operator, right }) => `${formatTerm(left)} ${operator} ${formatTerm(right)}`),
    ...predicates.map(formatExpression),
  ];
}
