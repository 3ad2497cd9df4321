import { counted, Figures, numberText, widthText } from "#drawing";
import { isSettled } from "#hypergraph";
import type { WidthName } from "#solver";
import type { RunnerOf } from "../state/use-job.js";
import { Working } from "../widgets/controls.js";
import { TITLES } from "./names.js";

const MOST_LARGE_CHARACTERS = 5;

/** The widths in large type, each narrowing as the search goes on. */
export function Widths({ job, onRestart }: { job: RunnerOf<"analyse">; onRestart: () => void }) {
  const { widths, shape, query, N } = job.state.news;
  const figures = Object.entries(TITLES).map(([name, title]) => {
    const width = widths?.[name as WidthName];
    const text = width ? widthText(width) : job.isBusy ? "…" : "–";
    return { name: title, value: text, isOpen: !width || !isSettled(width) };
  });
  const facts =
    shape && query ? [counted(shape.variables.length, "variable"), counted(query.atoms.length, "atom")] : [];
  const isWordy = figures.some(({ value }) => value.length > MOST_LARGE_CHARACTERS);
  return (
    <section class={`card widths ${isWordy ? "wordy" : ""}`} aria-label="Widths" data-status={job.state.status}>
      <Figures figures={figures} />
      <div class="status">
        <span>{[...facts, ...(N === undefined ? [] : [`N = ${numberText(N)}`])].join(" · ")}</span>
        {job.isBusy && <Working job={job} doing="Solving" />}
        {job.state.status === "cancelled" && (
          <span>
            <span role="status">Cancelled. What is shown is proved.</span>
            <button type="button" onClick={onRestart}>
              Solve again
            </button>
          </span>
        )}
      </div>
    </section>
  );
}
