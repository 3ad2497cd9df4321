import { useState } from "preact/hooks";
import { counted, DecompositionTree, fractionText, widthText } from "#drawing";
import { reaches, worstCaseOf } from "../state/polymatroid.js";
import type { Analysis } from "../worker/analyse.js";
import type { RatedBag } from "../worker/decompositions.js";

const FIRST_SHOWN = 6;

export function DecompositionsView({ analysis: { decompositions, certificate } }: { analysis: Partial<Analysis> }) {
  const [shown, setShown] = useState(FIRST_SHOWN);
  if (certificate?.heads) return <p class="faint">A disjunctive rule has no decompositions.</p>;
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
        {trees.length < count ? `; here are ${trees.length} of them` : ""}. Each bag shows the bound on its size, as an
        exponent of N.
        {worst && ` Orange bags reach ${fractionText(worst.value)} under the worst-case polymatroid.`}
      </p>
      <div class="gallery">
        {trees.slice(0, shown).map(({ bags, width }, index) => (
          <figure key={index} class="card">
            <figcaption>{width ? `width ${widthText(width)}` : counted(bags.length, "bag")}</figcaption>
            <DecompositionTree bags={bags.map(drawn)} label={`Decomposition ${index + 1}`} />
          </figure>
        ))}
      </div>
      {shown < trees.length && (
        <p>
          <button type="button" onClick={() => setShown(trees.length)}>
            Show {trees.length - shown} more
          </button>
        </p>
      )}
    </>
  );
}
