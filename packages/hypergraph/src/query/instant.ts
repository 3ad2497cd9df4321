// An instant's canonical text is in UTC: `2024-01-31 09:30:00`, with a fraction of a second only if it has one, and just
// `2024-01-31` at midnight. So equal instants are equal text, and earlier ones sort first.

/** Which comes first in a date such as 01/03/2024: the day or the month. */
export type DateOrder = "dmy" | "mdy";

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** Most cells are canonical as they stand, and this tells so quickly. */
const SURELY_CANONICAL =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?: (?!00:00:00)(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d*[1-9])?)?$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
// With points or dashes, a short year would make dates of versions and of sort codes.
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<=\/)\d\d)(?!\d)/;
const DAY_AND_NAME = /^(?<day>\d\d?)[ -]?(?<name>[a-z]{3,9})[ -]?(?<year>\d{4}|(?<=-)\d\d)(?!\d)/i;
const NAME_AND_DAY = /^(?<name>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})(?!\d)/i;
const TIME =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)? ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?(?: UTC)?)?$/i;
/** As POSIX reads a year of two digits. */
const FIRST_SHORT_YEAR = 1969;

interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** The text after the date. */
  readonly rest: string;
}

/**
 * The canonical text of a date or timestamp in any usual spelling, or undefined if it is none. A time without an offset
 * is in UTC. Without an order, a date such as 01/03/2024 is read only if it can mean just one day.
 */
export function canonicalInstant(text: string, order?: DateOrder): string | undefined {
  if (SURELY_CANONICAL.test(text)) return text;
  const date = dayOf(text, order);
  if (!date) return /^-?infinity$/.test(text) ? text : undefined;
  const { year, month, day, rest } = date;
  if (month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) return undefined;
  const midnight = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  if (rest === "") return midnight;

  const time = TIME.exec(rest);
  if (!time) return undefined;
  const [, hours, minutes = "", seconds = "00", digits = "", half, sign, ...offset] = time;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  const fraction = digits.replace(/0+$/, "");
  const ahead = offset.reduce((sum, part) => 60 * sum + Number(part ?? 0), 0) * (sign === "-" ? -1 : 1);
  const clock = `${padded(hour)}:${minutes}:${seconds}`;
  if (ahead === 0 && hour < 24) return joined(midnight, clock, fraction);
  const ms = Date.parse(`${midnight}T${clock}Z`) - 1000 * ahead;
  return Number.isNaN(ms) ? undefined : textOfSecond(ms, fraction);
}

/** Milliseconds since 1970, perhaps with a fraction, of canonical text. NaN for any other text. */
export function millisecondsOf(canonical: string): number {
  if (canonical.endsWith("infinity")) return Number(canonical.replace("i", "I"));
  const [, date, clock = "00:00:00", fraction = "0"] =
    /^(\d{4}-\d\d-\d\d)(?: ([\d:]{8})(\.\d+)?)?$/.exec(canonical) ?? [];
  return date ? Date.parse(`${date}T${clock}Z`) + 1000 * Number(fraction) : Number.NaN;
}

/** The canonical text of milliseconds since 1970, to the microsecond. */
export function instantAt(milliseconds: number): string {
  if (!Number.isFinite(milliseconds)) return milliseconds < 0 ? "-infinity" : "infinity";
  const whole = 1000 * Math.floor(milliseconds / 1000);
  const micros = Math.min(999_999, Math.round(1000 * (milliseconds - whole)));
  return textOfSecond(whole, padded(micros, 6).replace(/0+$/, ""));
}

/** A canonical instant as a database prints a timestamp: with its time, even at midnight. */
export const withTimeOfDay = (canonical: string): string =>
  /^\d{4}-\d\d-\d\d$/.test(canonical) ? `${canonical} 00:00:00` : canonical;

/** Whether text starts as 01/03/2024 does, with the day and the month as numbers before the year. */
export const hasYearLast = (text: string): boolean => YEAR_LAST.test(text);

function dayOf(text: string, order: DateOrder | undefined): Day | undefined {
  const after = (match: RegExpExecArray) => text.slice(match[0].length);
  const iso = YEAR_FIRST.exec(text);
  if (iso) return { year: Number(iso[1]), month: Number(iso[3]), day: Number(iso[4]), rest: after(iso) };
  const local = YEAR_LAST.exec(text);
  if (local) {
    const [first, second] = [Number(local[1]), Number(local[3])];
    if (!order && first !== second && first <= 12 && second <= 12) return undefined;
    const [day, month] = (order ? order === "dmy" : first > 12) ? [first, second] : [second, first];
    return { year: fullYear(local[4] ?? ""), month, day, rest: after(local) };
  }
  const named = DAY_AND_NAME.exec(text) ?? NAME_AND_DAY.exec(text);
  if (!named) return undefined;
  const { name = "", day, year = "" } = named.groups ?? {};
  const month = MONTHS.findIndex((whole) => whole.startsWith(name.toLowerCase())) + 1;
  return { year: fullYear(year), month, day: Number(day), rest: after(named) };
}

function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (1900 + year >= FIRST_SHORT_YEAR ? 1900 : 2000);
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

function textOfSecond(milliseconds: number, fraction: string): string {
  const [date = "", time = ""] = new Date(milliseconds).toISOString().split("T");
  return joined(date, time.slice(0, 8), fraction);
}

function joined(date: string, clock: string, fraction: string): string {
  if (fraction !== "") return `${date} ${clock}.${fraction}`;
  return clock === "00:00:00" ? date : `${date} ${clock}`;
}

const padded = (number: number, digits = 2) => String(number).padStart(digits, "0");
