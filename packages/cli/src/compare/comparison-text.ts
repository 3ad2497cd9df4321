import { printable } from "#hypergraph";
import type { Algorithm } from "#planner";
import { counted, duration, grouped, rounded, widthText } from "../output/figures.js";
import type { Actual, Comparison, Predicted } from "./comparison.js";

type Runs = ReadonlyMap<Algorithm, Actual>;

/** A line of the chart. Its bar is solid up to `lower`, and shaded from there to `upper`. */
interface Bar {
  readonly label: string;
  readonly exponent: string;
  readonly tuples: string;
  readonly lower: number;
  readonly upper: number;
}

const LONGEST_BAR = 28;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const STOPS = { timeout: "out of time", memory: "out of memory", aborted: "on request", size: "too large" };

export function comparisonText(label: string, comparison: Comparison, runs: Runs): string {
  const { variables, atoms, N } = comparison;
  const facts = [counted(variables, "variable"), counted(atoms, "atom"), ...(N === null ? [] : [`N = ${rounded(N)}`])];
  const heading = `${label.trim().replace(/\s+/g, " ")}: ${facts.join(", ")}`;
  const lines = [heading, ...chartLines(comparison, runs), ...(runs.size > 0 ? ["", ...runLines(runs)] : [])];
  return lines.map(printable).join("\n");
}

function chartLines({ degrees, N, sizesAlone, withDegrees }: Comparison, runs: Runs): string[] {
  const both = (name: "fhw" | "subw") =>
    degrees === 0
      ? [predictedBar(name, sizesAlone[name])]
      : [
          predictedBar(`${name}, sizes alone`, sizesAlone[name]),
          predictedBar(`${name}, with degrees`, withDegrees[name]),
        ];
  const costs = [...runs].flatMap(([algorithm, run]) => ("refused" in run ? [] : [{ algorithm, ...run }]));
  const finished = costs.find(({ stopped }) => !stopped);
  const answers = [
    predictedBar(degrees === 0 ? "agm" : "agm, sizes alone", sizesAlone.agm),
    predictedBar(degrees === 0 ? "polymatroid" : "polymatroid, with degrees", withDegrees.polymatroid),
    ...(finished ? [actualBar("actual", Number(finished.answers), N)] : []),
  ];
  const largest = [
    ...both("fhw"),
    ...both("subw"),
    ...costs.map(({ algorithm, largestRelation, stopped }) =>
      actualBar(`actual, ${algorithm}${stopped ? " (stopped)" : ""}`, largestRelation, N),
    ),
  ];
  const longest = Math.max(1, ...[...answers, ...largest].map(({ upper }) => upper));
  const cells = (bar: Bar) => [`  ${bar.label}`, bar.exponent, bar.tuples, drawn(bar, LONGEST_BAR / longest)];
  return aligned([
    ["answers", "exponent", N === null ? "" : "tuples", ""],
    ...answers.map(cells),
    ["largest relation", "", "", ""],
    ...largest.map(cells),
  ]);
}

function predictedBar(label: string, width: Predicted): Bar {
  const { lower, upper, tuples } = width;
  if (upper === null) return { label, exponent: "unbounded", tuples: "", lower: 0, upper: 0 };
  return { label, exponent: widthText(width), tuples: tuples === null ? "" : rounded(tuples), lower, upper };
}

function actualBar(label: string, tuples: number, N: number | null): Bar {
  const hasLogarithm = tuples > 0 && N !== null && N > 1;
  const exponent = hasLogarithm ? Math.log(Math.min(tuples, Number.MAX_VALUE)) / Math.log(N) : 0;
  const texts = { exponent: hasLogarithm ? rounded(exponent) : "", tuples: rounded(tuples) };
  return { label, ...texts, lower: exponent, upper: exponent };
}

function drawn({ lower, upper }: Bar, cellsPerUnit: number): string {
  const [solid, whole] = [Math.round(lower * cellsPerUnit), Math.round(upper * cellsPerUnit)];
  if (upper - lower > 1e-6 && whole > solid) return "█".repeat(solid) + "░".repeat(whole - solid);
  const eighths = Math.round(8 * upper * cellsPerUnit);
  return "█".repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8];
}

function runLines(runs: Runs): string[] {
  const rows = [...runs].map(([algorithm, run]) => {
    if ("refused" in run) return [`  ${algorithm}`, "", "", "", "", `refused: ${run.refused}`];
    const ending = run.stopped ? `stopped, ${STOPS[run.stopped]}` : counted(run.answers, "answer");
    return [`  ${algorithm}`, grouped(run.work), grouped(run.nodes), duration(run.ms), run.boundedBy, ending];
  });
  return aligned([["runs", "work", "calls", "time", "bounded by", ""], ...rows]);
}

/** The first and the last column are flush left, and the figures between them flush right. Empty columns go. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const padded = (cell: string, column: number) => {
    const width = widths[column] ?? 0;
    if (width === 0) return [];
    return column === 0 || column === widths.length - 1 ? cell.padEnd(width) : cell.padStart(width);
  };
  return rows.map((row) => row.flatMap(padded).join("  ").trimEnd());
}
