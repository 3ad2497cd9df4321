import type { Width } from "#hypergraph";

/** A whole number with its thousands marked. Intl would do it too, but takes longer to load than a small run takes. */
export const grouped = (integer: number | string) => String(integer).replace(/\B(?=(?:\d{3})+$)/g, ",");

export const counted = (count: number | string, one: string, many = `${one}s`) =>
  `${grouped(count)} ${String(count) === "1" ? one : many}`;

/** Three digits, or all those before the point. */
export function rounded(number: number): string {
  if (!Number.isFinite(number)) return "∞";
  if (number >= 1e12 || (number > 0 && number < 1e-4)) return number.toExponential(1).replace("e+", "e");
  return number >= 100 ? grouped(Math.round(number)) : String(Number(number.toPrecision(3)));
}

/** An estimate, which is good for three digits at most. */
export const roughly = (number: number) => rounded(Math.round(Number(number.toPrecision(3))));

/** A long time, in the one unit that suits it. */
export function timeSpan(seconds: number): string {
  const units = { year: 365 * 86_400, day: 86_400, hour: 3600, minute: 60 };
  const [unit, length] = Object.entries(units).find(([, length]) => seconds >= 2 * length) ?? ["second", 1];
  return counted(roughly(Math.max(1, seconds / length)), unit);
}

/** Lines of text, each after its label. */
export const labelled = (rows: Readonly<Record<string, string | undefined>>) =>
  Object.entries(rows).map(([label, text]) => `${label.padEnd(10)} ${text}`);

export const duration = (ms: number) => (ms < 1000 ? `${Math.round(ms)} ms` : `${rounded(ms / 1000)} s`);

export function widthText({ lower, upper, exact }: Width): string {
  if (exact !== null) return exact;
  if (upper === null) return `at least ${rounded(lower)}`;
  return rounded(lower) === rounded(upper) ? rounded(upper) : `${rounded(lower)} to ${rounded(upper)}`;
}
