import { excerpt, folded, isNumeral, LimitError, listed, uniqueNames, type Value } from "#hypergraph";
import { Table } from "#planner";
import { remarkOn } from "./lookalikes.js";
import { MOST_COLUMNS, MOST_ROWS } from "./options.js";
import type { Reading } from "./reading.js";

const BYTES_PER_TEXT = 24;

/** A growing column. It stays in a typed array, outside the JavaScript heap, for as long as it holds only numbers. */
export class ColumnBuilder {
  length = 0;
  nulls = 0;
  texts = 0;
  /** The first text, and the first that is no number in any spelling. */
  firstText?: { readonly text: string; readonly line?: number };
  firstWord?: { readonly text: string; readonly line?: number };
  private numbers: Int32Array | Float64Array = new Int32Array(16);
  private values?: Value[];
  private characters = 0;

  push(value: Value, line?: number): void {
    if (typeof value === "number") {
      this.pushNumber(value);
      return;
    }
    if (value === null) this.nulls++;
    else if (typeof value === "string") {
      this.texts++;
      this.characters += value.length;
      this.firstText ??= { text: value, line };
      if (!this.firstWord && !isNumeral(value) && !/^[+-]?(?:nan|inf(?:inity)?)$/i.test(value))
        this.firstWord = { text: value, line };
    }
    if (!this.values) [this.values, this.numbers] = [Array.from(this.cells), new Int32Array(0)];
    this.values[this.length++] = value;
  }

  pushNumber(number: number): void {
    if (this.values) {
      this.values[this.length++] = number;
      return;
    }
    if ((number | 0) !== number && this.numbers instanceof Int32Array) this.numbers = Float64Array.from(this.numbers);
    if (this.length === this.numbers.length) {
      const grown = new (this.numbers instanceof Int32Array ? Int32Array : Float64Array)(2 * this.length);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    this.numbers[this.length++] = number;
  }

  /** An estimate of the memory held. */
  get bytes(): number {
    return this.values ? 8 * this.length + BYTES_PER_TEXT * this.texts + this.characters : this.numbers.byteLength;
  }

  get cells(): ArrayLike<Value> {
    return this.values ?? this.numbers.subarray(0, this.length);
  }
}

/** The columns of a table that is being read. Every format ends here, so the schema applies to all alike. */
export class TableBuilder {
  readonly columns: ColumnBuilder[] = [];

  constructor(
    private readonly reading: Reading,
    width = 0,
  ) {
    while (this.columns.length < width) this.addColumn();
  }

  get rowCount(): number {
    return this.columns[0]?.length ?? 0;
  }

  /** A new last column, null in the rows so far. */
  addColumn(rows = this.rowCount): ColumnBuilder {
    if (this.columns.length >= MOST_COLUMNS) throw this.reading.tooLarge(`more than ${MOST_COLUMNS} columns`);
    const column = new ColumnBuilder();
    while (column.length < rows) column.push(null);
    this.columns.push(column);
    return column;
  }

  checkSize(): void {
    if (this.rowCount > MOST_ROWS) throw this.reading.tooLarge(`more than ${MOST_ROWS} rows`);
    const { name = "the table", memory = Number.POSITIVE_INFINITY } = this.reading.options;
    if (this.columns.reduce((sum, column) => sum + column.bytes, 0) > memory) {
      throw new LimitError("memory", `stopped at the memory limit, ${this.rowCount} rows into ${name}`);
    }
  }

  finish(header?: readonly string[]): Table {
    const { reading, columns } = this;
    const { schema, wanted } = reading.options;
    if (this.rowCount === 0 && !header) {
      reading.note("there are no rows");
      const names = [...new Map(wanted?.map((name) => [folded(name), name])).values()];
      if (!schema && names.length > 0)
        return new Table(
          names.map(() => []),
          names,
        );
    }
    this.fitExpectedWidth(header);
    if (schema && schema.columns.length !== columns.length) {
      const declared = listed(schema.columns.map(({ name }) => name));
      throw reading.error(
        `the file has ${columns.length} columns, but the schema gives ${excerpt(schema.name)} ${schema.columns.length}: ${declared}`,
      );
    }

    const given = schema?.columns.map(({ name }) => name) ?? header?.slice(0, columns.length);
    const lastLabel = columns[0]?.cells[this.rowCount - 1];
    if (typeof lastLabel === "string" && /^(?:grand )?(?:totals?|sum):?$/i.test(lastLabel)) {
      reading.note(`the last row, "${lastLabel}", is read as data (remove it if it sums the others)`);
    }
    const names = given ? uniqueNames(given) : wanted && uniqueNames(columns.map(() => ""));
    if (schema && header) this.checkOrder(header, names ?? []);
    if (!given && names?.length) reading.note(`its columns are called ${listed(names)} (--schema names them)`);
    for (const [at, column] of columns.entries())
      this.checkKinds(column, names?.[at] ?? String(at + 1), schema?.columns[at]?.numeric);
    return new Table(
      columns.map((column) => column.cells),
      names,
    );
  }

  /** A separator at the end of each line makes a column with no name and no value. An empty file has any width. */
  private fitExpectedWidth(header: readonly string[] | undefined): void {
    const { columns, rowCount } = this;
    const expected = this.reading.expectedWidth;
    if (rowCount === 0 && !header) while (columns.length < (expected ?? 0)) this.addColumn();
    const least = expected ?? (header ? 1 : columns.length);
    while (columns.length > least && columns.at(-1)?.nulls === rowCount && !header?.[columns.length - 1]) columns.pop();
  }

  private checkOrder(header: readonly string[], declared: readonly string[]): void {
    const [found, expected] = [header, declared].map((names) => names.map((name) => name.toLowerCase()));
    const moved = found?.findIndex((name, at) => name !== expected?.[at] && expected?.includes(name)) ?? -1;
    if (moved < 0) return;
    const cause = `column ${moved + 1} is ${header[moved]} in the file, but ${declared[moved]} in the schema`;
    if (found?.every((name) => expected?.includes(name))) {
      throw this.reading.error(`${cause}, which goes by position; put them in the same order`);
    }
    this.reading.note(`${cause}, which goes by position`);
  }

  /** A little text among numbers is how a footer, a second header or an unknown null marker shows. */
  private checkKinds(
    { length, nulls, texts, firstText, firstWord }: ColumnBuilder,
    name: string,
    declaredNumeric = false,
  ) {
    if (declaredNumeric && firstWord) {
      const cause = `the schema declares ${excerpt(name)} a number, but it holds "${excerpt(firstWord.text)}"`;
      throw this.reading.error(`${cause}; mend the cell (empty, \\N and NULL are null), or the type`, firstWord.line);
    }
    const amongNumbers = declaredNumeric || texts <= length - nulls - texts;
    const remark = firstText && remarkOn(firstText.text, this.reading);
    if (!firstText || !(amongNumbers || remark)) return;
    const where = firstText.line === undefined ? "" : ` on line ${firstText.line}`;
    const column = `${amongNumbers ? ", among the numbers of" : " in"} column ${excerpt(name)}`;
    this.reading.note(`"${excerpt(firstText.text)}"${where} is text${column}${remark ? `: ${remark}` : ""}`);
  }
}
