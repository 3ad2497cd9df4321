import type { Query, StopOptions, Width } from "#hypergraph";
import type { Prediction } from "../contract/report.js";

const DEFAULT_SECONDS = 1;

/** Asks the solver about a query with measured statistics. What it cannot finish in time stays an interval. */
export async function predict(
  measured: Query,
  boundedBy: Prediction["bound"]["width"],
  { signal, timeout = DEFAULT_SECONDS }: StopOptions,
): Promise<Prediction> {
  const { widths } = await import("#solver");
  const share = (part: number) => ({ signal, timeout: timeout * part });
  const { subw, fhw, agm, polymatroid } = await widths(measured, {
    only: ["agm", "polymatroid", "fhw", "subw"],
    ...share(0.6),
  });
  const sizesAlone = await widths({ ...measured, degrees: [] }, { only: ["subw"], ...share(0.2) });
  const bounding =
    boundedBy === "sharp-subw"
      ? (await widths(measured, { only: [boundedBy], ...share(0.2) }))[boundedBy]
      : { subw, fhw }[boundedBy];

  const tuples = ({ upper }: Width) => (upper === null ? null : Math.round(Math.max(1, measured.N ?? 1) ** upper));
  const plain = ({ lower, upper, exact }: Width): Width => ({ lower, upper, exact });
  return {
    subw: plain(subw),
    subwSizesAlone: plain(sizesAlone.subw),
    fhw: plain(fhw),
    agm: plain(agm),
    polymatroid: plain(polymatroid),
    tuples: tuples(subw),
    bound: { width: boundedBy, tuples: tuples(bounding) },
  };
}
