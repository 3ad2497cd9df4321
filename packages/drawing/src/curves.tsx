import { scaleLinear } from "d3-scale";
import type { ComponentChildren } from "preact";
import type { Corners, Curve } from "#solver";
import { fractionText } from "./text.js";

export interface PlottedCurve extends Curve {
  readonly label: string;
  /** Its look, by a class of the style sheet. */
  readonly tone: "accent" | "second" | "third" | "plain";
  readonly value: ComponentChildren;
}

interface CurvePlotProps {
  /** The first is drawn on top. */
  readonly curves: readonly PlottedCurve[];
  /** The value of the parameter that is marked. */
  readonly marked: string;
  /** A control that runs along the axis. */
  readonly children: ComponentChildren;
}

/** Labels on an axis keep this far apart, in percent of its length. */
const LEAST_GAP = 9;

function numberOf(fraction: string): number {
  const [numerator, denominator = 1] = fraction.split("/");
  return Number(numerator) / Number(denominator);
}

/** Curves on shared axes, which are labelled at their corners. Only the lines stretch, so the text keeps its size. */
export function CurvePlot({ curves, marked, children }: CurvePlotProps) {
  const corners = curves.flatMap(({ lower }) => lower);
  const [places, values] = [corners.map(([at]) => at), corners.map(([, value]) => value)];
  const extent = (texts: string[]) => [Math.min(...texts.map(numberOf)), Math.max(...texts.map(numberOf))] as const;
  const [least, most] = extent(values);
  const room = (most - least || 1) / 12;
  const [x, y] = [scaleLinear(extent(places), [0, 100]), scaleLinear([least - room, most + room], [100, 0])];
  const [left, top] = [(at: string) => x(numberOf(at)), (value: string) => y(numberOf(value))];
  const points = (line: Corners) =>
    line.map(([at, value]) => `${left(at).toFixed(2)},${top(value).toFixed(2)}`).join(" ");
  const [columns, rows] = [ticksOf(places, left), ticksOf(values, top)];
  return (
    <figure class="curves">
      <ul class="curve-legend">
        {curves.map(({ label, tone, value }) => (
          <li key={label} class={`curve ${tone}`}>
            <svg viewBox="0 0 26 8" aria-hidden="true">
              <polyline points="1,4 25,4" />
            </svg>
            {label} <b>{value}</b>
          </li>
        ))}
      </ul>
      <div class="curve-plot">
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-label="The widths as functions of the parameter">
          {columns.map((at) => (
            <line key={at} x1={left(at)} x2={left(at)} y1={0} y2={100} />
          ))}
          {rows.map((value) => (
            <line key={value} x1={0} x2={100} y1={top(value)} y2={top(value)} />
          ))}
          {curves.toReversed().map(({ label, tone, lower, upper, exact }) => (
            <g key={label} class={`curve ${tone}`}>
              {!exact && upper && <polygon points={points([...lower, ...upper.toReversed()])} />}
              <polyline points={points(lower)} />
            </g>
          ))}
          <line class="curve-mark" x1={left(marked)} x2={left(marked)} y1={0} y2={100} />
        </svg>
        {curves
          .toReversed()
          .flatMap(({ label, tone, exact }) =>
            (exact ?? []).map(([at, value]) => (
              <i
                key={label + at}
                class={`curve ${tone}`}
                style={{ left: `${left(at)}%`, top: `${top(value)}%` }}
                title={`${label}: (${at}, ${value})`}
              />
            )),
          )}
        {columns.map((at) => (
          <span key={at} class="curve-place" style={{ left: `${left(at)}%` }}>
            {fractionText(at)}
          </span>
        ))}
        {rows.map((value) => (
          <span key={value} class="curve-value" style={{ top: `${top(value)}%` }}>
            {fractionText(value)}
          </span>
        ))}
      </div>
      {children}
    </figure>
  );
}

/** The fractions that have room for a label: the two extremes, and then the shortest. */
function ticksOf(fractions: readonly string[], positionOf: (fraction: string) => number): string[] {
  const sorted = fractions.toSorted((a, b) => numberOf(a) - numberOf(b));
  const ticks: string[] = [];
  for (const next of [...sorted.slice(0, 1), ...sorted.slice(-1), ...sorted.sort((a, b) => a.length - b.length)]) {
    if (ticks.every((tick) => Math.abs(positionOf(tick) - positionOf(next)) >= LEAST_GAP)) ticks.push(next);
  }
  return ticks;
}
