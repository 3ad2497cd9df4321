import { excerpt } from "#hypergraph";
import { TableBuilder } from "../reading/builder.js";
import { hasOuterBlanks, looksNumeric } from "../reading/cells.js";
import { MOST_RECORD_CHARACTERS } from "../reading/options.js";
import { type Reading, WrongGuess } from "../reading/reading.js";
import { Units } from "../reading/units.js";
import { COMMENT, fits, isRule, lineEndsIn } from "../text/sample.js";
import type { TextPiece } from "../text/text.js";
import { separatorName } from "./guess-syntax.js";
import type { Layout } from "./layout.js";
import { takePlainRows } from "./plain-rows.js";

/** Something that the user should be told, with the first line that shows it. Its text has LINE in place of that. */
export interface Sighting {
  readonly line: number;
  readonly note: string;
}

/** No text holds a zero byte. */
const LINE = "\0";

/** Reads the rows of a text table whose layout is known, a piece of text at a time. */
export class DelimitedReader {
  readonly table: TableBuilder;
  /** The line on which the next record starts. */
  line = 1;
  readonly sightings = new Map<string, Sighting>();
  private readonly units = new Units();
  private unread = "";
  private waiting = "";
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
  }

  async readAll(pieces: AsyncIterable<TextPiece>): Promise<TableBuilder> {
    for await (const piece of pieces) this.take(piece);
    tellSightings(this.sightings.values(), this.reading);
    return this.table;
  }

  take({ text: piece, last }: TextPiece): void {
    this.waiting += piece;
    // A long record is looked at again only once it may have doubled, which keeps the time linear.
    if (!last && this.waiting.length < Math.min(this.unread.length, MOST_RECORD_CHARACTERS / 8)) return;
    const lineEnd = last && !(this.waiting || this.unread || "\n").endsWith("\n") ? "\n" : "";
    // Unlike +, join gives a flat string, which is faster to read a character at a time.
    const text = [this.unread, this.waiting, lineEnd].join("");
    this.waiting = "";
    this.unread = text.slice(this.takeRecords(text));
    this.table.checkSize();
    const tooLong = this.unread.length > MOST_RECORD_CHARACTERS;
    if (this.unread && (last || (tooLong && this.unread.includes("\n"))))
      throw this.badQuote(this.unread, "a quote on this line is never closed");
    if (tooLong) throw this.lineTooLong();
  }

  /** Takes every whole record, and returns where the rest starts. */
  private takeRecords(text: string): number {
    const { syntax, firstLine } = this.layout;
    const units = this.units.of(text);
    const wholeLines = text.lastIndexOf("\n") + 1;
    let at = 0;
    while (true) {
      if (!this.atTop) {
        const before = this.table.rowCount;
        this.table.nextRowIsOn(this.line);
        at = takePlainRows(text, units, at, wholeLines, syntax, this.table.columns);
        this.line += this.table.rowCount - before;
      }
      let end = text.indexOf("\n", at);
      if (end < 0) return at;
      if (end - at > MOST_RECORD_CHARACTERS) throw this.lineTooLong();
      const line = text.slice(at, end);
      if ((!this.atTop || this.line >= firstLine) && !this.isComment(line)) {
        end = syntax.endOfRecord(text, at, line);
        if (end < 0) return at;
        const record = end === at + line.length ? line : text.slice(at, end);
        this.takeRecord(record);
        if (record !== line) this.line += lineEndsIn(record);
      }
      this.line++;
      at = end + 1;
    }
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
    if (cells[0]?.trim() === "" && cells.every((cell) => cell.trim() === "") && !this.keepsEmpty(record, cells)) return;
    if (!fits(cells, width)) throw this.ragged(record, cells.length);
    if (syntax.separator === "\t" && !this.reading.options.quoting && record.includes('"')) this.noteQuotes();
    if (this.awaitsHeader) {
      this.table.header = cells
        .slice(0, width)
        .map((cell, at) => (at === 0 ? cell.replace(/^# ?(?=\w)/, "") : cell).trim());
      this.awaitsHeader = false;
      return;
    }
    this.atTop = false;
    this.table.nextRowIsOn(this.line);
    for (const [at, column] of this.table.columns.entries()) {
      const cell = cells[at] ?? "";
      if (cell !== "" && hasOuterBlanks(cell)) this.noteBlanks(cell, record);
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
    const atTop = this.table.rowCount === 0 ? `, skip a title with ${reading.flag("skip", "LINES")}` : "";
    return reading.error(
      `${cause}; mend the row${atTop}, or give ${reading.flag("separator", "CHARACTER")}`,
      this.line,
    );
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
