import { type Atom, allAtomsOf, type Query } from "#hypergraph";
import type { Store, TableShape } from "../contract/store.js";
import { positionsOfName } from "../problem/scans.js";

/** A table, however the atoms spell its name. */
export interface KnownTable {
  readonly id: number;
  readonly shape: TableShape;
  /** It is declared undirected, or was found to be. */
  isUndirected: boolean;
  /** Pairs of columns that were found to hold no null, and never the same value. */
  readonly differing: Set<string>;
}

const nameOf = ({ relation, schema }: Atom) => JSON.stringify([schema, relation]);

/** The tables that a query reads. Mistakes in their names are left for `bind` to report. */
export class PatternCatalog {
  private readonly tables = new Map<string, KnownTable>();

  static async of(store: Pick<Store, "shapeOf">, query: Query): Promise<PatternCatalog> {
    const catalog = new PatternCatalog();
    const { tables } = catalog;
    for (const atom of allAtomsOf(query)) {
      if (tables.has(nameOf(atom))) continue;
      const shape = (await store.shapeOf(atom.relation, atom.schema)) ?? {};
      const known = [...tables.values()].find((table) => table.shape === shape);
      tables.set(
        nameOf(atom),
        known ?? { id: tables.size, shape, isUndirected: shape.undirected ?? false, differing: new Set() },
      );
    }
    return catalog;
  }

  tableOf(atom: Atom): KnownTable {
    const table = this.tables.get(nameOf(atom));
    if (!table) throw new Error(`${atom.relation} is not in the catalog`);
    return table;
  }

  /** The position of a column of the atom's table, or −1. */
  positionOf(atom: Atom, column: string): number {
    return positionsOfName(this.tableOf(atom).shape.names ?? [], column)[0] ?? -1;
  }

  /** The position of the column that each term reads. */
  positionsOf(atom: Atom): number[] {
    return atom.columns?.map((column) => this.positionOf(atom, column)) ?? atom.terms.map((_, at) => at);
  }

  /** The columns of an atom's variables, in rising order, if it has just two and they are of one type. */
  endsOf(atom: Atom): number[] | undefined {
    const { types } = this.tableOf(atom).shape;
    const ends = this.positionsOf(atom).filter((_, at) => atom.terms[at]?.kind === "variable");
    const [one = -1, other = -1] = ends;
    const isEdge = ends.length === 2 && one >= 0 && other >= 0 && types?.[one] === types?.[other];
    return isEdge ? [Math.min(one, other), Math.max(one, other)] : undefined;
  }

  /** Whether the atom has two variables, which are known to differ in every row. */
  hasNoLoops(atom: Atom): boolean {
    return this.tableOf(atom).differing.has(`${this.endsOf(atom)}`);
  }
}
