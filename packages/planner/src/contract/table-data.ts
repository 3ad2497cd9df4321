import { InputError } from "#hypergraph";
import { Table } from "./table.js";

/** As much of an Apache Arrow table as is read. */
interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChildAt(position: number): { get(row: number): unknown } | null;
}

/** As much of a graphology graph as is read. */
interface EdgeSource {
  edgeEntries(): Iterable<{ readonly source: string; readonly target: string; readonly undirected: boolean }>;
}

/**
 * A relation's data: rows as arrays, objects or single values; an object of columns; an Arrow-style table;
 * or a graphology graph, whose edges become the columns `source` and `target`, undirected ones both ways.
 */
export type TableData =
  Table | ArrowTable | EdgeSource | Iterable<unknown> | Readonly<Record<string, ArrayLike<unknown>>>;

/** `names` renames the columns, by position. */
export function tableOf(relation: string, data: TableData, names?: readonly string[]): Table {
  try {
    const table = convert(data);
    if (!names) return table;
    return new Table(table.columns.length === 0 ? names.map(() => []) : table.columns, names);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`cannot add ${relation}: ${error.message}`) : error;
  }
}

function convert(data: TableData): Table {
  if (data instanceof Table) return data;
  if (!isRecord(data) && !Array.isArray(data)) {
    throw new InputError("give rows, an object of columns, an Arrow-style table or a graphology graph");
  }
  if (hasMethod<EdgeSource>(data, "edgeEntries")) return tableOfGraph(data);
  if (hasMethod<ArrowTable>(data, "getChildAt")) {
    const names = data.schema.fields.map(({ name }) => name);
    const columns = names.map((_, position) => data.getChildAt(position));
    return new Table(
      columns.map((column) => Array.from({ length: data.numRows }, (_, row) => column?.get(row))),
      names,
    );
  }
  if (hasMethod<Iterable<unknown>>(data, Symbol.iterator)) return tableOfRows(Array.isArray(data) ? data : [...data]);
  const [name] = Object.entries(data).find(([, column]) => !isList(column)) ?? [];
  if (name !== undefined)
    throw new InputError(`its column ${name} is no array; for one row, put the object in an array`);
  return new Table(Object.values(data), Object.keys(data));
}

function tableOfGraph(graph: EdgeSource): Table {
  const [sources, targets]: [string[], string[]] = [[], []];
  for (const { source, target, undirected } of graph.edgeEntries()) {
    const both = undirected && source !== target;
    sources.push(source, ...(both ? [target] : []));
    targets.push(target, ...(both ? [source] : []));
  }
  return new Table([sources, targets], ["source", "target"]);
}

function tableOfRows(rows: readonly unknown[]): Table {
  const [first] = rows;
  if (rows.length === 0) return new Table([]);
  if (isList(first)) {
    const isLikeFirst = (row: unknown): row is ArrayLike<unknown> => isList(row) && row.length === first.length;
    const lists = requireAll(rows, isLikeFirst, `an array of ${first.length} cells`);
    if (first.length === 0) throw new InputError("its rows have no cells");
    return new Table(Array.from(first, (_, position) => lists.map((row) => row[position])));
  }
  if (!isRecord(first)) return new Table([rows]);
  const records = requireAll(rows, isRecord, "an object");
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  const columns = [...names].map((name) =>
    records.map((record) => (Object.hasOwn(record, name) ? record[name] : null)),
  );
  return new Table(columns, [...names]);
}

function requireAll<Row>(rows: readonly unknown[], fits: (row: unknown) => row is Row, wanted: string): readonly Row[] {
  const misfit = rows.findIndex((row) => !fits(row));
  if (misfit >= 0) throw new InputError(`row ${misfit + 1} is not ${wanted}, as the first is`);
  return rows as readonly Row[];
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function hasMethod<Owner extends object>(value: object, method: keyof Owner): value is Owner {
  return typeof Reflect.get(value, method) === "function";
}
