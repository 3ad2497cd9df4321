import { allAtomsOf, type DerivedTable, folded, InputError, indexOfName, inputsOf, type Query } from "#hypergraph";
import { columnsIn, type Store, type TableShape } from "#planner";
import { declaredTable, type Schema } from "#sql";

/** What a plan may rely on: names and types, and nothing that holds only of the rows at hand. */
export interface TableOutline extends TableShape {
  /** Declared ones, as positions. They only steer estimates. */
  readonly keys: readonly (readonly number[])[];
}

export interface TableSources {
  readonly store?: Pick<Store, "shapeOf" | "hasDefined">;
  readonly schema?: Schema;
  readonly undirected?: readonly string[];
}

/** Outlines each table from the data, else from the schema, else from what the query says of it. */
export class Outlines {
  private readonly known = new Map<string | TableShape, TableOutline>();

  constructor(
    private readonly query: Query,
    private readonly sources: TableSources,
  ) {}

  /** Those of the tables that a database has described so far, and of their columns. */
  get exactNames(): Set<string> {
    return new Set(
      [...this.known.values()].flatMap(({ exactName, names = [] }) => (exactName ? [exactName, ...names] : [])),
    );
  }

  async shapeOf(table: string, qualifier?: string): Promise<TableOutline | undefined> {
    const { store, schema, undirected = [] } = this.sources;
    const derived = this.query.derived?.find(({ name }) => name === table);
    if (derived) return this.outlineOfDerived(derived);
    const stored = await store?.shapeOf(table, qualifier);
    if (store && !stored) return undefined;
    const identity = stored ?? JSON.stringify([folded(table), qualifier]);
    const known = this.known.get(identity);
    if (known) return known;

    const declared = declaredTable(schema, table);
    const isUndirected = stored?.undirected || indexOfName(undirected, table) >= 0;
    const shape = stored?.width === undefined ? this.declared(table) : stored;
    if (isUndirected && shape === undefined)
      throw new InputError(`the first two columns of ${table} are unknown, so it cannot be undirected; give --schema`);
    const { exactName, names, width = 0, types, facts } = shape ?? this.mentioned(table);
    const outline = {
      ...{ exactName, names, width, types, undirected: isUndirected },
      facts: Array.from({ length: width }, (_, at) => {
        const mayBeNumber = (types?.[at] ?? "number") === "number";
        const { numbers = mayBeNumber ? ("finite" as const) : undefined, comparesAs, isLoose } = facts?.[at] ?? {};
        return { numbers, comparesAs, isLoose };
      }),
      keys: (isUndirected ? [] : (declared?.keys ?? [])).map((key) =>
        key.map((name) => indexOfName(names ?? [], name)),
      ),
    };
    this.known.set(identity, outline);
    return outline;
  }

  /** Whether its numbers are exact is not known, since that would only be seen in its rows. */
  private async outlineOfDerived({ name, columns }: DerivedTable): Promise<TableOutline> {
    const { store } = this.sources;
    const types = store?.hasDefined(name) ? (await store.shapeOf(name))?.types : undefined;
    const outline = this.known.get(name) ?? { names: columns, width: columns.length, types, keys: [] };
    this.known.set(name, outline);
    return outline;
  }

  private declared(table: string): TableShape | undefined {
    const columns = declaredTable(this.sources.schema, table)?.columns;
    return (
      columns && {
        names: columns.map(({ name }) => name),
        width: columns.length,
        types: columns.map(({ type }) => type),
      }
    );
  }

  private mentioned(table: string): TableShape {
    const atoms = allAtomsOf(this.query).filter(({ relation }) => folded(relation) === folded(table));
    const [positional] = atoms.filter(({ columns }) => !columns);
    if (positional && atoms.some(({ columns }) => columns))
      throw new InputError(`${table} is read both by position and by name; give --schema`, positional.place);
    if (positional) return { width: positional.terms.length };
    const all = atoms.flatMap(({ columns = [], filter, test }) => [
      ...columns,
      ...(filter ? columnsIn(filter) : []),
      ...(test ? inputsOf(test) : []),
    ]);
    const names = [...new Set(all)];
    return { names, width: names.length };
  }
}
