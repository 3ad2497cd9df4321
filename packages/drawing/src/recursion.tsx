import type { Report, TraceNode, TraceStep, Violation } from "#planner";
import type { DrawnCall } from "./calls.js";
import { Sets } from "./sets.js";
import { counted, numberText, shortened } from "./text.js";
import { type Box, Tree } from "./tree.js";

interface CallBox extends Box<CallBox> {
  readonly call: DrawnCall;
}

interface RecursionProps {
  readonly root: DrawnCall;
  /** The number of the call that is being looked at. Later ones are faint. */
  readonly current?: number;
  /** Without it, each call links to its story on the same page. */
  readonly onChoose?: (number: number) => void;
}

const PARTS = { root: "all data", light: "light", heavy: "heavy", whole: "whole" };
const MOST_CHARACTERS = 18;

const sharedBy = ({ X, Y }: Violation) => X.filter((name) => Y.includes(name));
const unionOf = ({ X, Y }: Violation) => [...new Set([...X, ...Y])];

function headlineOf(step: TraceStep): string {
  if (step.kind === "split") return `split on ${sharedBy(step.violation).join(",") || "∅"}`;
  return step.kind === "join" ? `join ${unionOf(step.violation).join(",")}` : step.kind;
}

export function RecursionTree({ root, current = Number.POSITIVE_INFINITY, onChoose }: RecursionProps) {
  const boxOf = (call: DrawnCall): CallBox => ({
    call,
    lines: [shortened(headlineOf(call.step), MOST_CHARACTERS)],
    note: `${call.number} · ${PARTS[call.branch]}${call.times > 1 ? ` ×${call.times}` : ""}`,
    classes: `${call.branch} ${call.number === current ? "current" : call.number > current ? "later" : ""}`,
    children: call.children.map(boxOf),
  });
  const choose = (number: number) => (event: Event) => {
    event.preventDefault();
    onChoose?.(number);
  };
  return (
    <Tree
      root={boxOf(root)}
      label="The recursion tree"
      wrap={({ call: { number } }, box) => (
        <a href={`#call-${number}`} tabindex={onChoose && -1} onClick={choose(number)}>
          {box}
        </a>
      )}
    />
  );
}

/** Says so when the trace holds only the first calls of a run. */
export function OmittedCalls({ report: { trace, actual } }: { report: Report }) {
  const sizeOf = ({ children }: TraceNode): number => children.reduce((sum, child) => sum + sizeOf(child), 1);
  const kept = sizeOf(trace);
  if (kept >= actual.nodes) return null;
  return (
    <p class="faint">
      The tree holds the first {numberText(kept)} of {counted(actual.nodes, "call")}.
    </p>
  );
}

/** What one call did, in words. */
export function CallStory({ call: { number, branch, times, step } }: { call: DrawnCall }) {
  return (
    <article class={`call ${branch}`} id={`call-${number}`}>
      <h3>
        Call {number}: {headlineOf(step)}{" "}
        <small>
          {branch === "root" ? "on all of the data" : `on the ${branch} part`}
          {times > 1 && `, the first of ${numberText(times)} that took the same steps`}
        </small>
      </h3>
      <StepStory step={step} />
    </article>
  );
}

function StepStory({ step }: { step: TraceStep }) {
  switch (step.kind) {
    case "empty":
      return <p>A relation is empty, so this part has no answer.</p>;
    case "stopped":
      return <p>The run ended before this call did: it met a limit, or had enough answers.</p>;
    case "sum":
      if (step.ofBlocks) return <p>The query runs as {counted(step.terms, "block")}, whose rows later ones read.</p>;
      return <p>The count is a sum, with signs, of the counts of simpler queries: {counted(step.terms, "term")}.</p>;
    case "finish":
      return (
        <p>
          This part is finished in the decomposition with {step.bags.length === 1 ? "the bag" : "the bags"}{" "}
          <Sets sets={step.bags} />.
        </p>
      );
    case "join":
      return (
        <p>
          <ViolationStory violation={step.violation} /> Their join is small enough to make without a split:{" "}
          {counted(step.tuples, "tuple")} on <Sets sets={[unionOf(step.violation)]} />.
        </p>
      );
    case "split":
      return <SplitStory step={step} />;
  }
}

function SplitStory({ step }: { step: Extract<TraceStep, { kind: "split" }> }) {
  const { violation, threshold, lightTuples, heavyTuples, heavyKeys } = step;
  const shared = sharedBy(violation);
  const most = counted(Math.floor(threshold), "tuple");
  return (
    <>
      <p>
        <ViolationStory violation={violation} />{" "}
        {shared.length === 0 ? (
          `They share no variable, so Y is heavy as a whole if it has more than ${most}.`
        ) : (
          <>
            A value of <Sets sets={[shared]} /> is heavy when it has more than {most} on Y.
          </>
        )}
      </p>
      <div class="parts" aria-hidden="true">
        {lightTuples > 0 && <span class="light" style={{ flexGrow: String(lightTuples) }} />}
        {heavyTuples > 0 && <span class="heavy" style={{ flexGrow: String(heavyTuples) }} />}
      </div>
      <p class="parts-legend">
        <span class="light">light: {counted(lightTuples, "tuple")}</span>{" "}
        <span class="heavy">
          heavy: {heavyTuples === 0 ? "none" : `${counted(heavyTuples, "tuple")} of ${counted(heavyKeys, "value")}`}
        </span>
      </p>
    </>
  );
}

function ViolationStory({ violation: { X, Y, c, theta } }: { violation: Violation }) {
  return (
    <>
      Submodularity fails for X = <Sets sets={[X]} /> and Y = <Sets sets={[Y]} />, with c = {c.toFixed(2)} and θ ={" "}
      {numberText(theta)}.
    </>
  );
}
