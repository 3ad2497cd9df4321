import { withDecimalPoint, withoutThousands } from "./cells.js";
import type { Reading } from "./reading.js";

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const OTHER_DATE = new RegExp(
  `^(?:\\d\\d?[./-]\\d\\d?[./-]\\d{4}|\\d\\d?/\\d\\d?/\\d\\d|\\d{4}/\\d\\d?/\\d\\d?|\\d\\d?[ -]${MONTH}[ -]\\d{2,4}|${MONTH} \\d\\d?, \\d{4})(?: |$)`,
  "i",
);
/** Such as $5, 12 €, 7%, (3), 3-, −3, +5, .5, 1e5 and 1,234.5. */
const OTHER_NUMBER =
  /^[-−]?\p{Sc}\s?[\d.,]+$|^[-−]?[\d.,]+\s?[\p{Sc}%-]$|^\([\d.,]+\)$|^[−+][\d.,]+$|^-?\.\d+$|^-?\d+[eE]\d+$|^-?\d{1,3}(?:[,'\s]\d{3})+(?:\.\d+)?$|^[０-９．]+$/u;

/** What to say of text that its writer meant as something else. It would join and compare as text, without a sign. */
export function remarkOn(text: string, reading: Reading): string | undefined {
  if (OTHER_DATE.test(text)) return "only dates such as 2024-01-31 compare by time";
  const readings = Object.entries({ point: withoutThousands(text), comma: withDecimalPoint(text) })
    .filter(([, number]) => number !== text.trim() && number !== text)
    .map(([mark, number]) => `${reading.flag("decimal", mark)} makes it ${number}`);
  if (readings.length > 0 && !reading.options.decimal) return readings.join(", and ");
  if (OTHER_NUMBER.test(text)) return "not a number";
  return /^'.*'$/.test(text) ? "with its single quotes" : undefined;
}
