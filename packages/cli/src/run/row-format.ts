import { isNumeral, printable, uniqueNames, type Value } from "#hypergraph";
import type { Row } from "#planner";

export type FormatName = "csv" | "tsv" | "jsonl";

/** Turns answers into lines, each with its line end. */
export interface RowFormat {
  readonly header: string;
  line(row: Row): string;
}

interface TextSafety {
  readonly escapeFormulas: boolean;
  /** A terminal would obey control characters. */
  readonly forTerminal: boolean;
}

/** Whatever a reader might take for a separator, a comment, a ruled line or padding. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#%[{<]|^\/\/|^-- |^[-=+: ]+$|\s$/;
const STARTS_FORMULA = /^\s*[=+@-]|^[\t\r]/;

export function rowFormat(name: FormatName, columns: readonly string[], safety: TextSafety): RowFormat {
  return name === "jsonl" ? jsonLines(columns, safety) : delimited(name === "csv" ? "," : "\t", columns, safety);
}

function delimited(
  separator: string,
  columns: readonly string[],
  { escapeFormulas, forTerminal }: TextSafety,
): RowFormat {
  const cell = (value: Value | undefined) => {
    if (typeof value !== "string") return `${value ?? ""}`;
    const safe = escapeFormulas && STARTS_FORMULA.test(value) && !isNumeral(value) ? `'${value}` : value;
    const text = forTerminal ? printable(safe) : safe;
    return text === "" || NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const emptyLine = separator.repeat(Math.max(0, columns.length - 1));
  const line = (row: readonly Value[]) => {
    let text = cell(row[0]);
    for (let at = 1; at < row.length; at++) text += separator + cell(row[at]);
    // The quotes tell a row of nulls from a blank line.
    return row[0] === null && text === emptyLine ? `""${text}\n` : `${text}\n`;
  };
  return { header: line(columns), line };
}

function jsonLines(columns: readonly string[], { forTerminal }: TextSafety): RowFormat {
  const escapeControl = (control: string) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const quote = (text: string) =>
    forTerminal ? JSON.stringify(text).replace(/\p{Cc}/gu, escapeControl) : JSON.stringify(text);
  const names = new Set(columns).size < columns.length ? uniqueNames(columns) : columns;
  const keys = names.map((column) => `${quote(column)}:`);
  // JSON has no infinite number.
  const json = (value: Value) =>
    typeof value === "string" || (typeof value === "number" && !Number.isFinite(value)) ? quote(`${value}`) : value;
  const line = (row: Row) => `{${row.map((value, at) => `${keys[at]}${json(value)}`).join(",")}}\n`;
  return { header: "", line };
}
