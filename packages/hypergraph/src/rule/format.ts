import type { Atom, Bound, DegreeConstraint, Query, Term } from "../query/query.js";

/** A name as the rule language reads it. */
export function formatName(name: string): string {
  return /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

function formatTerm(term: Term): string {
  if (term.kind === "unnamed") return "_";
  if (term.kind === "variable") return formatName(term.name);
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

/** The rule alone, without statistics or SQL's filters. */
export function formatRule({ name, head, atoms, comparisons }: Query): string {
  const compared = comparisons.map(
    ({ left, operator, right }) => `${formatTerm(left)} ${operator} ${formatTerm(right)}`,
  );
  return `${formatName(name)}(${head.map(formatName).join(", ")}) :- ${[...atoms.map(formatAtom), ...compared].join(", ")}.`;
}
