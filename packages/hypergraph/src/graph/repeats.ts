import { partsOf } from "../query/expression.js";
import { expressionOf, type Query, variablesIn, variablesOf } from "../query/query.js";

/**
 * SQL counts each repeat of a row, so a bound on its rows needs a variable that tells them apart, in each atom that has
 * no key. Undefined for a query whose repeats do not count, or that was measured, which has found them already.
 */
export function withRowVariables(query: Query): Query | undefined {
  const { select, atoms, head, N } = query;
  if (!select || select.overAssignments || select.groupBy?.length || N !== undefined) return undefined;
  const computed = [...select.columns.map(expressionOf), ...(select.having ? [select.having] : [])];
  const aggregates = computed.flatMap(partsOf).filter((part) => part.kind === "aggregate");
  const adds = aggregates.some(({ name, distinct }) => !distinct && name !== "min" && name !== "max");
  const counted = atoms.filter(({ exists }) => !exists);
  const isFull = counted.every(({ terms }) => variablesIn(terms).every((name) => head.includes(name)));
  if (!(aggregates.length > 0 ? adds : !select.distinct) || !isFull || counted.every(({ hasKey }) => hasKey))
    return undefined;

  const taken = new Set(variablesOf(query));
  const rows: string[] = [];
  const numbered = atoms.map((atom, at) => {
    if (atom.exists || atom.hasKey) return atom;
    let name = `row_${at + 1}`;
    while (taken.has(name)) name += "_";
    rows.push(name);
    return {
      ...atom,
      terms: [...atom.terms, { kind: "variable", name } as const],
      columns: atom.columns?.concat(name),
    };
  });
  return { ...query, atoms: numbered, head: [...head, ...rows] };
}
