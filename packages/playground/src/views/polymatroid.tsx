import { useState } from "preact/hooks";
import { fractionText, HypergraphPicture, type Layout, setText } from "#drawing";
import type { Certificate, Polymatroid } from "#solver";
import { Chip } from "../controls.js";
import { minus, ratioText, valueOn, worstCaseOf } from "../polymatroid.js";
import type { Analysis } from "../worker/analyse.js";

const MOST_SPOTS_IN_A_STEP = 24;

export function PolymatroidView({ analysis, layout }: { analysis: Partial<Analysis>; layout?: Layout }) {
  const { certificate, shape } = analysis;
  const worst = worstCaseOf(certificate);
  if (!certificate || !shape) return <p class="faint">The worst case comes when the search ends, or is cancelled.</p>;
  if (!worst) return <p class="faint">There is none to show: subw is 0 or infinite, or has no lower bound yet.</p>;
  const { value, polymatroids } = worst;
  return (
    <>
      <p>
        A polymatroid h describes a database in which a set X of variables takes N<sup>h(X)</sup> values.{" "}
        {polymatroids.length === 1 ? "Under this one" : "Under one of these"}, every decomposition has a bag that
        reaches <b>{fractionText(value)}</b>, so subw is no less.
      </p>
      {polymatroids.map((h, index) => (
        <section key={index}>
          {polymatroids.length > 1 && <h2>Polymatroid {index + 1}</h2>}
          <Steps h={h} layout={layout} />
          <Probe h={h} variables={shape.variables} />
          <Statistics h={h} certificate={certificate} />
        </section>
      ))}
    </>
  );
}

function Steps({ h, layout }: { h: Polymatroid; layout?: Layout }) {
  if (!("steps" in h)) return <p>It is given as a table of values; the proof lists them.</p>;
  const isSmall = layout && layout.variables.length + layout.edges.length <= MOST_SPOTS_IN_A_STEP;
  return (
    <>
      <h2>h(X) adds up the steps that X meets</h2>
      <div class="gallery steps marked">
        {h.steps.map(({ variables, weight }, index) => (
          <figure key={index} class="card">
            <figcaption>
              <b>{fractionText(weight)}</b> for <code>{setText(variables)}</code>
            </figcaption>
            {isSmall && <HypergraphPicture layout={layout} marked={variables} label={`Step ${index + 1}`} />}
          </figure>
        ))}
      </div>
    </>
  );
}

function Probe({ h, variables }: { h: Polymatroid; variables: readonly string[] }) {
  const [picked, setPicked] = useState(variables.slice(0, 2));
  const set = variables.filter((name) => picked.includes(name));
  const toggle = (name: string) =>
    setPicked(set.includes(name) ? set.filter((other) => other !== name) : [...set, name]);
  return (
    <>
      <h2>Try a set</h2>
      <div class="row probe">
        {variables.map((name) => (
          <Chip key={name} isOn={set.includes(name)} onClick={() => toggle(name)}>
            {name}
          </Chip>
        ))}
        <output>
          h({set.join(", ") || "∅"}) = <b>{fractionText(ratioText(valueOn(h, set)))}</b>
        </output>
      </div>
    </>
  );
}

function Statistics({ h, certificate: { statistics, atoms } }: { h: Polymatroid; certificate: Certificate }) {
  return (
    <>
      <h2>It meets every statistic</h2>
      <table class="statistics">
        <thead>
          <tr>
            <th>statistic</th>
            <th>term</th>
            <th>value</th>
            <th>at most</th>
          </tr>
        </thead>
        <tbody>
          {statistics.map(({ variables, given, bound, atom }, index) => (
            <tr key={index}>
              <td>{atom === undefined ? "degree" : `size of ${atoms[atom]?.relation}`}</td>
              <td>
                <code>h({[variables, given].flatMap((names) => names.join(", ") || []).join(" | ")})</code>
              </td>
              <td>{fractionText(ratioText(minus(valueOn(h, [...variables, ...given]), valueOn(h, given))))}</td>
              <td>{fractionText(bound)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
