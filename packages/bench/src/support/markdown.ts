export const figure = (value: number) => value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 });

/** The first `labels` columns are text, and the others figures. */
export function markdownTable(
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
  labels = 1,
): string {
  const alignment = header.map((_, column) => (column < labels ? "---" : "--:"));
  return [header, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
