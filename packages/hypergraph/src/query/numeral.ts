import { type Value, valueOfCell, valueOfText } from "./value.js";

const NUMERAL = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/;

/** Whether text is a number in any usual spelling, such as +5, 007, .5 or 1e3. */
export const isNumeral = (text: string): boolean => NUMERAL.test(text);

/** The number that text spells in any usual way, or else the text. Integers are exact, and fractions are doubles. */
export function valueOfNumeral(text: string): Value {
  const match = NUMERAL.exec(text);
  if (!match) return text;
  const [, sign = "", whole = "", fraction, exponent = ""] = match;
  const value = valueOfText(`${sign}${whole.replace(/^0+/, "") || 0}.${fraction || 0}${exponent}`);
  return typeof value === "string" ? (valueOfCell(Number(text)) ?? null) : value;
}
