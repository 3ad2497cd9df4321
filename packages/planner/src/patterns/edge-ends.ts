import { type Atom, inputsOf, type Query, variablesOf } from "#hypergraph";
import { columnsIn } from "../problem/scans.js";
import { countedVariables, isGrouped, mindsRepeats } from "../problem/select-list.js";
import type { PatternCatalog } from "./catalog.js";

const ENDS = [0, 1];

/**
 * SQL has a variable only for a column that it mentions, but the loose end of a path is a vertex all the same. This
 * gives both ends of each edge table a variable, unless a filter reads that end.
 */
export function withEdgeEnds(query: Query, catalog: PatternCatalog): Query {
  const { select } = query;
  if (!select || select.overAssignments) return query;
  const taken = new Set(variablesOf(query));
  const atoms = query.atoms.map((atom): Atom => {
    const { names } = catalog.tableOf(atom).shape;
    if (atom.exists || !atom.columns || !names || !readsEdges(atom, query, catalog)) return atom;
    const filtered = [...(atom.filter ? columnsIn(atom.filter) : []), ...(atom.test ? inputsOf(atom.test) : [])];
    const read = [...catalog.positionsOf(atom), ...filtered.map((column) => catalog.positionOf(atom, column))];
    const loose = ENDS.filter((end) => !read.includes(end)).flatMap((end) => names[end] ?? []);
    const terms = loose.map((column) => {
      let name = column;
      for (let copy = 2; taken.has(name); copy++) name = `${column}_${copy}`;
      taken.add(name);
      return { kind: "variable", name } as const;
    });
    return { ...atom, terms: [...atom.terms, ...terms], columns: [...atom.columns, ...loose] };
  });
  const extended = { ...query, atoms };
  const before = countedVariables(query);
  const hadAllFree = mindsRepeats(select) && (!isGrouped(select) || before.every((name) => query.head.includes(name)));
  return hadAllFree ? { ...extended, head: [...new Set([...query.head, ...countedVariables(extended)])] } : extended;
}

/** An edge table is undirected, or else is joined with itself on its first two columns. */
function readsEdges(atom: Atom, { atoms }: Query, catalog: PatternCatalog): boolean {
  const table = catalog.tableOf(atom);
  if (table.isUndirected) return true;
  const [first = [], second = []] = ENDS.map((end) =>
    atoms.flatMap((other) => {
      const term = catalog.tableOf(other) === table ? other.terms[catalog.positionsOf(other).indexOf(end)] : undefined;
      return term?.kind === "variable" ? [term.name] : [];
    }),
  );
  const repeats = (names: readonly string[]) => new Set(names).size < names.length;
  const { width, types } = table.shape;
  const isPairs = width === 2 && types?.[0] === types?.[1];
  return first.some((name) => second.includes(name)) || (isPairs && (repeats(first) || repeats(second)));
}
