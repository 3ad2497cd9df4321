// A time's canonical text is `09:30:00`, with a fraction of a second only if it has one. Timetables count on past
// midnight, so the hours may pass 24, and have three digits from 100 on.

const CLOCK = /^(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?(?:\s?([ap])\.?m\.?)?$/i;

/** The canonical text of a time such as 9:50, 25:10:00 or 1:05 PM, or undefined if it is none. */
export function canonicalTime(text: string): string | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  const [, hours, minutes, seconds = "00", digits = "", half] = match;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const fraction = digits.replace(/0+$/, "");
  return `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${fraction && `.${fraction}`}`;
}

/** Orders canonical times. */
export const compareTimes = (left: string, right: string): number =>
  left.indexOf(":") - right.indexOf(":") || (left < right ? -1 : Number(left !== right));
