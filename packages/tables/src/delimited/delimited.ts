import { excerpt } from "#hypergraph";
import { TableBuilder } from "../reading/builder.js";
import { hasOuterBlanks, looksNumeric } from "../reading/cells.js";
import { MOST_RECORD_CHARACTERS } from "../reading/options.js";
import { type Reading, WrongGuess } from "../reading/reading.js";
import { COMMENT, fits, isRule } from "../text/sample.js";
import type { TextPiece } from "../text/text.js";
import { separatorName } from "./guess-syntax.js";
import type { Layout } from "./layout.js";
import { PlainRows } from "./plain-rows.js";
import { TextBuffer } from "./text-buffer.js";

/** Something that the user should be told, with the first line that shows it. Its text has LINE in place of that. */
export interface Sighting {
  readonly line: number;
  readonly note: string;
}

/** No text holds a zero byte. */
const LINE = "\0";
const SPACE = 32;
const PREVIEW_BYTES = 2 ** 10;
const encoder = new TextEncoder();

/** Reads the rows of a text table whose layout is known, a piece of text at a time. */
export class DelimitedReader {
  readonly table: TableBuilder;
  /** The line on which the next record starts. */
  line = 1;
  readonly sightings = new Map<string, Sighting>();
  private readonly text = new TextBuffer();
  private readonly plain: PlainRows;
  /** How much of the text has been looked at in vain, for the end of a record. */
  private unread = 0;
  private awaitsHeader: boolean;

  /** A reader that is not `atTop` gets lines from somewhere below the first row. */
  constructor(
    private readonly layout: Layout,
    private readonly reading: Reading,
    private atTop = true,
  ) {
    this.table = new TableBuilder(reading, layout.width);
    this.table.header = layout.names;
    this.table.rules = { origin: "text", decimal: layout.decimal, usualDecimal: layout.usualDecimal };
    this.awaitsHeader = atTop && layout.hasHeader;
    this.table.skipUnused();
    for (const [at, column] of this.table.columns.entries()) {
      const scale = layout.places?.[at];
      column.fixed = scale ? { type: "number", scale, isPadded: true } : undefined;
    }
    this.plain = new PlainRows(layout.syntax, this.table.columns);
  }

  private get keepsBlanks(): boolean {
    const { trim, separator } = this.layout.syntax;
    return !trim && separator !== "blanks" && (this.sightings.has("blanks") || this.reading.options.trim !== undefined);
  }

  async readAll(pieces: AsyncIterable<TextPiece>): Promise<TableBuilder> {
    for await (const piece of pieces) this.take(piece);
    tellSightings(this.sightings.values(), this.reading);
    return this.table;
  }

  /** Takes enough of a text to know its header, and whether it has rows. */
  readStart(text: string): TableBuilder {
    const bytes = encoder.encode(text);
    for (let at = 0; at < bytes.length && this.atTop; at += PREVIEW_BYTES)
      this.takeBytes(bytes.subarray(at, at + PREVIEW_BYTES), false);
    return this.table;
  }

  take({ text, last }: TextPiece): void {
    this.takeBytes(encoder.encode(text), last);
  }

  /** The same for a piece in UTF-8, which must be valid. */
  takeBytes(piece: Uint8Array, last: boolean): void {
    const { text } = this;
    text.append(piece);
    // A long record is looked at again only once it may have doubled, which keeps the time linear.
    if (!last && text.length - this.unread < Math.min(this.unread, MOST_RECORD_CHARACTERS / 8)) return;
    if (last) text.endLine();
    this.plain.forgetMarks();
    const taken = this.takeRecords();
    this.noteLastLabel(taken);
    text.dropTo(taken);
    this.unread = text.length;
    this.table.checkSize();
    if (text.length === 0 || (!last && text.length <= MOST_RECORD_CHARACTERS)) return;
    const rest = text.slice(0, text.length);
    const tooLong = rest.length > MOST_RECORD_CHARACTERS;
    if (last || (tooLong && rest.includes("\n"))) throw this.badQuote(rest, "a quote on this line is never closed");
    if (tooLong) throw this.lineTooLong();
  }

