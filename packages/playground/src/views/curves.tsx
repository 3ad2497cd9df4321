import { useState } from "preact/hooks";
import { CurvePlot, fractionText, type PlottedCurve } from "#drawing";
import type { Corners } from "#solver";
import { minus, plus, type Ratio, ratioOf, ratioText, times } from "../state/polymatroid.js";
import type { useCurves } from "../state/use-curves.js";
import { Chip, Problem, Working } from "../widgets/controls.js";
import type { Analysis } from "../worker/analyse.js";
import { TITLES } from "./names.js";
import { PolymatroidView } from "./polymatroid.js";

type CurveState = ReturnType<typeof useCurves>;

const TONES = [
  ["subw", "accent"],
  ["fhw", "second"],
  ["polymatroid", "third"],
  ["agm", "plain"],
] as const;
/** It has many divisors, so that the slider stops at simple fractions. */
const STOPS = 120;

export function CurvesView({ state, analysis: { shape, layout } }: { state: CurveState; analysis: Partial<Analysis> }) {
  const { parameter, values, setValue, tracing, worst } = state;
  const { news, failure } = tracing.state;
  const at = values[parameter] ?? "0";
  const curves = TONES.flatMap(([name, tone]): PlottedCurve[] => {
    const curve = news.curves?.[name];
    return curve?.upper
      ? [{ ...curve, tone, label: TITLES[name], value: curve.exact && valueText(curve.exact, at) }]
      : [];
  });
  const places = [...new Set(curves.flatMap(({ exact }) => exact?.map(([place]) => place) ?? []))];
  return (
    <div data-status={tracing.state.status} class="curves-view">
      <Settings state={state} />
      <Problem message={failure?.message} />
      {!failure && curves[0] && (
        <CurvePlot curves={curves} marked={isFraction(at) ? at : (places[0] ?? "0")}>
          <Slider name={parameter} ends={curves[0].lower} at={at} onMove={(value) => setValue(parameter, value)} />
          <figcaption class="row">
            Ends and corners:
            {places
              .sort((a, b) => Number(minus(ratioOf(a), ratioOf(b))[0]))
              .map((place) => (
                <Chip key={place} isOn={place === at} onClick={() => setValue(parameter, place)}>
                  {place}
                </Chip>
              ))}
            {curves.some(({ exact }) => !exact) && "A shaded band is not yet settled."}
          </figcaption>
        </CurvePlot>
      )}
      {tracing.state.status === "done" && curves.length === 0 && <p class="faint">Every width is infinite.</p>}
      {tracing.isBusy && <Working job={tracing} doing="Following the curves" />}
      <h2>
        The worst case at {parameter} = {at}
      </h2>
      {!worst.state.failure && (
        <PolymatroidView analysis={{ certificate: worst.state.news.certificate, shape, layout }} />
      )}
    </div>
  );
}

function Settings({ state: { names, parameter, choose, range, setRange, values, setValue } }: { state: CurveState }) {
  return (
    <div class="row curve-settings">
      {names.length > 1 &&
        names.map((name) => (
          <Chip key={name} isOn={name === parameter} onClick={() => choose(name)}>
            vary {name}
          </Chip>
        ))}
      <Field label={`${parameter} from`} text={range.from} onEnter={(from) => setRange({ ...range, from })} />
      <Field label="to" text={range.to} onEnter={(to) => setRange({ ...range, to })} />
      {names.map((name) => (
        <Field
          key={name}
          label={`${name} =`}
          text={values[name] ?? ""}
          onEnter={(value) => setValue(name, asFraction(value))}
        />
      ))}
    </div>
  );
}

/** It takes its text when that is confirmed, and keeps what is half typed while the page is drawn again. */
function Field({ label, text, onEnter }: { label: string; text: string; onEnter: (text: string) => void }) {
  const [typed, setTyped] = useState({ over: text, text });
  return (
    <label>
      {label}{" "}
      <input
        type="text"
        value={typed.over === text ? typed.text : text}
        onInput={({ currentTarget }) => setTyped({ over: text, text: currentTarget.value })}
        onChange={({ currentTarget }) => {
          setTyped({ over: "", text: "" });
          onEnter(currentTarget.value.trim());
        }}
      />
    </label>
  );
}

function Slider({ name, ends, at, onMove }: { name: string; ends: Corners; at: string; onMove: (at: string) => void }) {
  const [from, to] = [ratioOf(ends[0]?.[0] ?? "0"), ratioOf(ends.at(-1)?.[0] ?? "1")];
  const [done, whole] = isFraction(at) ? shareOf(ratioOf(at), from, to) : [0n, 1n];
  const placeOf = (stop: string) => ratioText(plus(from, times(minus(to, from), [BigInt(stop), BigInt(STOPS)])));
  return (
    <input
      type="range"
      aria-label={`The value of ${name}`}
      aria-valuetext={at}
      max={STOPS}
      value={Math.round((STOPS * Number(done)) / Number(whole))}
      onInput={({ currentTarget }) => onMove(placeOf(currentTarget.value))}
    />
  );
}

const isFraction = (text: string) => /^-?\d+(?:\/[1-9]\d*)?$/.test(text);

/** Turns a decimal into a fraction, and leaves any other text as it is. */
function asFraction(text: string): string {
  const [, whole, places] = /^(-?\d*)\.(\d+)$/.exec(text) ?? [];
  return places ? ratioText([BigInt(whole + places), 10n ** BigInt(places.length)]) : text;
}

/** How far a place lies on the way from one place to a later one. */
function shareOf(at: Ratio, from: Ratio, to: Ratio): Ratio {
  const [length, below] = minus(to, from);
  return times(minus(at, from), [below, length]);
}

/** Empty outside the range. */
function valueText(corners: Corners, at: string): string {
  for (const [position, [place, value]] of isFraction(at) ? corners.slice(1).entries() : []) {
    const [start, first] = corners[position] ?? [place, value];
    const share = shareOf(ratioOf(at), ratioOf(start), ratioOf(place));
    if (share[0] < 0n || share[0] > share[1]) continue;
    return fractionText(ratioText(plus(ratioOf(first), times(share, minus(ratioOf(value), ratioOf(first))))));
  }
  return "";
}
