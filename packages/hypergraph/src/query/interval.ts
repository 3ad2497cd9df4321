// An interval's canonical text is how databases print a difference of timestamps: `-2 days -03:00:00`. Only an interval
// without months has one.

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
  microsecond: 0.001,
};
const PART = /\s*(?:([+-]?)(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?|([+-]?\d+(?:\.\d+)?)\s*([a-z]+))\s*/y;

/** Reads text such as `1 year 2 days` or `01:30:00`. */
export function readInterval(written: string): Interval | undefined {
  const text = written.toLowerCase();
  let [months, milliseconds] = [0, 0];
  PART.lastIndex = 0;
  do {
    const match = PART.exec(text);
    if (!match) return undefined;
    const [, sign, hours, minutes, seconds = 0, amount, unit = ""] = match;
    const size = (sizes: Record<string, number>) =>
      Object.entries(sizes).find(([name]) => unit === name || (name.length > 1 && unit === `${name}s`))?.[1] ??
      Number.NaN;
    const inMonths = Number(amount) * size(MONTHS_IN);
    if (hours) milliseconds += (sign === "-" ? -1000 : 1000) * (3600 * +hours + 60 * Number(minutes) + +seconds);
    else if (Number.isInteger(inMonths)) months += inMonths;
    else milliseconds += Number(amount) * size(MILLISECONDS_IN);
  } while (PART.lastIndex < text.length);
  return Number.isNaN(milliseconds) ? undefined : { months, milliseconds };
}

/** The canonical text of so many milliseconds, to the microsecond. */
export function intervalOfLength(milliseconds: number): string {
  const micros = Math.round(1000 * (Math.abs(milliseconds) % DAY));
  const [days, rest] = [
    Math.floor(Math.abs(milliseconds) / DAY) + Math.floor(micros / (1000 * DAY)),
    micros % (1000 * DAY),
  ];
  const sign = milliseconds < 0 && days + rest > 0 ? "-" : "";
  const fraction = String(rest % 1e6)
    .padStart(6, "0")
    .replace(/0+$/, "");
  const clock = `${sign}${new Date(Math.floor(rest / 1000)).toISOString().slice(11, 19)}${fraction && `.${fraction}`}`;
  if (days === 0) return clock;
  return `${sign}${days} day${days === 1 ? "" : "s"}${rest > 0 ? ` ${clock}` : ""}`;
}

/** In milliseconds. Where intervals are compared, a month has 30 days. */
export function lengthOfInterval(text: string): number {
  const { months, milliseconds } = readInterval(text) ?? { months: 0, milliseconds: Number.NaN };
  return 30 * DAY * months + Math.round(1000 * milliseconds) / 1000;
}
