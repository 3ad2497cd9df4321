// `FROM r FINAL` gives r an alias in standard SQL. In ClickHouse it merges the rows that replace each other.
import { type Atom, allAtomsOf, InputError, type Query } from "#hypergraph";
import type { Catalog, UserTable } from "./catalog.js";

const isFinal = (atom: Atom) => atom.final === true;

/** The table as the query reads it. */
export async function withFinal(catalog: Catalog, query: Query, table: UserTable): Promise<UserTable> {
  const atoms = allAtomsOf(query);
  if (!catalog.queries.hasFinal || !atoms.some(isFinal)) return table;
  const uses: Atom[] = [];
  for (const atom of atoms) if ((await catalog.find(atom.relation, atom.schema)) === table) uses.push(atom);
  const final = uses.find(isFinal);
  if (!final) return table;
  if (uses.every(isFinal)) return { ...table, sql: `${table.sql} FINAL`, whole: `${table.whole} FINAL` };
  throw new InputError(`${final.relation} is read both with FINAL and without; put FINAL in a view`, final.place);
}
