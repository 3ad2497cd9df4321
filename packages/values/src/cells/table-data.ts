import { InputError } from "#hypergraph";
import { type ArrowTable, arrowColumns } from "./arrow.js";
import type { ColumnRules, TypedColumn, TypeOptions } from "./column.js";
import { Table, TypedTable } from "./table.js";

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

/** How to read a relation's data. */
export interface TableOptions extends TypeOptions {
  /** Names for the columns, by position. */
  readonly columns?: readonly string[];
  /** Also hold each pair of the first two columns reversed. */
  readonly undirected?: boolean;
}

/** Data of any shape, as columns. */
export interface GivenTable {
  readonly columns: readonly (TypedColumn | ArrayLike<unknown>)[];
  readonly names?: readonly string[];
  /** The types that the data itself declares. */
  readonly declared?: readonly Pick<ColumnRules, "type" | "exact">[];
}

/** `names` renames the columns, by position. */
export function givenTable(data: TableData, names?: readonly string[]): GivenTable {
  const table = convert(data);
  if (!names) return table;
  const columns = table.columns.length === 0 ? names.map(() => []) : table.columns;
  if (names.length === columns.length) return { ...table, columns, names };
  throw new InputError(`${names.length} column names were given for ${columns.length} columns`);
}

function convert(data: TableData): GivenTable {
  if (data instanceof TypedTable) return { columns: data.contents(), names: data.names };
  if (data instanceof Table) return data;
  if (!isRecord(data) && !Array.isArray(data)) {
    throw new InputError("give rows, an object of columns, an Arrow-style table or a graphology graph");
  }
  if (hasMethod<EdgeSource>(data, "edgeEntries")) return tableOfGraph(data);
  if (hasMethod<ArrowTable>(data, "getChildAt")) {
    const fields = arrowColumns(data);
    const names = data.schema.fields.map(({ name }) => name);
    return { columns: fields.map(({ cells }) => cells), names, declared: fields };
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
