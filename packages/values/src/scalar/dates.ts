import { canonicalInstant, canonicalTime, InputError, instantAt, millisecondsOf } from "#hypergraph";
import { timeOfUnits, unitsOfTime } from "./clock.js";
import { notA, type Present } from "./formula.js";

/** Months differ in length, so they are kept apart. */
export interface Interval {
  readonly months: number;
  readonly milliseconds: number;
}

export const DAY = 86_400_000;
const MONTHS_IN: Record<string, number> = { year: 12, yr: 12, y: 12, quarter: 3, month: 1, mon: 1, decade: 120 };
const MILLISECONDS_IN: Record<string, number> = {
  week: 7 * DAY,
  w: 7 * DAY,
  day: DAY,
  d: DAY,
  hour: 3_600_000,
  hr: 3_600_000,
  h: 3_600_000,
  minute: 60_000,
  min: 60_000,
  m: 60_000,
  second: 1000,
  sec: 1000,
  s: 1000,
  millisecond: 1,
  ms: 1,
};
const PART = /\s*(?:([+-]?)(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?|([+-]?\d+(?:\.\d+)?)\s*([a-z]+))\s*/y;

/** Reads text such as `1 year 2 days` or `01:30:00`. */
export function intervalOf(value: Present): Interval {
  const text = String(value).toLowerCase();
  const fail = () => notA("an interval such as 3 days or 1 year 2 months", value);
  let [months, milliseconds] = [0, 0];
  PART.lastIndex = 0;
  do {
    const [, sign, hours, minutes, seconds = 0, amount, unit = ""] = PART.exec(text) ?? fail();
    const size = (sizes: Record<string, number>) =>
      Object.entries(sizes).find(([name]) => unit === name || (name.length > 1 && unit === `${name}s`))?.[1];
    const inMonths = Number(amount) * (size(MONTHS_IN) ?? Number.NaN);
    if (hours) milliseconds += (sign === "-" ? -1000 : 1000) * (3600 * +hours + 60 * Number(minutes) + +seconds);
    else if (Number.isInteger(inMonths)) months += inMonths;
    else milliseconds += Number(amount) * (size(MILLISECONDS_IN) ?? fail());
  } while (PART.lastIndex < text.length);
  return { months, milliseconds };
}

export function instantOf(value: Present): string {
  return canonicalInstant(String(value).trim()) ?? notA("a date or a timestamp", value);
}

/** A day that the new month lacks becomes its last. */
export function shifted(instant: string, { months, milliseconds }: Interval, sign: number): string {
  const time = millisecondsOf(instant);
  if (!Number.isFinite(time)) return instant;
  const date = new Date(Math.floor(time));
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + sign * months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  const result = date.getTime() + (time - Math.floor(time)) + sign * milliseconds;
  const year = new Date(result).getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) throw new InputError(`moving ${instant} leaves the years 1 to 9999`);
  return instantAt(result);
}

/** As in a timetable, the hours count on past 24. */
export function shiftedTime(time: string, { months, milliseconds }: Interval, sign: number): string {
  const nanoseconds = unitsOfTime(time, 9) + sign * Math.round(1e6 * milliseconds);
  const result = months === 0 && nanoseconds >= 0 ? canonicalTime(timeOfUnits(nanoseconds, 9)) : undefined;
  if (result === undefined) throw new InputError(`moving the time ${time} leaves the hours 0 to 999`);
  return result;
}

/** The date of a canonical instant. */
export const dayOf = (instant: string): string => instant.split(" ")[0] ?? instant;
