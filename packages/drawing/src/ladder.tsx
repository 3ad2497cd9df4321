import { type AnswersForecast, BOUND_LABELS, type BoundName, type PlannedBag } from "#planner";
import { type Bar, Bars, tuplesBar } from "./bars.js";
import { DecompositionTree } from "./decomposition.js";
import { numberText, powerOfTen, roughText } from "./text.js";

/** From the AGM bound down to the estimate, and to the truth where a run has found it. */
export function Ladder({ answers, actual }: { answers: AnswersForecast; actual?: number }) {
  const { bounds, estimate, low, high } = answers;
  const proved = (Object.keys(BOUND_LABELS) as BoundName[])
    .filter((name) => bounds[name] !== null)
    .sort((one, other) => Number(bounds[other]) - Number(bounds[one]))
    .map((name, at, { length }) => tuplesBar(BOUND_LABELS[name], bounds[name], at === length - 1 ? "accent" : "plain"));
  const found: Bar[] = actual === undefined ? [] : [tuplesBar("actual", actual, "actual")];
  if (estimate !== null) {
    const { length: least } = tuplesBar("", low ?? estimate, "plain");
    const value = <b>{low === high ? numberText(estimate) : `≈ ${roughText(estimate)}`}</b>;
    found.unshift({ ...tuplesBar("estimate", high ?? estimate, "plain"), least: least ?? undefined, value });
  }
  const groups = [
    { title: "Answers: proved bounds", bars: proved },
    { title: "Answers: the count", bars: found },
  ].filter(({ bars }) => bars.length > 0);
  const caption = "On a logarithmic scale. Orange is the tightest bound; hatching marks the estimate's 95% interval.";
  return (
    <>
      <Bars groups={groups} caption={caption} tickLabel={powerOfTen} wholeTicks />
      <Reasons answers={answers} />
    </>
  );
}

function Reasons({ answers: { statistics, subQuery } }: { answers: AnswersForecast }) {
  if (statistics.length + subQuery.length === 0) return null;
  return (
    <details class="reasons">
      <summary>Where the bounds come from</summary>
      {statistics.length > 0 && <p>The best bound from statistics is the product of these powers:</p>}
      <ul>
        {statistics.map(({ name, value, weight }, at) => (
          <li key={at}>
            <code>{name}</code> = {numberText(value)}, to the power {Number(weight.toPrecision(3))}
          </li>
        ))}
      </ul>
      <p>
        The acyclic sub-query is <code>{subQuery.join(", ")}</code>, narrowed by any other atoms.
      </p>
    </details>
  );
}

/** The bags of a plan, each with a bound on its tuples. */
export function PlanTree({ plan }: { plan: readonly PlannedBag[] }) {
  const bags = plan.map((bag) => ({ ...bag, note: bag.atMost === null ? undefined : `≤ ${numberText(bag.atMost)}` }));
  return <DecompositionTree bags={bags} label="The plan, as a tree of bags" />;
}
