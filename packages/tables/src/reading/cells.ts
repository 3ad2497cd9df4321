import { type Value, valueOfText } from "#hypergraph";

const SPACE = 32;

export const isNullMarker = (text: string): boolean => text === "" || text === "\\N" || text === "NULL";

/** The value of text in a file of any format. Blanks around a number do not count; around text they do. */
export function valueInFile(text: string): Value {
  if (isNullMarker(text)) return null;
  if (!hasOuterBlanks(text)) return valueOfText(text);
  const trimmed = valueOfText(text.trim());
  return typeof trimmed === "string" ? text : trimmed;
}

export function hasOuterBlanks(text: string): boolean {
  return isBlank(text.charCodeAt(0)) || isBlank(text.charCodeAt(text.length - 1));
}

const isBlank = (code: number) => code <= SPACE || code === 0xa0 || code === 0xfeff;

/** A number, a date, a code such as 007: whatever is data and no column's name. */
export const looksNumeric = (text: string): boolean =>
  /^[-+]?[.,]?\d[\d.,:/ TZ-]*(?:[eE]?[+-][\d:]+|[eE]\d+)?$/.test(text.trim());

/** The text, respelled with a point, if it is a number with a decimal comma, such as 1,5 or 1.234,5. */
export function withDecimalPoint(text: string): string {
  const isNumber = /^\s*-?(?:\d+|[1-9]\d{0,2}(?:[.\s]\d{3})+)(?:,\d+(?:[eE][+-]?\d+)?)?\s*$/.test(text);
  return isNumber ? text.replace(/[.\s]/g, "").replace(",", ".") : text;
}

/** The text without its commas, if it is a number such as 1,234.5. */
export function withoutThousands(text: string): string {
  return /^\s*-?[1-9]\d{0,2}(?:[,\s]\d{3})+(?:\.\d+)?\s*$/.test(text) ? text.replace(/[,\s]/g, "") : text;
}
