import { folded, keyOfData, listed, uniqueNames } from "#hypergraph";
import { TableBuilder } from "./builder.js";
import { ColumnBuilder } from "./column-builder.js";
import type { ReadRequest } from "./options.js";
import type { Reading } from "./reading.js";

const MISSING_KEY = ["__HIVE_DEFAULT_PARTITION__", "NULL", ""];

/** Gathers the cells of several files into one table. Columns match by name, or by position where there are no names. */
export class TableUnion {
  private readonly table: TableBuilder;
  private readonly keyColumns = new Map<string, ColumnBuilder>();
  private names?: string[];
  private first?: string;

  constructor(private readonly reading: Reading) {
    this.table = new TableBuilder(reading);
  }

  /** What the files so far say about the top of the next. */
  expectation(): Partial<ReadRequest> {
    if (this.first === undefined) return {};
    if (!this.names) return { header: this.reading.options.header ?? false };
    const unused = uniqueNames(this.names).filter((_, at) => this.table.columns[at]?.isSkipped);
    return { wanted: this.names, unused: unused.map(folded) };
  }

  add(part: TableBuilder, keys: ReadonlyMap<string, string>, reading: Reading): void {
    const { table } = this;
    const [start, rows, file] = [table.rowCount, part.rowCount, reading.options.name];
    if (rows === 0 && (!part.header || this.first !== undefined)) return;
    if (this.first === undefined) {
      [this.first, this.names, table.rules] = [file, part.header && [], part.rules];
      while (!part.header && table.columns.length < part.columns.length) table.addColumn();
    }
    const { decimal = part.rules.decimal, origin } = table.rules;
    table.rules = { ...table.rules, decimal, origin: part.rules.origin === "text" ? "text" : origin };

    table.lastLabel = part.lastLabel;
    const targets = this.columnsFor(part, reading);
    for (const [at, column] of part.columns.entries()) {
      const target = targets[at] ?? new ColumnBuilder();
      target.type = start === 0 ? column.type : sharedType(target.type, column.type);
      target.exact ||= column.exact;
      target.isSkipped ||= column.isSkipped;
      target.fault ??= column.fault;
      if (start === 0) target.fixed = column.fixed;
      if (keyOfData(target.fixed ?? null) !== keyOfData(column.fixed ?? null))
        for (const one of [target, column]) one.dropFixedPoint();
      target.append(column.toPart(), 0, rows);
    }
    for (const [key, value] of keys) {
      const column = this.keyColumns.get(key) ?? new ColumnBuilder();
      this.keyColumns.set(key, column);
      column.origin = "text";
      while (column.length < start) column.pushNull();
      for (let row = 0; row < rows; row++) MISSING_KEY.includes(value) ? column.pushNull() : column.pushCell(value);
    }
    for (const column of [...table.columns, ...this.keyColumns.values()]) {
      while (column.length < start + rows) column.pushNull();
    }
    for (const { row, line } of part.stretches.length > 0 ? part.stretches : [{ row: 0, line: undefined }]) {
      table.stretches.push({ row: start + row, line, file });
    }
    table.checkSize();
  }

  /** The keys of folders come last, unless the files hold those columns themselves. */
  finish(): TableBuilder {
    const { table, names } = this;
    const keys = [...this.keyColumns].filter(([key]) => !names?.some((name) => folded(name) === folded(key)));
    if (names || keys.length > 0)
      table.header = [...(names ?? table.columns.map(() => "")), ...keys.map(([key]) => key)];
    table.columns.push(...keys.map(([, column]) => column));
    return table;
  }

  private columnsFor(part: TableBuilder, reading: Reading): (ColumnBuilder | undefined)[] {
    const { table, names } = this;
    if (!names || !part.header) {
      if (part.columns.length === table.columns.length) return table.columns;
      throw reading.error(
        `this file has ${part.columns.length} columns, but ${this.first} has ${table.columns.length}`,
      );
    }
    const own = uniqueNames(part.header);
    const known = uniqueNames(names).map(folded);
    const positions = own.map((name) => known.indexOf(folded(name)));
    if (names.length > 0 && positions.every((position) => position < 0)) {
      throw reading.error(`this file has the columns ${listed(own)}, but ${this.first} has ${listed(names)}`);
    }
    if (names.length > 0 && (own.length !== names.length || positions.includes(-1))) {
      reading.note(`its columns are not those of ${this.first}, and what a file lacks is null`);
    }
    const rows = table.rowCount;
    return positions.map((position, at) => {
      if (position >= 0) return table.columns[position];
      names.push(part.header?.[at] ?? "");
      return table.addColumn(rows);
    });
  }
}

/** Where two files disagree on a column's type, its cells decide, unless one says that they are text. */
function sharedType(left: ColumnBuilder["type"], right: ColumnBuilder["type"]): ColumnBuilder["type"] {
  if (left === undefined || left === right) return right;
  return left === "text" || right === "text" ? "text" : undefined;
}
