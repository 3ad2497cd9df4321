import { counted, DecompositionTree, fractionText, widthText } from "#drawing";
import type { Width } from "#solver";
import { reaches, worstCaseOf } from "../polymatroid.js";
import type { Analysis } from "../worker/analyse.js";
import type { RatedBag } from "../worker/decompositions.js";

export function DecompositionsView({ analysis: { decompositions, certificate } }: { analysis: Partial<Analysis> }) {
  if (!decompositions?.trees.length) return <p class="faint">No decomposition has been found yet.</p>;
  const { trees, count, isCountExact } = decompositions;
  const worst = worstCaseOf(certificate);
  const drawn = ({ variables, parent, bound }: RatedBag) => {
    return { variables, parent, note: bound && widthText(bound), isMarked: worst && reaches(worst, variables) };
  };
  return (
    <>
      <p>
        The query has {isCountExact ? "" : "at least "}
        {counted(count, "free-connex decomposition")} that no other dominates
        {trees.length < count ? `; here are ${trees.length}, the best first` : ""}. Each bag shows the bound on its
        size, as an exponent of N.
        {worst && ` Orange bags reach ${fractionText(worst.value)} under the worst-case polymatroid.`}
      </p>
      <div class="gallery">
        {trees.map((bags, index) => {
          const width = widthOf(bags);
          return (
            <figure key={index} class="card">
              <figcaption>{width ? `width ${widthText(width)}` : counted(bags.length, "bag")}</figcaption>
              <DecompositionTree bags={bags.map(drawn)} label={`Decomposition ${index + 1}`} />
            </figure>
          );
        })}
      </div>
    </>
  );
}

/** The largest bound of a bag, if all have one. */
function widthOf(bags: readonly RatedBag[]): Width | undefined {
  const bounds = bags.flatMap(({ bound }) => bound ?? []);
  if (bounds.length < bags.length) return undefined;
  const upperOf = ({ upper }: Width) => upper ?? Number.POSITIVE_INFINITY;
  return bounds.reduce((most, other) => (upperOf(other) > upperOf(most) ? other : most));
}
