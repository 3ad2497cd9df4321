import { rounded } from "./figures.js";

/** A line of the chart. Its bar is solid up to `lower`, and shaded from there to `upper`. */
export interface TextBar {
  readonly label: string;
  readonly exponent: string;
  readonly tuples: string;
  readonly lower: number;
  readonly upper: number;
}

const LONGEST_BAR = 28;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/** Groups of bars on one scale, each under its title. */
export function chartLines(groups: Readonly<Record<string, readonly TextBar[]>>): string[] {
  const bars = Object.values(groups).flat();
  const longest = Math.max(1, ...bars.map(({ upper }) => upper));
  const heads = ["exponent", bars.some(({ tuples }) => tuples !== "") ? "tuples" : "", ""];
  return aligned(
    Object.entries(groups).flatMap(([title, group], at) => [
      [title, ...(at === 0 ? heads : ["", "", ""])],
      ...group.map((bar) => [`  ${bar.label}`, bar.exponent, bar.tuples, drawn(bar, LONGEST_BAR / longest)]),
    ]),
  );
}

/** A number of tuples, as a power of N. */
export function tuplesBar(label: string, tuples: number, N: number | null): TextBar {
  const hasLogarithm = tuples > 0 && N !== null && N > 1;
  const exponent = hasLogarithm ? Math.log(Math.min(tuples, Number.MAX_VALUE)) / Math.log(N) : 0;
  const texts = { exponent: hasLogarithm ? rounded(exponent) : "", tuples: rounded(tuples) };
  return { label, ...texts, lower: exponent, upper: exponent };
}

function drawn({ lower, upper }: TextBar, cellsPerUnit: number): string {
  const [solid, whole] = [Math.round(lower * cellsPerUnit), Math.round(upper * cellsPerUnit)];
  if (upper - lower > 1e-6 && whole > solid) return "█".repeat(solid) + "░".repeat(whole - solid);
  const eighths = Math.round(8 * upper * cellsPerUnit);
  return "█".repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8];
}

/** The first and the last column are flush left, and the figures between them flush right. Empty columns go. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const padded = (cell: string, column: number) => {
    const width = widths[column] ?? 0;
    if (width === 0) return [];
    return column === 0 || column === widths.length - 1 ? cell.padEnd(width) : cell.padStart(width);
  };
  return rows.map((row) => row.flatMap(padded).join("  ").trimEnd());
}
