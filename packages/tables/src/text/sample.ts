import type { RecordSyntax } from "./record-syntax.js";

const SAMPLED_ROWS = 200;
/** A quote that has not closed after this much text is taken for a stray one, as far as guessing goes. */
const LONGEST_SAMPLED_RECORD = 2 ** 16;

/** How a comment starts. */
export const COMMENT = /^\s*(?:#+|%+|\/\/|-- )/;

/** A line such as `---+---` or `|:--|--:|`, which Markdown and database shells draw under a header. */
export const isRule = (line: string) => /^[-=+|:,;\s]+$/.test(line) && /--|==/.test(line) && /[+|,;\t]|- -/.test(line);

/** A record near the top of a file. */
export interface SampleRow {
  readonly cells: readonly string[];
  readonly text: string;
  readonly line: number;
  readonly offset: number;
  /** It starts as a comment does. */
  readonly marked: boolean;
  /** What stands on the next line. */
  readonly followedBy: "blank" | "comment" | "row";
}

/** The first records that are not blank, as a dialect would cut them. The text ends with a line end. */
export function sampleOf(text: string, skip: number, syntax: RecordSyntax): SampleRow[] {
  const rows: SampleRow[] = [];
  const lineAt = (offset: number) => text.slice(offset, Math.max(offset, text.indexOf("\n", offset)));
  const isBlank = (line: string) =>
    line.trim() === "" ||
    (!/\d/.test(line) &&
      !/[^\s"\\]/.test(line.replaceAll(syntax.separator, "")) &&
      (syntax.cells(line)?.every((cell) => cell.trim() === "") ?? false));
  let unmarked = 0;
  for (let [offset, line] = [0, 1]; offset < text.length && unmarked < SAMPLED_ROWS; ) {
    const first = lineAt(offset);
    const marked = COMMENT.test(first);
    const length =
      marked || line <= skip ? -1 : syntax.endOfRecord(text.slice(offset, offset + LONGEST_SAMPLED_RECORD), 0, first);
    const whole = length > first.length && text.slice(offset, offset + length);
    const record = whole && syntax.cells(whole) ? whole : first;
    const next = offset + record.length + 1;
    if (line > skip && !isBlank(record)) {
      const after = lineAt(next);
      const followedBy = COMMENT.test(after) ? "comment" : isBlank(after) ? "blank" : "row";
      const cells = syntax.cells(record) ?? syntax.cells(record.replaceAll('"', "'")) ?? [];
      rows.push({ cells, text: record, line, offset, marked, followedBy });
      if (!marked) unmarked++;
    }
    [offset, line] = [next, line + lineEndsIn(record) + 1];
  }
  return rows;
}

export function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The most common number of cells, among rows that have several, and the share of all rows that have it. */
export function usualWidth(rows: readonly SampleRow[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [1, 0]);
  return { width, share: count / Math.max(1, rows.length) };
}

/** Whether a row has this many cells, and perhaps empty ones after them. */
export function fits(cells: readonly string[], width: number): boolean {
  return cells.length === width || (cells.length > width && cells.slice(width).every((cell) => cell.trim() === ""));
}
