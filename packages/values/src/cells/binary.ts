// The cells of Parquet and Arrow, as a database would write them into CSV.

import { DAY, type Value } from "#hypergraph";
import { numericOf } from "../scalar/arithmetic.js";
import { timeOfUnits } from "../scalar/clock.js";

/** Databases write infinity as the largest integer. */
const [INFINITE_DAYS, INFINITE_TICKS] = [2 ** 31 - 1, 2n ** 63n - 1n];
const NANOSECONDS_PER_HOUR = 3_600_000_000_000n;

/** A decimal as a cell: a number if it is short, and else its digits. */
export function decimalOf(units: bigint, scale: number): NonNullable<Value> {
  const value = numericOf(scale < 0 ? { units: units * 10n ** BigInt(-scale), scale: 0 } : { units, scale });
  return typeof value === "bigint" ? String(value) : value;
}

/** Days since 1970, as a database writes a date. */
export function dateOfDays(days: number): string {
  if (Math.abs(days) >= INFINITE_DAYS) return infinity(days);
  return new Date(DAY * days).toISOString().split("T")[0] ?? "";
}

/** A count of 10^-scale seconds since 1970, as a database writes a timestamp. */
export function timestampOfTicks(ticks: bigint, scale: number): string {
  if (ticks >= INFINITE_TICKS || ticks <= -INFINITE_TICKS) return infinity(ticks);
  const perDay = BigInt(DAY / 1000) * 10n ** BigInt(scale);
  const sinceMidnight = ((ticks % perDay) + perDay) % perDay;
  return `${dateOfDays(Number((ticks - sinceMidnight) / perDay))} ${timeOfUnits(Number(sinceMidnight), scale)}`;
}

const infinity = (sign: number | bigint) => (sign < 0 ? "-infinity" : "infinity");

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Bytes that are no UTF-8 are spelled as PostgreSQL spells them. */
export function textOfBytes(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return `\\x${hexadecimal(bytes)}`;
  }
}

export const hexadecimal = (bytes: Uint8Array) =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

/** The 32-bit 0.1 is 0.100000001… as a double, and would not join the 0.1 of another file. */
export function shortestFloat(float: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (Math.fround(rounded) === float) return rounded;
  }
  return Number(float.toPrecision(9));
}

export function textOfInterval(months: number, days: number, nanoseconds: bigint): string {
  const counts = { year: Math.trunc(months / 12), month: months % 12, day: days };
  const parts = Object.entries(counts).flatMap(([unit, count]) =>
    count ? `${count} ${unit}${Math.abs(count) > 1 ? "s" : ""}` : [],
  );
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const hours = String(size / NANOSECONDS_PER_HOUR).padStart(2, "0");
  const clock = `${nanoseconds < 0n ? "-" : ""}${hours}${timeOfUnits(Number(size % NANOSECONDS_PER_HOUR), 9).slice(2)}`;
  return [...parts, ...(size > 0n || parts.length === 0 ? [clock] : [])].join(" ");
}
