import { excerpt, folded, type Value } from "#hypergraph";
import { guessHeader } from "../delimited/guess-header.js";
import { TableBuilder } from "../reading/builder.js";
import type { ColumnBuilder } from "../reading/column-builder.js";
import type { Reading } from "../reading/reading.js";
import type { TextPiece } from "../text/text.js";
import { EXACT, type JsonRecord, JsonRecords } from "./json-records.js";
import { isObject, unwrapped } from "./json-shapes.js";

const LINE_EXTENSIONS = ["jsonl", "ndjson"];
/** Enough rows to tell a header, and to tell a lone object from the first of many. */
const HELD_BACK = 50;

export function isJson(start: string, { extension }: Reading): boolean {
  if (extension === "json" || LINE_EXTENSIONS.includes(extension)) return true;
  return !["csv", "tsv"].includes(extension) && /^\s*(?:\{\s*["}]|\[\s*[-[{"\d\]])/.test(start);
}

/** Reads objects, arrays or single values as rows: in one array, one a line, or inside one object. */
export async function readJson(
  text: string,
  pieces: AsyncIterable<TextPiece>,
  reading: Reading,
): Promise<TableBuilder> {
  const start = text.slice(text.search(/^[ \t]*[^\s#/]/m));
  const arraysByLine = /^\s*\[[^\n]*\][ \t\r,]*\n\s*[[#/]/.test(start) && !/^\s*\[\s*[[{]/.test(start);
  const oneArrayRow = LINE_EXTENSIONS.includes(reading.extension) && !/^\s*\[\s*[[{\]]/.test(start);
  const hasOuterArray = /^\s*\[/.test(start) && !arraysByLine && !oneArrayRow;

  const rows = new JsonRows(reading);
  const held: JsonRecord[] = [];
  const records = new JsonRecords(hasOuterArray, reading, (record) => {
    if (held.length === HELD_BACK) rows.add(record);
    else if (held.push(record) === HELD_BACK) rows.begin(held);
  });
  for await (const piece of pieces) {
    records.take(piece);
    rows.table.checkSize();
  }
  const mayBeWrapped = !hasOuterArray && !LINE_EXTENSIONS.includes(reading.extension);
  if (held.length < HELD_BACK) rows.begin(mayBeWrapped ? unwrapped(held, reading) : held);
  rows.table.header = rows.names;
  return rows.table;
}

/** Gathers records into columns. Objects may differ in their keys, and in the order of them. */
class JsonRows {
  readonly table: TableBuilder;
  names?: string[];
  private keyed?: boolean;
  private rowCount = 0;
  private readonly columnOfKey = new Map<string, ColumnBuilder>();

  constructor(private readonly reading: Reading) {
    this.table = new TableBuilder(reading);
    this.table.rules = { origin: "json" };
  }

  /** Adds the first records, of which the very first may be a header. */
  begin(records: readonly JsonRecord[]): void {
    const [first, ...below] = records
      .slice(0, HELD_BACK)
      .map(({ value }) => (Array.isArray(value) ? value.map((cell) => String(valueOfJson(cell) ?? "")) : []));
    const hasHeader = first?.length && guessHeader(first, below, records[0]?.line ?? 1, false, this.reading);
    if (hasHeader) {
      this.names = first;
      this.keyed = false;
      for (const _ of first) this.table.addColumn();
    }
    for (const record of records.slice(hasHeader ? 1 : 0)) this.add(record);
  }

  add({ value, text, line }: JsonRecord): void {
    this.keyed ??= isObject(value);
    if (this.keyed !== isObject(value))
      throw this.reading.error("the rows must all be objects, or all be arrays", line);
    this.table.nextRowIsOn(line);
    if (isObject(value)) this.addObject(value, text, line);
    else this.addArray(Array.isArray(value) ? value : [value], line);
    this.rowCount++;
  }

  private addArray(cells: unknown[], line: number): void {
    const { columns } = this.table;
    if (this.rowCount === 0 && !this.names) for (const _ of cells) this.table.addColumn();
    if (cells.length !== columns.length) {
      throw this.reading.error(`this row has ${cells.length} cells, but the table has ${columns.length}`, line);
    }
    for (const [at, column] of columns.entries()) column.push(valueOfJson(cells[at]));
  }

  private addObject(object: Record<string, unknown>, text: string, line: number): void {
    const keys = Object.keys(object);
    // JavaScript lists keys such as "2020" first, wherever they stood.
    if (this.rowCount === 0 && /^\d+$/.test(keys[0] ?? "")) {
      const offsets = new Map(keys.map((key) => [key, text.indexOf(`${JSON.stringify(key)}:`)]));
      keys.sort((left, right) => (offsets.get(left) ?? 0) - (offsets.get(right) ?? 0));
    }
    for (const key of keys) {
      const column = this.columnOfKey.get(key) ?? this.columnForNewKey(key);
      if (column.length > this.rowCount)
        throw this.reading.error(`the key "${excerpt(key)}" stands twice, in different letter case`, line);
      column.push(valueOfJson(object[key]));
    }
    for (const column of this.table.columns) if (column.length === this.rowCount) column.pushNull();
  }

  private columnForNewKey(key: string): ColumnBuilder {
    this.names ??= [];
    let column = this.columnOfKey.get(folded(key));
    if (!column) {
      column = this.table.addColumn(this.rowCount);
      this.names.push(key);
    }
    this.columnOfKey.set(key, column).set(folded(key), column);
    return column;
  }
}

const EXACT_IN_TEXT = /"\\u0000number:([^"]*)"/g;

/** A nested array or object is its JSON text. */
function valueOfJson(cell: unknown): Value {
  if (typeof cell === "string") return cell.startsWith(EXACT) ? cell.slice(EXACT.length) : cell;
  if (typeof cell === "number" || cell === null || cell === undefined) return cell ?? null;
  return JSON.stringify(cell).replace(EXACT_IN_TEXT, "$1");
}
