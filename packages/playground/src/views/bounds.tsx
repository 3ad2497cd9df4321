import { type Bar, Bars, WidthValue } from "#drawing";
import type { Width } from "#hypergraph";
import type { Analysis } from "../worker/analyse.js";

export function BoundsView({ analysis: { widths = {}, sizesAlone, others, N } }: { analysis: Partial<Analysis> }) {
  const bar = (label: string, width: Width | undefined, tone: Bar["tone"] = "plain"): Bar[] =>
    width && width.inapplicable === undefined
      ? [{ label, tone, length: width.upper, least: width.lower, value: <WidthValue width={width} N={N} /> }]
      : [];
  const under = sizesAlone ? ", with degrees" : "";
  const largest = [
    ...bar("fhw, sizes alone", sizesAlone?.fhw),
    ...bar(`fhw${under}`, widths.fhw),
    ...bar(`#subw${under}`, widths["sharp-subw"]),
    ...bar("subw, sizes alone", sizesAlone?.subw),
    ...bar(`subw${under}`, widths.subw, "accent"),
  ];
  const answers = [...bar("AGM bound", widths.agm), ...bar("polymatroid bound", widths.polymatroid)];
  const named = [
    ["emb", others?.widths.emb],
    ["ω-subw", others?.widths["omega-subw"]],
  ] as const;
  const beside = named.flatMap(([label, width]) => bar(label, width));
  const notes = named.flatMap(([label, width]) =>
    width?.inapplicable ? `${label} does not apply: ${width.inapplicable}.` : [],
  );
  const groups = [
    { title: "Largest relation on the way", bars: largest },
    { title: "Answers", bars: answers },
    { title: "What other algorithms can reach", bars: beside },
  ].filter(({ bars }) => bars.length > 0);
  const isOpen = [...largest, ...answers, ...beside].some(
    ({ length, least = 0 }) => length === null || length - least > 1e-6,
  );
  const caption = `Exponents of the input size N.${isOpen ? " A hatched stretch is unbounded, or not yet settled." : ""}`;
  return (
    <>
      <Bars groups={groups} caption={caption} tickLabel={String} />
      {[...(others?.remarks ?? []), ...notes].map((note) => (
        <p key={note} class="faint">
          {note}
        </p>
      ))}
      <dl class="glossary">
        <dt>subw</dt>
        <dd>
          Submodular width: the data is split, and each part gets its own decomposition. Jaguar runs in N
          <sup>subw + ε</sup> steps plus one for each answer.
        </dd>
        <dt>#subw</dt>
        <dd>Its counterpart for counting, where the parts may share no answer.</dd>
        <dt>fhw</dt>
        <dd>Fractional hypertree width: the best that one decomposition can promise.</dd>
        <dt>ghw, tw</dt>
        <dd>Generalized hypertree width counts whole atoms to a bag, and treewidth its variables less one.</dd>
        <dt>AGM</dt>
        <dd>The most answers under the sizes alone. The polymatroid bound uses the degrees too.</dd>
        <dt>emb</dt>
        <dd>Clique embedding power: under the clique hypotheses, no combinatorial algorithm has a smaller exponent.</dd>
        <dt>ω-subw</dt>
        <dd>What subw falls to for a Boolean query, if fast matrix multiplication may be used.</dd>
      </dl>
    </>
  );
}
