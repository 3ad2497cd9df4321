import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Progress } from "#planner";
import type { JobRunner } from "../state/use-job.js";

interface TabsProps<Name extends string> {
  readonly titles: Readonly<Record<Name, string>>;
  readonly chosen: Name;
  readonly onChoose: (name: Name) => void;
  readonly children: ComponentChildren;
}

/** Tabs that the arrow keys, Home and End move through. */
export function Tabs<Name extends string>({ titles, chosen, onChoose, children }: TabsProps<Name>) {
  const names = Object.keys(titles) as Name[];
  const onKeyDown = (event: KeyboardEvent) => {
    const at = names.indexOf(chosen);
    const target = { ArrowLeft: at - 1, ArrowRight: (at + 1) % names.length, Home: 0, End: -1 }[event.key];
    const name = target === undefined ? undefined : names.at(target);
    if (!name) return;
    event.preventDefault();
    onChoose(name);
    document.getElementById(`tab-${name}`)?.focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            key={name}
            type="button"
            role="tab"
            id={`tab-${name}`}
            aria-selected={name === chosen}
            tabindex={name === chosen ? 0 : -1}
            onClick={() => onChoose(name)}
          >
            {titles[name]}
          </button>
        ))}
      </div>
      <div role="tabpanel" aria-labelledby={`tab-${chosen}`}>
        {children}
      </div>
    </>
  );
}

export function Chip(props: { isOn: boolean; onClick: () => void; children: ComponentChildren }) {
  return (
    <button type="button" class="chip" aria-pressed={props.isOn} onClick={props.onClick}>
      {props.children}
    </button>
  );
}

export function Download({ name, content, children }: { name: string; content: () => string; children: string }) {
  const save = () => {
    const href = URL.createObjectURL(new Blob([content()], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return (
    <button type="button" onClick={save}>
      {children}
    </button>
  );
}

interface WorkingProps {
  readonly job: Pick<JobRunner<never, unknown>, "state" | "cancel">;
  readonly doing: string;
  readonly progress?: Progress;
}

/** How long a job has been at work, and the button that cancels it. Mount it while the job is busy. */
export function Working({ job, doing, progress }: WorkingProps) {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const start = performance.now();
    const timer = setInterval(() => setSeconds(Math.round((performance.now() - start) / 1000)), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <span class="working">
      <span role="status">{job.state.status === "cancelling" ? "Stopping" : doing}…</span>
      {seconds > 0 && <span>{seconds} s</span>}
      {typeof progress?.share === "number" && <progress aria-label="Progress" value={progress.share} />}
      {typeof progress?.secondsLeft === "number" && <span>about {Math.ceil(progress.secondsLeft)} s left</span>}
      <button type="button" onClick={() => job.cancel()}>
        Cancel
      </button>
    </span>
  );
}

export function Problem({ message }: { message: string | undefined }) {
  if (message === undefined) return null;
  return (
    <p class="problem" role="alert">
      {message}
    </p>
  );
}

export function Choice<Name extends string>(props: {
  label: string;
  titles: Record<Name, string>;
  chosen: Name;
  onChoose: (name: Name) => void;
}) {
  return (
    <select
      aria-label={props.label}
      value={props.chosen}
      onChange={({ currentTarget }) => props.onChoose(currentTarget.value as Name)}
    >
      {Object.entries<string>(props.titles).map(([name, title]) => (
        <option key={name} value={name}>
          {title}
        </option>
      ))}
    </select>
  );
}
