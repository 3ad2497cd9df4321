import {
  type Atom,
  type DegreeConstraint,
  excerpt,
  type Filter,
  InputError,
  indexOfName,
  listed,
  type Query,
  variablesIn,
} from "#hypergraph";
import { declaredTable, type Schema, type TableSchema } from "./schema.js";

/** The query with a functional dependency for each key whose columns an atom binds. */
export function withKeys(query: Query, schema: Schema): Query {
  const neverNull = variablesNeverNull(query);
  const degrees = [...query.degrees];
  const atoms = query.atoms.map((atom) => {
    const table = declaredTable(schema, atom.relation);
    if (!table) return atom;
    const columns = columnsRead(atom, table);
    const filters: Filter[] = [];
    let keyed = atom;
    for (const key of table.keys) {
      const terms = key.flatMap((name) => atom.terms[columns.indexOf(name)] ?? []);
      if (terms.length < key.length || terms.some((term) => term.kind === "unnamed")) continue;
      const given = variablesIn(terms);
      const variables = variablesIn(atom.terms).filter((name) => !given.includes(name));

      // A UNIQUE column may hold null in many rows, so it is a key only where the query drops those rows.
      const nullable = key.filter((name) => table.columns.some((column) => column.name === name && column.nullable));
      const exposed = variablesIn(nullable.flatMap((name) => atom.terms[columns.indexOf(name)] ?? []));
      if (!exposed.every((name) => neverNull.has(name))) continue;
      if (query.select && !query.select.overAssignments) keyed = { ...atom, hasKey: true };
      if (variables.length === 0) continue;
      filters.push(...nullable.map((column): Filter => ({ kind: "not", filter: { kind: "null", column } })));
      degrees.push(dependency(given, variables, atom));
    }
    if (filters.length === 0) return keyed;
    return { ...keyed, filter: { kind: "and", filters: atom.filter ? [atom.filter, ...filters] : filters } } as const;
  });
  return { ...query, atoms, degrees };
}

function dependency(given: string[], variables: string[], { place }: Atom): DegreeConstraint {
  return { variables, given, bound: { factor: 1, exponent: "0" }, place };
}

/** Null joins nothing and compares with nothing. */
function variablesNeverNull({ atoms, comparisons }: Query): Set<string> {
  const neverNull = new Set(variablesIn(comparisons.flatMap(({ left, right }) => [left, right])));
  const seen = new Set<string>();
  for (const term of atoms.flatMap((atom) => atom.terms)) {
    if (term.kind === "variable" && !term.matchesNull) (seen.has(term.name) ? neverNull : seen).add(term.name);
  }
  return neverNull;
}

/** The declared column that each term reads. */
function columnsRead(atom: Atom, table: TableSchema): string[] {
  const names = table.columns.map((column) => column.name);
  const declared = `the schema gives ${excerpt(table.name)} the columns ${listed(names)}`;
  if (!atom.columns && atom.terms.length !== names.length) {
    const mend = `give ${names.length} terms, with _ for those that do not matter, or name the columns`;
    throw new InputError(`${declared}, but this atom has ${atom.terms.length} terms; ${mend}`, atom.place);
  }
  return (atom.columns ?? names).map((column) => {
    const name = names[indexOfName(names, column)];
    if (name === undefined) throw new InputError(`there is no column ${excerpt(column)}: ${declared}`, atom.place);
    return name;
  });
}
