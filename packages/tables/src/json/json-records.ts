import { valueOfNumeral } from "#hypergraph";
import { MOST_RECORD_CHARACTERS } from "../reading/options.js";
import type { Reading } from "../reading/reading.js";
import type { TextPiece } from "../text/text.js";

const MOST_NESTING = 100;
/** Starts a string that stands for a number which JSON.parse would round or refuse. */
export const EXACT = "\0number:";
const TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity/g;

/** One JSON value, and where it stands. */
export interface JsonRecord {
  readonly value: unknown;
  readonly text: string;
  readonly line: number;
}

/**
 * Cuts JSON text into records for JSON.parse, so that a large file is never held whole. The records are the items of
 * one outer array, or else the values that follow one another, as in JSON Lines.
 * On 500,000 records, @streamparser/json takes as long to parse as this takes to parse and fill the columns.
 */
export class JsonRecords {
  private depth = 0;
  private inText = false;
  private escaped = false;
  private inComment = false;
  private line = 1;
  /** The record so far, if one has begun. */
  private record?: { text: string; line: number };
  private outer: "none" | "before" | "open" | "closed";

  constructor(
    hasOuterArray: boolean,
    private readonly reading: Reading,
    private readonly onRecord: (record: JsonRecord) => void,
  ) {
    this.outer = hasOuterArray ? "before" : "none";
  }

  take({ text, last }: TextPiece): void {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text.charAt(at);
      if (!this.record && this.startsRecord(character)) [start, this.record] = [at, { text: "", line: this.line }];
      if (this.record && this.ends(character)) {
        // A bare number ends only at the character after it, which then needs a second look.
        const bare = this.depth < 0;
        this.finish(this.record, text.slice(start, bare ? at-- : at + 1));
      } else if (character === "\n") this.line++;
    }
    if (this.record) this.record.text += text.slice(start);
    if ((this.record?.text.length ?? 0) > MOST_RECORD_CHARACTERS) {
      throw this.reading.tooLarge(
        `a JSON record of more than ${MOST_RECORD_CHARACTERS} characters; write one row a line`,
      );
    }
    if (last && this.record) this.finish(this.record, "");
    if (last && this.outer === "open")
      throw this.reading.error("the array is never closed; is the file cut short?", this.line);
  }

  private startsRecord(character: string): boolean {
    this.inComment = character !== "\n" && (this.inComment || character === "#" || character === "/");
    if (this.inComment || character.trim() === "" || character === ",") return false;
    if (this.outer === "closed")
      throw this.reading.error("more follows the end of the array; keep one array, or one row a line", this.line);
    if (this.outer === "before") this.outer = "open";
    else if (this.outer === "open" && character === "]") this.outer = "closed";
    else if (character === "]" || character === "}")
      throw this.reading.error(`this ${character} closes nothing`, this.line);
    else return true;
    return false;
  }

  private ends(character: string): boolean {
    if (this.inText) {
      if (character === "\n") throw this.reading.error("a quote on this line is never closed", this.line);
      this.inText = this.escaped || character !== '"';
      this.escaped = !this.escaped && character === "\\";
      return !this.inText && this.depth === 0;
    }
    if (character === '"') this.inText = true;
    else if (character === "{" || character === "[") {
      if (++this.depth > MOST_NESTING) throw this.reading.tooLarge(`JSON nested more than ${MOST_NESTING} deep`);
    } else if (character === "}" || character === "]") return --this.depth <= 0;
    else if (this.depth === 0 && (character === "," || character.trim() === "")) this.depth = -1;
    return this.depth < 0;
  }

  private finish({ text: earlier, line }: { text: string; line: number }, rest: string): void {
    const text = earlier + rest;
    [this.record, this.depth] = [undefined, 0];
    this.onRecord({ value: this.parse(text, line), text, line });
  }

  private parse(text: string, line: number): unknown {
    try {
      return JSON.parse(/[\d.]{16}|\d[eE]|NaN|Infinity/.test(text) ? withExactNumbers(text) : text);
    } catch (error) {
      const cause = error instanceof Error ? error.message : error;
      throw this.reading.error(`the record that starts here is not JSON: ${cause}`, line);
    }
  }
}

/** JSON.parse would round a long number, so each goes in quotes, with a mark. Python also writes NaN. */
function withExactNumbers(text: string): string {
  return text.replace(TEXT_OR_NUMBER, (token) => {
    if (token === "NaN") return "null";
    if (token.startsWith('"') || /^[\d.-]{1,15}$/.test(token)) return token;
    const value = valueOfNumeral(token);
    const isRounded = /\.\d*[1-9]0*$/.test(token) && String(value) !== token;
    if (typeof value === "number" && Number.isFinite(value) && !isRounded) return token;
    return JSON.stringify(`${EXACT}${isRounded ? token : value}`);
  });
}
