import { printable, type Width } from "#hypergraph";

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** One line that names a query or a block, says some facts, and what the widths below it leave out. */
export function headingOf(label: string, facts: readonly string[] = [], ignored: readonly string[] = []): string {
  const name = label.trim().replace(/\s+/g, " ");
  const rest = ignored.length > 0 ? `. The widths leave out ${ignored.join("; ")}` : "";
  return printable(facts.length > 0 ? `${name}: ${facts.join(", ")}${rest}` : name);
}

/** What is known of the largest of some widths. */
export function largest(widths: readonly Width[]): Width {
  const undefinedOne =
    widths.find(({ inapplicable }) => inapplicable !== undefined) ?? widths.find(({ upper }) => upper === null);
  if (undefinedOne) return undefinedOne;
  const lower = Math.max(...widths.map((width) => width.lower));
  const upper = Math.max(...widths.map((width) => width.upper ?? 0));
  return { lower, upper, exact: widths.find((width) => width.exact !== null && width.upper === upper)?.exact ?? null };
}
