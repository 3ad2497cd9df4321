import { useState } from "preact/hooks";
import type { Certificate, Polymatroid } from "#checker";
import { fractionText, HypergraphPicture, type PictureLayout, Sets, setText } from "#drawing";
import { levelsOf, minus, ratioText, type Tabulated, valueOn, worstCaseOf } from "../state/polymatroid.js";
import { Chip } from "../widgets/controls.js";
import type { Analysis } from "../worker/analyse.js";

const MOST_SPOTS_IN_A_STEP = 24;
const MOST_SETS_IN_A_LEVEL = 40;

export function PolymatroidView({ analysis: { certificate, shape, layout } }: { analysis: Partial<Analysis> }) {
  const worst = worstCaseOf(certificate);
  if (!certificate || !shape) return <p class="faint">There is no worst case yet. It comes when the search ends.</p>;
  if (!worst) return <p class="faint">There is none to show: subw is 0 or infinite, or has no lower bound yet.</p>;
  const { value, polymatroids } = worst;
  return (
    <>
      <p>
        A polymatroid h describes a database in which a set X of variables takes N<sup>h(X)</sup> values.{" "}
        {polymatroids.length === 1 ? "Under this one" : "Under one of these"},{" "}
        {certificate.heads ? "every head with a bound" : "every decomposition has a bag that"} reaches{" "}
        <b>{fractionText(value)}</b>, so {certificate.heads ? "the rule's bound" : "subw"} is no less.
      </p>
      {polymatroids.map((h, index) => (
        <section key={index}>
          {polymatroids.length > 1 && <h2>Polymatroid {index + 1}</h2>}
          {"steps" in h ? <Steps h={h} layout={layout} /> : <Levels h={h} />}
          <Probe h={h} variables={shape.variables} />
          <Statistics h={h} certificate={certificate} />
        </section>
      ))}
    </>
  );
}

function Steps({ h, layout }: { h: Exclude<Polymatroid, Tabulated>; layout?: PictureLayout }) {
  const isSmall = layout && layout.variables.length + layout.edges.length <= MOST_SPOTS_IN_A_STEP;
  // A fixed order keeps a step in its place while the slider moves.
  const steps = h.steps.toSorted(
    (a, b) => a.variables.length - b.variables.length || String(a.variables).localeCompare(String(b.variables)),
  );
  return (
    <>
      <h2>h(X) adds up the steps that X meets</h2>
      <div class="gallery marked">
        {steps.map(({ variables, weight }, index) => (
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

function Levels({ h }: { h: Tabulated }) {
  return (
    <>
      <h2>h(X) is the least value of a set that holds X</h2>
      <dl class="levels">
        {levelsOf(h).flatMap(({ value, sets }) => [
          <dt key={value}>{fractionText(value)}</dt>,
          <dd key={`sets of ${value}`}>
            <Sets sets={sets.slice(0, MOST_SETS_IN_A_LEVEL)} />
            {sets.length > MOST_SETS_IN_A_LEVEL && <small> and {sets.length - MOST_SETS_IN_A_LEVEL} more</small>}
          </dd>,
        ])}
      </dl>
      <p class="faint">A variable that is in none of these sets adds nothing.</p>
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