  /** Takes every whole record, and returns where the rest starts. */
  private takeRecords(): number {
    const { text, plain, table } = this;
    const { syntax, firstLine } = this.layout;
    let at = 0;
    while (true) {
      if (!this.atTop) {
        const before = table.rowCount;
        table.nextRowIsOn(this.line);
        plain.keepsBlanks = this.keepsBlanks;
        at = plain.take(text, at);
        this.line += table.rowCount - before;
      }
      let end = text.lineEnd(at);
      if (end < 0) return at;
      const line = text.slice(at, end);
      if (line.length > MOST_RECORD_CHARACTERS) throw this.lineTooLong();
      if ((!this.atTop || this.line >= firstLine) && !this.isComment(line)) {
        const lines = [line];
        for (let isOpen = syntax.leavesQuoteOpen(line); isOpen; isOpen = !syntax.leavesQuoteOpen(lines.at(-1) ?? "")) {
          const next = end + 1;
          end = text.lineEnd(next);
          if (end < 0) return at;
          lines.push(text.slice(next, end));
        }
        this.takeRecord(lines.join("\n"));
        this.line += lines.length - 1;
      }
      this.line++;
      at = end + 1;
    }
  }

  /** `end` is where the rows that were taken end. */
  private noteLastLabel(end: number): void {
    const { text } = this;
    const { separator } = this.layout.syntax;
    let last = end - 1;
    while (last >= 0 && (text.bytes[last] ?? 0) <= SPACE) last--;
    if (last < 0) return;
    const line = text.slice(text.lineStart(last), last + 1);
    this.table.lastLabel = line.split(separator === "blanks" ? /\s/ : separator, 1)[0]?.replaceAll('"', "");
  }

