import { scaleLinear } from "d3-scale";
import type { ComponentChildren } from "preact";
import { numberText } from "./text.js";

export interface Bar {
  readonly label: string;
  /** Null when there is no bound. */
  readonly length: number | null;
  /** Where the length is known only to lie in an interval, its lower end. */
  readonly least?: number;
  readonly value: ComponentChildren;
  readonly tone: "plain" | "accent" | "actual";
}

export interface BarGroup {
  readonly title: string;
  readonly bars: readonly Bar[];
}

interface BarsProps {
  readonly groups: readonly BarGroup[];
  readonly caption: ComponentChildren;
  readonly tickLabel: (length: number) => ComponentChildren;
  /** Whether only whole lengths may have ticks. */
  readonly wholeTicks?: boolean;
}

const TICKS = 4;

/** A bar on a logarithmic scale. JSON turns a bound beyond all doubles into null. */
export function tuplesBar(label: string, tuples: number | null, tone: Bar["tone"]): Bar {
  const length = tuples !== null && Number.isFinite(tuples) ? Math.log10(Math.max(1, tuples)) : null;
  return { label, tone, length, value: <b>{numberText(tuples ?? Number.POSITIVE_INFINITY)}</b> };
}

/** Groups of bars on one axis. They are HTML, so that their text wraps and is read aloud. */
export function Bars({ groups, caption, tickLabel, wholeTicks }: BarsProps) {
  const longest = Math.max(1, ...groups.flatMap(({ bars }) => bars.map(({ length }) => length ?? 0)));
  const scale = scaleLinear([0, longest], [0, 100]);
  const ticks = scale.ticks(TICKS).filter((tick) => !wholeTicks || Number.isInteger(tick));
  const percent = (length: number | null) => `${length === null ? 100 : scale(length).toFixed(2)}%`;
  return (
    <figure class="bars">
      <div class="bars-grid">
        {groups.map(({ title, bars }) => (
          <section key={title}>
            <h3>{title}</h3>
            {bars.map(({ label, length, least = length ?? 0, value, tone }) => (
              <div key={label} class={`bar ${tone}`}>
                <span class="bar-label">{label}</span>
                <span class="bar-track" aria-hidden="true">
                  {ticks.map((tick) => (
                    <i key={tick} style={{ left: percent(tick) }} />
                  ))}
                  <span class="bar-open" style={{ width: percent(length) }} />
                  <span class="bar-fill" style={{ width: percent(least) }} />
                </span>
                <span class="bar-value">{value}</span>
              </div>
            ))}
          </section>
        ))}
        <div class="bar-axis" aria-hidden="true">
          {ticks.map((tick) => (
            <span key={tick} style={{ left: percent(tick) }}>
              {tickLabel(tick)}
            </span>
          ))}
        </div>
      </div>
      <figcaption>{caption}</figcaption>
    </figure>
  );
}
