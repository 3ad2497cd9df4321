import {
  canonicalInstant,
  canonicalTime,
  InputError,
  type Interval,
  instantAt,
  millisecondsOf,
  readInterval,
} from "#hypergraph";
import { timeOfUnits, unitsOfTime } from "./clock.js";
import { notA, type Present } from "./formula.js";

export function intervalOf(value: Present): Interval {
  return readInterval(String(value)) ?? notA("an interval such as 3 days or 1 year 2 months", value);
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
