import { printable } from "#hypergraph";
import { aligned, chartLines, type TextBar, tuplesBar } from "../output/chart.js";
import { counted, duration, grouped, rounded, widthText } from "../output/figures.js";
import { answerBars } from "../output/forecast.js";
import { headingOf } from "../widths/blocks.js";
import type { Actual, Predicted, QueryComparison } from "./comparison.js";

type Runs = readonly (readonly [algorithm: string, Actual])[];

const STOPS = { timeout: "out of time", memory: "out of memory", aborted: "on request", size: "too large" };

export function comparisonText(label: string, comparison: QueryComparison, ignored: readonly string[] = []): string {
  const runs = Object.entries(comparison.runs ?? {});
  const { variables, atoms, N } = comparison;
  const facts = [counted(variables, "variable"), counted(atoms, "atom"), ...(N === null ? [] : [`N = ${rounded(N)}`])];
  const lines = [
    headingOf(label, facts, ignored),
    ...ladders(comparison, runs),
    ...(runs.length > 0 ? ["", ...runLines(runs)] : []),
  ];
  return lines.map(printable).join("\n");
}

function ladders({ degrees, N, sizesAlone, withDegrees, withNorms, predicted }: QueryComparison, runs: Runs): string[] {
  const isPlain = degrees === 0 && !withNorms;
  const rungs = (name: "fhw" | "subw") => [
    predictedBar(isPlain ? name : `${name}, sizes alone`, sizesAlone[name]),
    ...(degrees > 0 ? [predictedBar(`${name}, with degrees`, withDegrees[name])] : []),
    ...(withNorms ? [predictedBar(`${name}, with norms`, withNorms[name])] : []),
  ];
  const costs = runs.flatMap(([algorithm, run]) => ("refused" in run ? [] : [{ algorithm, ...run }]));
  const finished = costs.find(({ stopped }) => !stopped);
  const answers = [
    predictedBar(isPlain ? "agm" : "agm, sizes alone", sizesAlone.agm),
    predictedBar(degrees === 0 ? "polymatroid" : "polymatroid, with degrees", withDegrees.polymatroid),
    ...(withNorms ? [predictedBar("polymatroid, with norms", withNorms.polymatroid)] : []),
    ...(predicted ? answerBars(predicted, ["moments", "acyclic", "local"]) : []),
    ...(finished ? [tuplesBar("actual", Number(finished.answers), N)] : []),
  ];
  const largest = [
    ...rungs("fhw"),
    ...rungs("subw"),
    ...costs.map(({ algorithm, largestRelation, stopped }) =>
      tuplesBar(`actual, ${algorithm}${stopped ? " (stopped)" : ""}`, largestRelation, N),
    ),
  ];
  return chartLines({ answers, "largest relation": largest });
}

function predictedBar(label: string, width: Predicted): TextBar {
  const { lower, upper, tuples } = width;
  if (upper === null) return { label, exponent: "unbounded", tuples: "", lower: 0, upper: 0 };
  return { label, exponent: widthText(width), tuples: tuples === null ? "" : rounded(tuples), lower, upper };
}

function runLines(runs: Runs): string[] {
  const rows = runs.map(([algorithm, run]) => {
    if ("refused" in run) return [`  ${algorithm}`, "", "", "", "", `refused: ${run.refused}`];
    const ending = run.stopped ? `stopped, ${STOPS[run.stopped]}` : counted(run.answers, "answer");
    return [`  ${algorithm}`, grouped(run.work), grouped(run.nodes), duration(run.ms), run.boundedBy, ending];
  });
  return aligned([["runs", "work", "calls", "time", "bounded by", ""], ...rows]);
}
