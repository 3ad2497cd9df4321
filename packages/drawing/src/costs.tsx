import type { Width } from "#hypergraph";
import type { AnswersForecast, Report } from "#planner";
import { type Bar, Bars, tuplesBar } from "./bars.js";
import { Ladder } from "./ladder.js";
import { counted, numberText, powerOfTen, roughText, widthText } from "./text.js";

const LIMITS = {
  timeout: "at the time limit",
  memory: "at the memory limit",
  aborted: "on request",
  size: "at a limit on size",
};

interface Headline {
  readonly name: string;
  readonly value: string;
  readonly isOpen?: boolean;
  readonly note?: string;
}

/** A few numbers in large type. */
export function Figures({ figures }: { figures: readonly Headline[] }) {
  return (
    <dl class="figures">
      {figures.map(({ name, value, isOpen, note }) => (
        <div key={name} class={isOpen ? "open" : undefined}>
          <dt>{name}</dt>
          <dd>{value}</dd>
          {note && <dd class="note">{note}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** What a run took, and how that compares with the bound that applies to it. */
export function RunSummary({ report: { actual, predicted, ms, stopped, algorithm } }: { report: Report }) {
  const { width, tuples } = predicted.bound;
  const { answers, work, largestRelation } = predicted;
  const isInput = actual.largestRelation <= (largestRelation?.input ?? -1);
  const share = tuples && !isInput ? (100 * actual.largestRelation) / tuples : undefined;
  const figures = [
    {
      name: stopped ? "answers so far" : "answers",
      value: BigInt(actual.answers).toLocaleString("en-US"),
      note: answers && answersNote(answers),
    },
    {
      name: "work",
      value: numberText(actual.work),
      note: work && (work.estimate === null ? "not predicted" : `predicted ≈ ${roughText(work.estimate)}`),
    },
    {
      name: "largest relation",
      value: numberText(actual.largestRelation),
      note: largestRelation && `predicted ${numberText(expectedTuples(largestRelation))}`,
    },
    { name: "time", value: `${numberText(ms.execute)} ms` },
  ];
  return (
    <>
      {stopped && <p class="notice">The run was stopped {LIMITS[stopped]}. These are its costs up to then.</p>}
      <Figures figures={figures} />
      <p>
        The algorithm <code>{algorithm}</code> made {counted(actual.nodes, "call")}, of which{" "}
        {numberText(actual.leaves)} finished in a decomposition.
        {isInput && " No relation outgrew the input tables."}
        {share !== undefined &&
          ` Its largest relation is ${share < 0.01 ? "under 0.01" : numberText(share)}% of what ${width} predicts from the largest degrees.`}
      </p>
    </>
  );
}

function answersNote({ atMost, estimate, low, high }: AnswersForecast): string {
  if (estimate === null) return `predicted ≤ ${numberText(atMost)}`;
  return `predicted ${low === high ? numberText(estimate) : `≈ ${roughText(estimate)}`}`;
}

/** Predicted beside actual cost, on a logarithmic scale. */
export function CostChart({ report: { N, predicted, actual, stopped } }: { report: Report }) {
  const digitsOf = (tuples: number) => Math.log10(Math.max(1, tuples));
  const bound = (label: string, width: Width, tone: Bar["tone"] = "plain"): Bar => ({
    label,
    tone,
    length: width.upper === null ? null : width.upper * digitsOf(N),
    least: width.lower * digitsOf(N),
    value: <WidthValue width={width} N={N} />,
  });
  const { answers, work, largestRelation: tighter } = predicted;
  const toneOf = (width: string) => (predicted.bound.width === width && !tighter ? "accent" : "plain");
  const measured = (label: string, tuples: number | null | undefined, tone: Bar["tone"]) =>
    tuples === null || tuples === undefined ? [] : [tuplesBar(label, tuples, tone)];
  const sharp = predicted.bound.width === "sharp-subw" ? predicted.bound.tuples : null;
  const expected = tighter && expectedTuples(tighter);
  const isInput = tighter && expectedTuples(tighter) <= tighter.input;
  const tighterLabel = isInput ? "largest input table" : `${tighter?.width.replace("sharp-", "#")}, with norms`;
  const largest = [
    bound("fhw, with degrees", predicted.fhw, toneOf("fhw")),
    ...measured("#subw, with degrees", sharp, toneOf("sharp-subw")),
    bound("subw, sizes alone", predicted.subwSizesAlone),
    bound("subw, with degrees", predicted.subw, toneOf("subw")),
    ...measured(tighterLabel, expected, "accent"),
    tuplesBar("actual", actual.largestRelation, "actual"),
  ];
  // A report that was saved without a forecast has only the top of the ladder.
  const topRungs = [
    bound("AGM bound", predicted.agm),
    bound("polymatroid bound", predicted.polymatroid),
    tuplesBar("actual", Number(actual.answers), "actual"),
  ];
  const groups = [
    ...(answers ? [] : [{ title: "Answers", bars: topRungs }]),
    {
      title: "Work",
      bars: [
        tuplesBar("input size N", N, "plain"),
        ...measured("predicted", work?.estimate, "accent"),
        tuplesBar("read and written", actual.work, "actual"),
      ],
    },
    { title: "Largest relation", bars: largest },
  ];
  const caption = "Tuples, on a logarithmic scale. Orange is the prediction for this run; blue was measured.";
  return (
    <>
      {answers && <Ladder answers={answers} actual={stopped ? undefined : Number(actual.answers)} />}
      <Bars groups={groups} caption={caption} tickLabel={powerOfTen} wholeTicks />
    </>
  );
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

/** A report that was saved without `predicted` has that figure as `atMost`. */
const expectedTuples = ({ predicted, atMost }: { predicted?: number; atMost: number }) => predicted ?? atMost;
