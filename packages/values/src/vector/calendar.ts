// Instants as whole numbers. The proleptic Gregorian calendar repeats every 400 years, counted here from 1 March.
import type { Value } from "#hypergraph";
import { timeOfUnits } from "../scalar/clock.js";

export const SECONDS_PER_DAY = 86_400;
const DAYS_PER_ERA = 146_097;
const DAYS_BEFORE_1970 = 719_468;
const LENGTH_TO_THE_SECOND = "2024-01-31 09:30:00".length;

/** The digits after the point of a canonical instant, or -1 for one that no number stands for, such as `infinity`. */
export function scaleOfInstant(instant: Value): number {
  const isPlain = typeof instant === "string" && instant[4] === "-" && instant[7] === "-";
  return isPlain ? Math.max(0, instant.length - LENGTH_TO_THE_SECOND - 1) : -1;
}

export function unitsOfInstant(instant: string, scale: number): number {
  const digit = (at: number) => instant.charCodeAt(at) - 48;
  const pair = (at: number) => 10 * digit(at) + digit(at + 1);
  const days = daysOf(100 * pair(0) + pair(2), pair(5), pair(8));
  const clock = instant.length < LENGTH_TO_THE_SECOND ? 0 : 3600 * pair(11) + 60 * pair(14) + pair(17);
  const fraction = scale === 0 ? 0 : Number(instant.slice(LENGTH_TO_THE_SECOND + 1).padEnd(scale, "0"));
  return (days * SECONDS_PER_DAY + clock) * 10 ** scale + fraction;
}

export function instantOfUnits(units: number, scale: number): string {
  const perDay = SECONDS_PER_DAY * 10 ** scale;
  const sinceMidnight = ((units % perDay) + perDay) % perDay;
  const civil = String(civilOf((units - sinceMidnight) / perDay)).padStart(8, "0");
  const date = `${civil.slice(0, -4)}-${civil.slice(-4, -2)}-${civil.slice(-2)}`;
  return sinceMidnight === 0 ? date : `${date} ${timeOfUnits(sinceMidnight, scale)}`;
}

function daysOf(year: number, month: number, day: number): number {
  const fromMarch = month > 2 ? year : year - 1;
  const era = Math.floor(fromMarch / 400);
  const yearOfEra = fromMarch - 400 * era;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return era * DAYS_PER_ERA + daysBefore(yearOfEra) + dayOfYear - DAYS_BEFORE_1970;
}

const daysBefore = (yearOfEra: number) => 365 * yearOfEra + (yearOfEra >> 2) - Math.floor(yearOfEra / 100);

/** A day since 1970 as the number whose digits are its year, month and day, such as 20240131. */
export function civilOf(days: number): number {
  const era = Math.floor((days + DAYS_BEFORE_1970) / DAYS_PER_ERA);
  const dayOfEra = days + DAYS_BEFORE_1970 - era * DAYS_PER_ERA;
  const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365);
  const dayOfYear = dayOfEra - daysBefore(yearOfEra);
  const fromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * fromMarch + 2) / 5) + 1;
  const month = ((fromMarch + 2) % 12) + 1;
  return 10_000 * (400 * era + yearOfEra + Number(month <= 2)) + 100 * month + day;
}
