/** The form in which names that differ only in letter case are equal. */
export const folded = (name: string): string => name.normalize("NFC").toLowerCase();

/** Where a name stands in a list: its exact spelling if that is there, else any letter case, else -1. */
export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.findIndex((other) => folded(other) === folded(name));
}

/** Text that is the same for equal plain data, and else differs. */
export function keyOfData(data: unknown): string {
  try {
    // That is several times faster, but fails on a bigint and writes an infinity as null.
    const text = JSON.stringify(data);
    if (!text.includes("null")) return text;
  } catch {}
  return JSON.stringify(data, (_, part: unknown) =>
    typeof part === "bigint" || (typeof part === "number" && !Number.isFinite(part)) ? { number: String(part) } : part,
  );
}

/** A list of names, short enough for a message. */
export function listed(names: readonly string[], most = 12): string {
  return names.slice(0, most).map(excerpt).join(", ") + (names.length > most ? ", …" : "");
}

/** A user's text, short enough for a message and harmless to a terminal. */
export function excerpt(text: string): string {
  return printable(text.length > 60 ? `${text.slice(0, 59)}…` : text);
}

/** Text with its control characters spelled out. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Column names that differ in any letter case: a repeat gets a suffix, and an empty one its position, from 0. */
export function uniqueNames(names: readonly string[]): string[] {
  const written = new Set(names.map(folded));
  const uses = new Map<string, number>();
  return names.map((name, at) => {
    const base = name || `column${at}`;
    let count = uses.get(folded(base)) ?? (name === "" && written.has(base) ? 1 : 0);
    while (count > 0 && written.has(folded(`${base}_${count}`))) count++;
    uses.set(folded(base), count + 1);
    return count === 0 ? base : `${base}_${count}`;
  });
}
