import { folded, LimitError, uniqueNames } from "#hypergraph";
import type { ColumnRules } from "#values";
import { ColumnBuilder } from "./column-builder.js";
import { MOST_COLUMNS, MOST_ROWS } from "./options.js";
import type { Reading } from "./reading.js";

/** From this row on, rows stand on lines that follow one another. */
export interface Stretch {
  readonly row: number;
  readonly line?: number;
  readonly file?: string;
}

/** The cells of a table that is being read. Every format ends here, so that schemas and types apply to all alike. */
export class TableBuilder {
  readonly columns: ColumnBuilder[] = [];
  /** The names that the file gives its columns. */
  header?: readonly string[];
  /** What the format says about all of its cells. */
  rules: Pick<ColumnRules, "origin" | "decimal" | "usualDecimal"> = { origin: "text" };
  /** The first cell of the last row, which a column that is skipped could not tell. */
  lastLabel?: string;
  readonly stretches: Stretch[] = [];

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
    while (column.length < rows) column.pushNull();
    this.columns.push(column);
    return column;
  }

  /** Lets the columns that nothing asks for drop their cells. Call it once the header is known. */
  skipUnused(): void {
    const { header, columns, reading } = this;
    const { schema, unused } = reading.options;
    const own = uniqueNames(columns.map((_, at) => header?.[at] ?? ""));
    const labels = schema?.columns.map(({ name }) => name) ?? own;
    for (const [at, column] of columns.entries()) {
      // Only its cells can tell whether a last column without a name is one at all.
      const mayBeSpare = at >= leastWidth(this, reading) && !header?.[at];
      const isUnused = unused ? header && unused.includes(folded(own[at] ?? "")) : !reading.uses(at, labels[at]);
      column.isSkipped = Boolean(isUnused) && !mayBeSpare;
    }
  }

  /** Notes the line of the next row, for messages. */
  nextRowIsOn(line: number): void {
    const [row, last] = [this.rowCount, this.stretches.at(-1)];
    if (last?.row === row) this.stretches.pop();
    else if (last?.line === line - row + (last?.row ?? 0)) return;
    this.stretches.push({ row, line });
  }

  checkSize(): void {
    if (this.rowCount > MOST_ROWS) throw this.reading.tooLarge(`more than ${MOST_ROWS} rows`);
    const { name = "the table", memory = Number.POSITIVE_INFINITY } = this.reading.options;
    if (this.columns.reduce((sum, column) => sum + column.bytes, 0) > memory) {
      throw new LimitError("memory", `stopped at the memory limit, ${this.rowCount} rows into ${name}`);
    }
  }
}

/** The table keeps so many columns, even if they are empty and have no names. */
export const leastWidth = ({ header, columns }: TableBuilder, { expectedWidth }: Reading): number =>
  expectedWidth ?? (header ? 1 : columns.length);

/** The file and line of a row, as far as they are known, and its number within its stretch. */
export function placeOfRow(stretches: readonly Stretch[], row: number): Stretch {
  const { row: first = 0, line, file } = stretches.findLast((stretch) => stretch.row <= row) ?? {};
  return { row: row - first + 1, line: line === undefined ? undefined : line + row - first, file };
}
