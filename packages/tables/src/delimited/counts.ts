// Many edge lists start with a line that counts their vertices and edges, and looks like an edge.
import { NUMBER_CODE } from "#values";
import type { TableBuilder } from "../reading/builder.js";
import { type Reading, WrongGuess } from "../reading/reading.js";
import type { SampleRow } from "../text/sample.js";

/** So few edges fit any counts by chance. */
const MOST_CHANCE_EDGES = 2;

/** Whether the first row is two or three whole numbers, and no vertex in the next rows is past the first of them. */
export function mayBeCounts([first, ...below]: readonly SampleRow[], { options }: Reading): boolean {
  if (!first || options.skip !== undefined || below.length === 0) return false;
  const isWhole = (cell: string) => /^\d+$/.test(cell.trim());
  const most = Math.max(...first.cells.slice(0, -1).map(Number));
  const isVertex = (cell: string) => isWhole(cell) && Number(cell) <= most;
  return (
    first.cells.length <= 3 &&
    first.cells.every(isWhole) &&
    below.every(({ cells }) => cells.slice(0, 2).every(isVertex))
  );
}

/** Starts again below the first row if all the others bear its counts out, and tells of one that only may be counts. */
export function checkCounts(table: TableBuilder, line: number, separator: string, reading: Reading): void {
  const columns = table.columns.map((column) => column.toPart());
  const first = columns.map(({ numbers }) => numbers?.[0] ?? Number.NaN);
  const [vertices, edges] = [Math.max(...first.slice(0, -1)), first.at(-1) ?? 0];
  let largest = 0;
  for (const { numbers, codes } of columns.slice(0, 2)) {
    if (codes?.some((code) => code !== NUMBER_CODE)) return;
    for (let row = 1; numbers && row < numbers.length; row++) largest = Math.max(largest, numbers[row] ?? 0);
  }
  const rows = table.rowCount - 1;
  const areBorneOut = edges === rows || 2 * edges === rows;
  if (!(largest <= vertices) || !(areBorneOut || (columns.length === 2 && edges > vertices && edges > largest + 1)))
    return;
  const shown = `line ${line} (${first.join(", ")})`;
  // Among commas or the like, two columns of numbers are seldom a graph.
  if (edges === rows && rows > MOST_CHANCE_EDGES && ["blanks", "\t"].includes(separator)) {
    const note = `${shown} skipped as the counts of vertices and edges (else ${reading.flag("skip", line - 1)})`;
    throw new WrongGuess({ skip: line }, note);
  }
  reading.note(
    `${shown} taken as data, though it may count the vertices and edges (else ${reading.flag("skip", line)})`,
  );
}
