import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { CallStory, callsOf, OmittedCalls, RecursionTree } from "#drawing";
import type { Report } from "#planner";

/** The recursion tree, to be walked one call at a time. */
export function Stepper({ report }: { report: Report }) {
  const calls = useMemo(() => callsOf(report.trace), [report]);
  const [current, setCurrent] = useState(1);
  const frame = useRef<HTMLDivElement>(null);
  useEffect(() => centreCurrent(frame.current), [current]);
  const move = (by: number) => setCurrent(Math.max(1, Math.min(calls.length, current + by)));
  return (
    <div class="stepper" ref={frame}>
      <RecursionTree root={calls[0]} current={current} onChoose={setCurrent} />
      <OmittedCalls report={report} />
      {calls.length > 1 && (
        <div class="row">
          <button type="button" aria-disabled={current === 1} onClick={() => move(-1)}>
            Back
          </button>
          <input
            type="range"
            class="slider"
            aria-label="Call"
            min="1"
            max={calls.length}
            value={current}
            onInput={({ currentTarget }) => setCurrent(currentTarget.valueAsNumber)}
          />
          <button type="button" aria-disabled={current === calls.length} onClick={() => move(1)}>
            Next
          </button>
        </div>
      )}
      <div aria-live="polite">
        <CallStory call={calls[current - 1] ?? calls[0]} />
      </div>
      {calls.length === 1 && report.algorithm === "jaguar" && (
        <p class="faint">No split paid here. The algorithm “paper” splits regardless, and a small ε splits sooner.</p>
      )}
    </div>
  );
}

/** Scrolls the picture alone: scrollIntoView would move the page too. */
function centreCurrent(frame: HTMLElement | null): void {
  const picture = frame?.querySelector(".picture");
  const box = frame?.querySelector(".box.current")?.getBoundingClientRect();
  if (!picture || !box) return;
  const view = picture.getBoundingClientRect();
  picture.scrollBy(
    box.x + box.width / 2 - (view.x + view.width / 2),
    box.y + box.height / 2 - (view.y + view.height / 2),
  );
}
