import type { Width } from "#hypergraph";
import type { Cost, Report } from "#planner";
import { counted, duration, grouped, rounded, widthText } from "../output/figures.js";

const WAY_OF_COUNTING: Record<Cost["counted"], string> = {
  listing: "",
  "one decomposition": ", counted over one decomposition",
  "disjoint splits": ", counted over disjoint splits",
};

/** Predicted beside actual cost, in a few lines. */
export function reportLines({ N, predicted, actual, ms, stopped }: Report): string[] {
  const { subw, subwSizesAlone, fhw, polymatroid, agm, bound } = predicted;
  const atMost = ({ upper }: Width) => (upper === null ? "∞" : rounded(Math.round(Math.max(1, N) ** upper)));
  const size = (tuples: number) => {
    const asPower = N > 1 && tuples > 0 ? ` = N^${rounded(Math.log(tuples) / Math.log(N))}` : "";
    return rounded(Math.round(tuples)) + asPower;
  };
  const largest = bound.tuples === null ? "unbounded" : size(bound.tuples);
  const answers = counted(actual.answers, "answer") + (stopped ? " before the stop" : WAY_OF_COUNTING[actual.counted]);
  const calls = `${counted(actual.nodes, "call")}, ${counted(actual.leaves, "leaf", "leaves")}`;
  const ratio = bound.tuples ? rounded(actual.largestRelation / bound.tuples) : "none";
  const rows = {
    input: `N = ${counted(N, "tuple")}, loaded in ${duration(ms.load)}`,
    subw: `${widthText(subwSizesAlone)} with sizes alone, ${widthText(subw)} with degrees`,
    fhw: `${widthText(fhw)} with degrees`,
    bounds: `at most ${counted(atMost(polymatroid), "answer")} (polymatroid), ${atMost(agm)} (AGM)`,
    predicted: `largest relation ${largest}, by ${bound.width}`,
    actual: `largest relation ${size(actual.largestRelation)}; ${answers}`,
    effort: `work ${grouped(actual.work)}, ${calls}, ${duration(ms.execute)}`,
    ratio: `${ratio} (largest relation, actual to predicted)`,
  };
  return Object.entries(rows).map(([label, text]) => `${label.padEnd(10)} ${text}`);
}
