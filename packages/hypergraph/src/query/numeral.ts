import { type Value, valueOfText } from "./value.js";

const NUMERAL = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/;

/** Whether text is a number in any usual spelling, such as +5, 007, .5 or 1e3. */
export const isNumeral = (text: string): boolean => NUMERAL.test(text);

/** The value of text that its format declares to be a number. The value rule alone would keep some spellings as text. */
export function valueOfNumeral(text: string): Value {
  const match = NUMERAL.exec(text);
  if (!match) return text;
  const [, sign = "", whole = "", fraction, exponent = ""] = match;
  const value = valueOfText(`${sign}${whole.replace(/^0+/, "") || 0}.${fraction || 0}${exponent}`);
  return typeof value === "string" ? text : value;
}
