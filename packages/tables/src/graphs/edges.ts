import { TableBuilder } from "../reading/builder.js";
import { MOST_RECORD_CHARACTERS } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";
import type { TextPiece } from "../text/text.js";

/** Calls `take` with each line that is not blank, trimmed, and with its number. */
export async function forEachLine(
  pieces: AsyncIterable<TextPiece>,
  reading: Reading,
  take: (text: string, line: number) => void,
): Promise<void> {
  let [rest, line] = ["", 0];
  for await (const { text, last } of pieces) {
    const lines = text.split("\n");
    lines[0] = rest + lines[0];
    rest = last ? "" : (lines.pop() ?? "");
    if (rest.length > MOST_RECORD_CHARACTERS)
      throw reading.tooLarge(`a line of more than ${MOST_RECORD_CHARACTERS} characters`);
    for (const whole of lines.map((each) => each.trim())) {
      line++;
      if (whole !== "") take(whole, line);
    }
  }
}

const ROWS_BETWEEN_CHECKS = 2 ** 16;

/** The edges of a graph file as a table. A query over pairs gets only their ends. */
export class EdgeTable {
  readonly table: TableBuilder;

  /** `attributes` names the cells that may follow the two ends. */
  constructor(
    private readonly reading: Reading,
    private readonly attributes: readonly string[] = ["weight"],
  ) {
    this.table = new TableBuilder(reading, 2);
    this.table.header = ["source", "target"];
  }

  add(cells: readonly string[], line: number): void {
    const { table, attributes } = this;
    const width = Math.min(cells.length, this.reading.expectedWidth === 2 ? 2 : 2 + attributes.length);
    while (table.columns.length < width) table.addColumn();
    if (table.header?.length !== table.columns.length)
      table.header = ["source", "target", ...attributes].slice(0, table.columns.length);
    table.nextRowIsOn(line);
    for (const [at, column] of table.columns.entries()) column.pushCell(cells[at] ?? "");
    if (table.rowCount % ROWS_BETWEEN_CHECKS === 0) table.checkSize();
  }

  /** Tells of edges that have no direction, and are held as the file lists them. */
  noteUndirected(format: string): void {
    const { relation = "NAME" } = this.reading.options;
    this.reading.note(`${format}, with each edge held once (--undirected ${relation} holds it both ways)`);
  }
}
