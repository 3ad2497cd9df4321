/** The first `labels` columns are text, and the others figures. */
export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[], labels = 1): string {
  const alignment = header.map((_, column) => (column < labels ? "---" : "--:"));
  return [header, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
