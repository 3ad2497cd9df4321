// EXTRACT and DATE_TRUNC, with DuckDB's meaning.

import { DAY, excerpt, InputError, instantAt, intervalOfLength, millisecondsOf, type ValueType } from "#hypergraph";
import { asInstant } from "./casts.js";
import { timeOfUnits, unitsOfTime } from "./clock.js";
import { intervalOf } from "./dates.js";
import { type Compiled, mapped } from "./formula.js";

/** An instant, a time of day or an interval, taken apart. */
interface DaysAndClock {
  /** Since 1970, or the whole days of an interval. */
  readonly days: number;
  /** Within the day. Both figures are negative in a negative interval. */
  readonly micros: number;
}

const MICROS_PER_DAY = 1000 * DAY;
const JULIAN_DAY_OF_1970 = 2_440_588;

const dateOf = (days: number) => new Date(days * DAY);
const yearOf = (days: number) => dateOf(days).getUTCFullYear();
const monthOf = (days: number) => dateOf(days).getUTCMonth() + 1;
const firstOf = (year: number, month = 1) => new Date(0).setUTCFullYear(year, month - 1, 1) / DAY;
const mondayOf = (days: number) => days - ((dateOf(days).getUTCDay() + 6) % 7);
/** A week belongs to the year of its Thursday. */
const isoYearOf = (days: number) => yearOf(mondayOf(days) + 3);
const weekOf = (days: number) => Math.floor((mondayOf(days) + 3 - firstOf(isoYearOf(days))) / 7) + 1;

const OF_THE_DAY = new Map(
  Object.entries<(days: number) => number>({
    year: yearOf,
    month: monthOf,
    day: (days) => dateOf(days).getUTCDate(),
    quarter: (days) => Math.ceil(monthOf(days) / 3),
    week: weekOf,
    isoyear: isoYearOf,
    yearweek: (days) => 100 * isoYearOf(days) + weekOf(days),
    dow: (days) => dateOf(days).getUTCDay(),
    isodow: (days) => days - mondayOf(days) + 1,
    doy: (days) => days - firstOf(yearOf(days)) + 1,
    decade: (days) => Math.floor(yearOf(days) / 10),
    century: (days) => Math.ceil(yearOf(days) / 100),
    millennium: (days) => Math.ceil(yearOf(days) / 1000),
    era: () => 1,
    timezone: () => 0,
    timezone_hour: () => 0,
    timezone_minute: () => 0,
  }),
);

/** The length of each unit of the clock in microseconds, and the span that its field counts within. */
const CLOCK_UNITS = new Map(
  Object.entries<readonly [unit: number, span: number]>({
    hour: [3.6e9, MICROS_PER_DAY],
    minute: [6e7, 3.6e9],
    second: [1e6, 6e7],
    millisecond: [1e3, 6e7],
    microsecond: [1, 6e7],
  }),
);

const everyYears = (count: number) => (days: number) => firstOf(Math.max(1, count * Math.floor(yearOf(days) / count)));
const FIRST_DAYS = new Map(
  Object.entries<(days: number) => number>({
    day: (days) => days,
    week: mondayOf,
    month: (days) => firstOf(yearOf(days), monthOf(days)),
    quarter: (days) => firstOf(yearOf(days), 3 * Math.ceil(monthOf(days) / 3) - 2),
    year: everyYears(1),
    decade: everyYears(10),
    century: everyYears(100),
    millennium: everyYears(1000),
  }),
);

/** Whether a field, or a unit to cut to, is the same throughout a day. */
export const isOfTheDay = (field: string): boolean => OF_THE_DAY.has(field);

export function extracted<Row>(field: string, given: Compiled<Row>): Compiled<Row> {
  const operand = given.type === "time" || given.type === "interval" ? given : asInstant(given);
  const { type } = operand;
  const compute = fieldFinder(field, type);
  if (!compute) throw new InputError(`a value of type ${type} has no field ${excerpt(field)}`);
  return mapped(operand, { type: "number", float: field === "epoch" || field === "julian" }, (value) => {
    const moment = momentOf(String(value), type);
    return Number.isFinite(moment.days) ? compute(moment) + 0 : null;
  });
}

function fieldFinder(field: string, type: ValueType | undefined): ((moment: DaysAndClock) => number) | undefined {
  if (field === "epoch") return ({ days, micros }) => (days * MICROS_PER_DAY + micros) / 1e6;
  const [unit, span = 1] = CLOCK_UNITS.get(field) ?? [];
  // A timetable's hours count on past 24.
  if (unit) return ({ micros }) => Math.trunc((field === "hour" ? micros : micros % span) / unit);
  if (type === "interval")
    return field === "day" ? ({ days }) => days : ["year", "month"].includes(field) ? () => 0 : undefined;
  if (type === "time") return undefined;
  if (field === "julian") return ({ days, micros }) => JULIAN_DAY_OF_1970 + days + micros / MICROS_PER_DAY;
  const ofDay = OF_THE_DAY.get(field);
  return ofDay && (({ days }) => ofDay(days));
}

export function truncated<Row>(unit: string, operand: Compiled<Row>): Compiled<Row> {
  const [length] = CLOCK_UNITS.get(unit) ?? [];
  const firstDay = FIRST_DAYS.get(length ? "day" : unit);
  if (!firstDay) throw new InputError(`DATE_TRUNC has no unit ${excerpt(unit)}`);
  return mapped(asInstant(operand), { type: "timestamp" }, (value) => {
    const { days, micros } = momentOf(String(value), "timestamp");
    if (!Number.isFinite(days)) return value;
    const date = instantAt(DAY * firstDay(days));
    const kept = length ? micros - (micros % length) : 0;
    return kept === 0 ? date : `${date} ${timeOfUnits(kept, 6)}`;
  });
}

/** The interval from one instant to another. */
export function timeBetween(start: string, end: string): string {
  const [from, to] = [momentOf(start, "timestamp"), momentOf(end, "timestamp")];
  if (!Number.isFinite(to.days - from.days))
    throw new InputError("an infinite timestamp has no difference with another");
  return intervalOfLength((to.days - from.days) * DAY + (to.micros - from.micros) / 1000);
}

function momentOf(text: string, type: ValueType | undefined): DaysAndClock {
  const microsOf = (time: string) => Math.floor(unitsOfTime(time, 9) / 1000);
  if (type === "time") return { days: 0, micros: microsOf(text) };
  if (type === "interval") {
    const { months, milliseconds } = intervalOf(text);
    if (months !== 0) throw new InputError("EXTRACT from an interval of months or years is not supported");
    return { days: Math.trunc(milliseconds / DAY), micros: Math.round(1000 * (milliseconds % DAY)) };
  }
  const [date = text, time] = text.split(" ");
  return { days: millisecondsOf(date) / DAY, micros: time ? microsOf(time) : 0 };
}
