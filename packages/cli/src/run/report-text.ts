import type { Cost, Report } from "#planner";
import type { Width } from "#solver";
import { counted, duration, grouped, rounded, widthText } from "./figures.js";

const WAY_OF_COUNTING: Record<Cost["counted"], string> = {
  listing: "",
  "one decomposition": ", counted over one decomposition",
  "disjoint splits": ", counted over disjoint splits",
};

/** Predicted beside actual cost, in a few lines. */
export function reportLines({ N, predicted, actual, ms, stopped }: Report): string[] {
  const tuples = ({ upper }: Width) => (upper === null ? "∞" : rounded(Math.round(Math.max(1, N) ** upper)));
  const { bound } = predicted;
  const answers = `${counted(actual.answers, "answer")}${stopped ? " before the stop" : WAY_OF_COUNTING[actual.counted]}`;
  const exponent =
    N > 1 && actual.largestRelation > 0 ? ` = N^${rounded(Math.log(actual.largestRelation) / Math.log(N))}` : "";
  const ratio = bound.tuples
    ? `${rounded(actual.largestRelation / bound.tuples)} of the predicted largest relation`
    : "no prediction";
  const rows = [
    ["input", `N = ${counted(N, "tuple")}, loaded in ${duration(ms.load)}`],
    [
      "widths",
      `subw ${widthText(predicted.subwSizesOnly)} with sizes alone; with degrees, subw ${widthText(predicted.subw)} and fhw ${widthText(predicted.fhw)}`,
    ],
    [
      "predicted",
      `largest relation ${rounded(Math.round(bound.tuples ?? Number.POSITIVE_INFINITY))} = N^${bound.width}; answers at most ${tuples(predicted.polymatroid)} (polymatroid), ${tuples(predicted.agm)} (AGM)`,
    ],
    ["actual", `largest relation ${grouped(actual.largestRelation)}${exponent}; ${answers}`],
    [
      "effort",
      `work ${grouped(actual.work)}, ${counted(actual.nodes, "call")}, ${counted(actual.leaves, "leaf", "leaves")}, ${duration(ms.execute)}`,
    ],
    ["ratio", ratio],
  ];
  return rows.map(([label = "", text]) => `${label.padEnd(10)} ${text}`);
}
