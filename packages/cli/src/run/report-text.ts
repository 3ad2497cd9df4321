import type { Width } from "#hypergraph";
import { printable } from "#hypergraph";
import type { BlockReport, Cost, Report } from "#planner";
import { counted, duration, grouped, labelled, roughly, rounded, widthText } from "../output/figures.js";
import { answersText, largestText } from "../output/forecast.js";

const WAY_OF_COUNTING: Record<Cost["counted"], string> = {
  listing: "",
  "one decomposition": ", counted over one decomposition",
  "disjoint splits": ", counted over disjoint splits",
  search: ", counted by search",
  inversion: ", counted from simpler queries",
};

/** Predicted beside actual cost, each figure once. */
export function shortReportLines(report: Report): string[] {
  const { execute, load } = report.ms;
  return labelled({ ...headlines(report), time: `${duration(execute)}, after ${duration(load)} to load the tables` });
}

/** The same with the widths and bounds behind it, or with each block. */
export function reportLines(report: Report): string[] {
  const { blocks, predicted } = report;
  const top = predicted.largestRelation && headlines(report);
  if (!blocks) return labelled({ ...top, ...details(report) });
  const ofBlocks = blocks.map((block, at) => [`block ${at + 1}`, blockText(block)]);
  return labelled({ ...top, effort: details(report).effort, ...Object.fromEntries(ofBlocks) });
}

function blockText({ table, predicted, actual }: BlockReport): string {
  const beside = (words: string, figure?: number | null) =>
    typeof figure === "number" ? ` (${words} ${rounded(figure)})` : "";
  return [
    `${printable(table ?? "the result")}: ${counted(actual.answers, "row")}${beside("at most", predicted?.answers?.atMost)}`,
    `largest ${grouped(actual.largestRelation)}${beside("predicted", predicted?.largestRelation?.predicted)}`,
    `work ${grouped(actual.work)}${beside("predicted", predicted?.work?.estimate)}`,
    predicted ? `subw ${widthText(predicted.subw)}` : "not predicted",
  ].join(", ");
}

function headlines({ predicted: { answers, work, largestRelation }, actual, stopped }: Report) {
  const soFar = stopped ? " so far" : "";
  const beside = (figure: string, forecast?: string) =>
    `${figure}; ${forecast ? `predicted ${forecast}` : "not predicted"}`;
  const isInput = largestRelation && actual.largestRelation <= largestRelation.input;
  const largest = isInput ? "no relation outgrew the input tables" : counted(actual.largestRelation, "tuple");
  const steps = work?.estimate ?? undefined;
  return {
    answers: beside(grouped(actual.answers) + soFar, answers && answersText(answers)),
    work: beside(grouped(actual.work) + soFar, steps === undefined ? undefined : `about ${roughly(steps)}`),
    largest: beside(largest, largestRelation && largestText(largestRelation)),
  };
}

function details({ N, predicted, actual, ms, stopped }: Report) {
  const { subw, subwSizesAlone, fhw, polymatroid, agm, bound } = predicted;
  const atMost = ({ upper }: Width) => (upper === null ? "∞" : rounded(Math.round(Math.max(1, N) ** upper)));
  const size = (tuples: number) => {
    const asPower = N > 1 && tuples > 0 ? ` = N^${rounded(Math.log(tuples) / Math.log(N))}` : "";
    return rounded(Math.round(tuples)) + asPower;
  };
  const largest = bound.tuples === null ? "unbounded" : size(bound.tuples);
  const answers = counted(actual.answers, "answer") + (stopped ? " before the stop" : WAY_OF_COUNTING[actual.counted]);
  const calls = `${counted(actual.nodes, "call")}, ${counted(actual.leaves, "leaf", "leaves")}`;
  // An input table is not the algorithm's doing.
  const input = predicted.largestRelation?.input ?? 0;
  const expected = bound.tuples === null ? 0 : Math.max(bound.tuples, input);
  const ratio = expected > 0 ? rounded(actual.largestRelation / expected) : "none";
  return {
    input: `N = ${counted(N, "tuple")}, loaded in ${duration(ms.load)}`,
    subw: `${widthText(subwSizesAlone)} with sizes alone, ${widthText(subw)} with degrees`,
    fhw: `${widthText(fhw)} with degrees`,
    bounds: `at most ${counted(atMost(polymatroid), "answer")} (polymatroid), ${atMost(agm)} (AGM)`,
    predicted: `largest relation ${largest}, by ${bound.width}`,
    actual: `largest relation ${size(actual.largestRelation)}; ${answers}`,
    effort: `work ${grouped(actual.work)}, ${calls}, ${duration(ms.execute)}`,
    ratio: `${ratio} (largest relation, actual to ${input > (bound.tuples ?? input) ? "the largest input table" : "predicted"})`,
  };
}
