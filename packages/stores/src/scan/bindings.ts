import { expressionOfFilter } from "#dialects";
import { type Atom, type Query, withInputs } from "#hypergraph";
import { positionsOfName } from "#planner";
import type { UserField, UserTable } from "./catalog.js";
import { Usage } from "./usage.js";

/** A column of the user's that an atom binds to a variable. */
export interface Binding {
  readonly variable: string;
  /** The table and the column, for a message. */
  readonly label: string;
  readonly atom: Atom;
  readonly table: UserTable;
  readonly field: UserField;
  /** The numbers of the equalities that it stands in, if three columns or more are joined. */
  readonly equalities: readonly number[];
}

/** The query's own body, or that of a negation in it. */
export interface BoundBody {
  readonly usage: Usage;
  readonly bindings: readonly Binding[];
  /** Those of the bodies around it, for the variables that it shares with them. */
  readonly outer: readonly Binding[];
}

export type TableFinder = (name: string, schema?: string) => Promise<UserTable | undefined>;

export async function bodiesOf(
  query: Query,
  isListed: boolean,
  find: TableFinder,
  around: readonly Binding[] = [],
): Promise<BoundBody[]> {
  const bindings: Binding[] = [];
  for (const atom of query.atoms) {
    const table = await find(atom.relation, atom.schema);
    for (const [at, term] of atom.terms.entries()) {
      const position = atom.columns && table ? positionOf(table, atom.columns[at] ?? "") : at;
      const field = table?.fields[position];
      if (table && field && term.kind === "variable") {
        const equalities = atom.equated?.[at] ?? [];
        bindings.push({
          variable: term.name,
          label: `${atom.relation}.${table.names[position]}`,
          atom,
          table,
          field,
          equalities,
        });
      }
    }
  }
  const outer = around.filter(({ variable }) => query.head.includes(variable));
  const bodies: BoundBody[] = [{ usage: new Usage(query, isListed), bindings, outer }];
  for (const { query: inner } of query.negations ?? [])
    bodies.push(...(await bodiesOf(inner, isListed, find, bindings)));
  return bodies;
}

/** What the atom asks of each row, by the columns' positions. */
export function testsOf({ atom: { filter, test }, table }: Binding) {
  const tests = [...(filter ? [expressionOfFilter(filter)] : []), ...(test ? [test] : [])];
  return tests.map((each) => withInputs(each, (name) => positionOf(table, name)));
}

const positionOf = (table: UserTable, name: string) => positionsOfName(table.names, name)[0] ?? -1;
