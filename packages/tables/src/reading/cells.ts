const SPACE = 32;

/** In a text file these are null in any column, as databases write it. */
export const NULL_MARKERS = ["", "\\N", "NULL"];

export const isNullMarker = (text: string): boolean => NULL_MARKERS.includes(text);

export function hasOuterBlanks(text: string): boolean {
  return isBlank(text.charCodeAt(0)) || isBlank(text.charCodeAt(text.length - 1));
}

const isBlank = (code: number) => code <= SPACE || code === 0xa0 || code === 0xfeff;

/** A number, a date, a code such as 007: whatever is data and no column's name. */
export const looksNumeric = (text: string): boolean =>
  /^[-+]?\p{Sc}?[.,]?\d[\d.,:/ TZ-]*(?:[eE]?[+-][\d:]+|[eE]\d+|\p{Sc})?$/u.test(text.trim());

/** The text, respelled with a point, if it is a number with a decimal comma, such as 1,5 or 1.234,5. */
export function withDecimalPoint(text: string): string {
  const isNumber = /^\s*-?(?:\d+|[1-9]\d{0,2}(?:[.\s]\d{3})+)(?:,\d+(?:[eE][+-]?\d+)?)?\s*$/.test(text);
  return isNumber ? text.replace(/[.\s]/g, "").replace(",", ".") : text;
}
