import type { Width } from "#hypergraph";
import type { Report } from "#planner";
import { type Bar, Bars } from "./bars.js";
import { counted, numberText, powerOfTen, widthText } from "./text.js";

const LIMITS = {
  timeout: "at the time limit",
  memory: "at the memory limit",
  aborted: "on request",
  size: "at a limit on size",
};

/** A few numbers in large type. */
export function Figures({ figures }: { figures: readonly { name: string; value: string; isOpen?: boolean }[] }) {
  return (
    <dl class="figures">
      {figures.map(({ name, value, isOpen }) => (
        <div key={name} class={isOpen ? "open" : undefined}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** What a run took, and how that compares with the bound that applies to it. */
export function RunSummary({ report: { actual, predicted, ms, stopped, algorithm } }: { report: Report }) {
  const { width, tuples } = predicted.bound;
  const share = tuples ? (100 * actual.largestRelation) / tuples : undefined;
  const figures = [
    { name: stopped ? "answers so far" : "answers", value: BigInt(actual.answers).toLocaleString("en-US") },
    { name: "largest relation", value: numberText(actual.largestRelation) },
    { name: "work", value: numberText(actual.work) },
    { name: "time", value: `${numberText(ms.execute)} ms` },
  ];
  return (
    <>
      {stopped && <p class="notice">The run was stopped {LIMITS[stopped]}. These are its costs up to then.</p>}
      <Figures figures={figures} />
      <p>
        The algorithm <code>{algorithm}</code> made {counted(actual.nodes, "call")}, of which{" "}
        {numberText(actual.leaves)} finished in a decomposition.
        {share !== undefined &&
          ` Its largest relation is ${share < 0.01 ? "under 0.01" : numberText(share)}% of what ${width} predicts.`}
      </p>
    </>
  );
}

/** Predicted beside actual cost, on a logarithmic scale. */
export function CostChart({ report: { N, predicted, actual } }: { report: Report }) {
  const digitsOf = (tuples: number) => Math.log10(Math.max(1, tuples));
  const bound = (label: string, width: Width, tone: Bar["tone"] = "plain"): Bar => ({
    label,
    tone,
    length: width.upper === null ? null : width.upper * digitsOf(N),
    least: width.lower * digitsOf(N),
    value: <WidthValue width={width} N={N} />,
  });
  const measured = (label: string, tuples: number, tone: Bar["tone"] = "actual"): Bar => {
    return { label, tone, length: digitsOf(Math.min(tuples, Number.MAX_VALUE)), value: <b>{numberText(tuples)}</b> };
  };
  const toneOf = (width: string) => (predicted.bound.width === width ? "accent" : "plain");
  const sharp = predicted.bound.width === "sharp-subw" ? predicted.bound.tuples : null;
  const largest = [
    bound("fhw, with degrees", predicted.fhw, toneOf("fhw")),
    ...(sharp === null ? [] : [measured("#subw, with degrees", sharp, "accent")]),
    bound("subw, sizes alone", predicted.subwSizesAlone),
    bound("subw, with degrees", predicted.subw, toneOf("subw")),
    measured("actual", actual.largestRelation),
  ];
  const answers = [
    bound("AGM bound", predicted.agm),
    bound("polymatroid bound", predicted.polymatroid),
    measured("actual", Number(actual.answers)),
  ];
  const groups = [
    { title: "Largest relation", bars: largest },
    { title: "Answers", bars: answers },
    { title: "Work", bars: [measured("input size N", N, "plain"), measured("read and written", actual.work)] },
  ];
  const caption = "Tuples, on a logarithmic scale. Orange is the bound that applies to this run; blue was measured.";
  return <Bars groups={groups} caption={caption} tickLabel={powerOfTen} wholeTicks />;
}

/** A width as a power of N, after its tuples where N is known. */
export function WidthValue({ width, N }: { width: Width; N?: number }) {
  if (width.upper === null) return <b>unbounded</b>;
  if (N === undefined) return <b>{widthText(width)}</b>;
  return (
    <>
      <small>
        N<sup>{widthText(width).replace("≈ ", "")}</sup>
      </small>{" "}
      <b>{numberText(Math.round(Math.max(1, N) ** width.upper))}</b>
    </>
  );
}
