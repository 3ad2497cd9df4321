import Papa from "papaparse";
import type { TextFormat } from "../reading/options.js";
import { cutOutsideBrackets } from "./tuples.js";

const QUOTE = '"';
const COMMENT_AFTER_NUMBERS = /^([-\d.\s]+)\s#\s.*/;
/** networkx ends an edge with a Python dictionary, which is one cell whatever it holds. */
export const EDGE_WITH_ATTRIBUTES = /^([^\s,"{]+)([ ,])([^\s,"{]+)\2(\{(?:'.*)?\})\r*$/;

/** The rules that cut a record, which is one line unless quotes hold a line end, into cells. */
export class RecordSyntax {
  private readonly delimiter: string;
  private readonly parser: Papa.Parser;

  constructor(
    readonly separator: string,
    readonly quoting: NonNullable<TextFormat["quoting"]>,
    readonly trim: boolean,
    /** Brackets enclose cells, as in (0, 1). */
    readonly hasTuples = false,
  ) {
    // No text holds a zero byte, so it serves as a separator that never occurs.
    this.delimiter = separator === "blanks" ? "\t" : separator === "none" ? "\0" : separator;
    this.parser = new Papa.Parser({ delimiter: this.delimiter, newline: "\n", quoteChar: QUOTE });
  }

  /** Where the record that starts at an offset ends: at a line end outside quotes. -1 if the text has none. */
  endOfRecord(text: string, start: number, firstLine: string): number {
    let end = start + firstLine.length;
    for (let open = this.leavesQuoteOpen(firstLine); open; ) {
      const next = text.indexOf("\n", end + 1);
      if (next < 0) return -1;
      open = !this.leavesQuoteOpen(text.slice(end + 1, next));
      end = next;
    }
    return end;
  }

  /** The cells of a record, or undefined if a quote stands where none may. */
  cells(record: string): string[] | undefined {
    const text = withoutCarriageReturns(record);
    const enclosed = this.hasTuples && cutOutsideBrackets(text, this.separator);
    if (enclosed) return enclosed;
    const edge = text.endsWith("}") && EDGE_WITH_ATTRIBUTES.exec(text);
    const [, source = "", between, target = "", attributes = ""] = edge || [];
    if (between === (this.separator === "blanks" ? " " : this.separator)) return [source, target, attributes];
    if (this.quoting === "none" || !text.includes(QUOTE)) {
      if (this.separator === "blanks")
        return text
          .replace(COMMENT_AFTER_NUMBERS, "$1")
          .trim()
          .split(/[ \t]+/);
      const cells = cutAt(this.delimiter, text);
      return this.trim ? cells.map((cell) => cell.trim()) : cells;
    }
    const standard = this.withoutPadding(this.withDoubledQuotes(text));
    const { data, errors }: Papa.ParseResult<string[]> = this.parser.parse(standard, 0, false);
    const [cells, more] = data;
    // Papa Parse lets a quote pass in a cell that does not start with one.
    const isStray = (cell: string) => cell.includes(QUOTE) && !standard.includes(`"${cell.replaceAll(QUOTE, '""')}"`);
    return errors.length > 0 || more || cells?.some(isStray) ? undefined : cells;
  }

  /** Whether a line has an odd number of quotes. */
  leavesQuoteOpen(line: string): boolean {
    if (this.quoting === "none" || this.hasTuples) return false;
    const text = this.withDoubledQuotes(line);
    let open = false;
    for (let at = text.indexOf(QUOTE); at >= 0; at = text.indexOf(QUOTE, at + 1)) open = !open;
    return open;
  }

  private withDoubledQuotes(text: string): string {
    return this.quoting === "backslash" ? text.replace(/\\["\\]/g, (pair) => (pair === '\\"' ? '""' : "\\")) : text;
  }

  /** Drops blanks outside quotes, where the dialect has them. */
  private withoutPadding(text: string): string {
    if (this.separator !== "blanks" && !this.trim) return text;
    const { separator, delimiter } = this;
    const tidy = (outside: string) =>
      separator === "blanks"
        ? outside.replace(/[ \t]+/g, delimiter)
        : outside
            .split(delimiter)
            .map((cell) => cell.trim())
            .join(delimiter);
    const parts = (separator === "blanks" ? text.trim() : text).split(QUOTE);
    return parts.map((part, at) => (at % 2 === 0 ? tidy(part) : part)).join(QUOTE);
  }
}

/** As `split`, which is several times slower on a short line. */
function cutAt(delimiter: string, text: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end = text.indexOf(delimiter); end >= 0; end = text.indexOf(delimiter, start)) {
    cells.push(text.slice(start, end));
    start = end + delimiter.length;
  }
  cells.push(text.slice(start));
  return cells;
}

function withoutCarriageReturns(line: string): string {
  let end = line.length;
  while (line[end - 1] === "\r") end--;
  return line.slice(0, end);
}