  private isComment(line: string): boolean {
    if (this.awaitsHeader || !COMMENT.test(line)) return false;
    const { syntax, width, keepsMarkedRows } = this.layout;
    const cells = syntax.cells(line);
    // A spreadsheet's #N/A is a cell, and so is the start of a quoted record that goes on below.
    if (!cells) return !keepsMarkedRows || /^\s*\S+ /.test(line);
    if (!fits(cells, width)) return true;
    const isWords = width === 1 ? /^\s*\S+ /.test(line) : syntax.separator === "blanks" && /^\s*[#%/-]+\s/.test(line);
    if ((keepsMarkedRows && !isWords) || /^#[A-Z][A-Z/0]+[!?A]\s*$/.test(cells[0] ?? "")) return false;
    this.noteOnce(
      "comment",
      `line ${LINE} skipped as a comment, like any other such line (quote its first cell to keep it)`,
    );
    return true;
  }

  private takeRecord(record: string): void {
    const { syntax, width } = this.layout;
    if (this.atTop && isRule(record)) {
      this.noteOnce("rule", `line ${LINE} skipped as a rule (quote its first cell to keep it)`);
      return;
    }
    const cells = syntax.cells(record);
    if (!cells) throw this.badQuote(record, "a quote stands inside a cell");
    if (this.reading.options.shortRows === "pad" && record.trim() !== "") while (cells.length < width) cells.push("");
    if (cells[0]?.trim() === "" && cells.every((cell) => cell.trim() === "") && !this.keepsEmpty(record, cells)) return;
    if (!fits(cells, width)) throw this.ragged(record, cells.length);
    if (syntax.separator === "\t" && !this.reading.options.quoting && record.includes('"')) this.noteQuotes();
    if (this.awaitsHeader) {
      this.awaitsHeader = false;
      return;
    }
    this.atTop = false;
    this.table.nextRowIsOn(this.line);
    for (const [at, column] of this.table.columns.entries()) {
      const cell = cells[at] ?? "";
      if (cell !== "" && !column.isSkipped && hasOuterBlanks(cell)) this.noteBlanks(cell, record);
      column.pushCell(cell);
    }
  }

  /** Spreadsheets write a blank row as `,,`, and databases write a row of nulls in the same way. */
  private keepsEmpty(record: string, cells: readonly string[]): boolean {
    const { reading } = this;
    if (!fits(cells, this.layout.width)) return false;
    const { emptyRows, usualEmptyRows = "keep" } = reading.options;
    const quotedOnce = record.startsWith('""') && !record.includes('"', 2);
    if (emptyRows || quotedOnce) return emptyRows !== "skip";
    const keep = usualEmptyRows === "keep";
    if (!keep && record.trim() === "") return false;
    const outcome = keep ? "are rows of nulls" : "were skipped";
    this.noteOnce(
      "empty",
      `empty rows, as on line ${LINE}, ${outcome} (else ${reading.flag("empty-rows", keep ? "skip" : "keep")})`,
    );
    return keep;
  }

  private noteBlanks(text: string, record: string): void {
    if (this.sightings.has("blanks") || this.reading.options.trim !== undefined) return;
    if (record.includes(`"${text}"`) || looksNumeric(text)) return;
    this.noteOnce(
      "blanks",
      `blanks kept around "${excerpt(text)}" on line ${LINE} (else ${this.reading.flag("trim", "yes")})`,
    );
  }

  private noteQuotes(): void {
    if (this.sightings.has("quotes")) return;
    this.noteOnce("quotes", `quotes enclose cells, as on line ${LINE} (else ${this.reading.flag("quoting", "none")})`);
  }

  private noteOnce(topic: string, note: string): void {
    if (!this.sightings.has(topic)) this.sightings.set(topic, { line: this.line, note });
  }

  private lineTooLong() {
    return this.reading.tooLarge(`a line of more than ${MOST_RECORD_CHARACTERS} characters`);
  }

  private ragged(record: string, count: number) {
    const { reading, layout } = this;
    const cause = `the row "${excerpt(record.trim())}" has ${count} ${count === 1 ? "cell" : "cells"}, but the table has ${layout.width}, separated by ${separatorName(layout.syntax.separator)}`;
    const isFirst = this.table.rowCount === 0;
    const isCounts = isFirst && /^[\d\s]+$/.test(record) && reading.options.skip === undefined;
    // Where most rows are short, it is the first that seems too long.
    const mayPad = reading.options.shortRows !== "pad" && (count < layout.width ? !isCounts : isFirst && !isCounts);
    const mends = [
      "mend the row",
      ...(mayPad
        ? [`take the cells that rows leave out at their end for null with ${reading.flag("short-rows", "pad")}`]
        : []),
      ...(isCounts ? [`skip the counts of a graph with ${reading.flag("skip", this.line)}`] : []),
      ...(isFirst && !isCounts ? [`skip a title with ${reading.flag("skip", "LINES")}`] : []),
    ];
    return reading.error(`${cause}; ${mends.join(", ")}, or give ${reading.flag("separator", "CHARACTER")}`, this.line);
  }

  /** Many programs write tab-separated text without quoting. In CSV, a stray quote is a fault. */
  private badQuote(record: string, cause: string) {
    const { reading } = this;
    const { separator } = this.layout.syntax;
    const instead = (quoting: "backslash" | "none", how: string) =>
      new WrongGuess({ quoting }, `${how}, as on line ${this.line} (else ${reading.flag("quoting", "double")})`);
    if (reading.options.quoting === undefined) {
      if (record.split("\n", 1)[0]?.includes('\\"')) return instead("backslash", 'quotes are escaped as \\"');
      if (["\t", "|", "blanks", "none"].includes(separator)) return instead("none", "quotes are plain characters");
    }
    const mend = `put the cell in quotes and write each quote in it twice, or give ${reading.flag("quoting", "none")}`;
    return reading.error(`${cause}; ${mend}`, this.line);
  }
}

export function tellSightings(sightings: Iterable<Sighting>, reading: Reading): void {
  for (const { line, note } of sightings) reading.note(note.replace(LINE, String(line)));
}
