import { counted, Figures, numberText, widthText } from "#drawing";
import { isSettled } from "#hypergraph";
import type { WidthName } from "#solver";
import type { RunnerOf } from "../state/use-job.js";
import { Chip, Working } from "../widgets/controls.js";
import type { Analysis } from "../worker/analyse.js";
import { TITLES } from "./names.js";

const MOST_LARGE_CHARACTERS = 5;

interface WidthsProps {
  readonly job: RunnerOf<"analyse">;
  readonly onRestart: () => void;
}

/** The widths in large type, each narrowing as the search goes on. */
export function Widths({ job, onRestart }: WidthsProps) {
  const { widths, shape, atoms, N, open } = job.state.news;
  const figures = Object.entries(TITLES).map(([name, title]) => {
    const width = widths?.[name as WidthName];
    const text = width ? widthText(width) : job.isBusy ? "…" : "–";
    return { name: title, value: text, isOpen: !width || !isSettled(width) };
  });
  const facts =
    shape && atoms !== undefined ? [counted(shape.variables.length, "variable"), counted(atoms, "atom")] : [];
  facts.push(...Object.entries(open?.values ?? {}).map(([name, value]) => `${name} = ${value}`));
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

/** Says so where the widths are of a part of the query, and offers the other parts. */
export function Blocks({ blocks, onChoose }: { blocks?: Analysis["blocks"]; onChoose: (block: number) => void }) {
  if (!blocks || (blocks.names.length === 1 && blocks.ignored.length === 0)) return null;
  const { names, chosen, ignored } = blocks;
  return (
    <section class="blocks" aria-label="Join blocks">
      {names.length > 1 && (
        <div class="row">
          <span class="faint">These are the widths of one join block:</span>
          {names.map((name, block) => (
            <Chip key={block} isOn={block === chosen} onClick={() => onChoose(block)}>
              {block + 1}. {name}
            </Chip>
          ))}
        </div>
      )}
      {ignored.length > 0 && <p class="faint">The widths leave out {ignored.join("; ")}.</p>}
    </section>
  );
}
