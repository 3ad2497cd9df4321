import { formatName } from "#hypergraph";
import { BOUND_LABELS, type BoundName, type Forecast, type PlannedBag } from "#planner";
import { aligned, chartLines } from "../output/chart.js";
import { counted, labelled, roughly, rounded, timeSpan } from "../output/figures.js";
import { answerBars, answersText, largestText } from "../output/forecast.js";

// The order of magnitude that one core manages in memory.
const STEPS_PER_SECOND = 1e8;
const SECONDS_TO_WRITE_ANSWER = 5e-7;

/** What a run would give and cost, and the ladder of bounds. */
export function shortForecastLines(forecast: Forecast, lists: boolean): string[] {
  return [...labelled(summaryOf(forecast, lists)), "", ...ladderOf(forecast)];
}

/** The same with what the bounds rest on, and with the plan. */
export function forecastLines(forecast: Forecast, lists: boolean): string[] {
  const { N, answers, work, plan } = forecast;
  const factors = answers.statistics.map(({ name, value, weight }) => [
    `  ${name}`,
    rounded(value),
    rounded(weight),
    "",
  ]);
  const splits = (work.leaves ?? 0) > 1 ? `, before the data is split into ${work.leaves} parts` : "";
  const sections = [
    labelled({ ...summaryOf(forecast, lists), input: `N = ${counted(N, "tuple")}` }),
    ladderOf(forecast),
    factors.length > 0
      ? aligned([["the best bound from statistics multiplies", "value", "power", ""], ...factors])
      : [],
    answers.subQuery.length > 0
      ? [`the acyclic sub-query is ${answers.subQuery.join(", ")}, narrowed by any other atoms`]
      : [],
    plan.length > 0 ? aligned([[`plan${splits}`, "tuples at most", ""], ...bagRows(plan, -1, "  ")]) : [],
  ];
  return sections.filter(({ length }) => length > 0).flatMap((lines, at) => (at > 0 ? ["", ...lines] : lines));
}

const summaryOf = (forecast: Forecast, lists: boolean) => ({
  answers: answersText(forecast.answers),
  work: workText(forecast, lists),
  largest: largestText(forecast.largestRelation),
});

const ladderOf = (forecast: Forecast) =>
  chartLines({ "bounds on the answers": answerBars(forecast, Object.keys(BOUND_LABELS) as BoundName[]) });

function workText({ work: { estimate }, answers }: Forecast, lists: boolean): string {
  if (estimate === null) return "not predicted: a database engine does not tell its steps";
  const seconds = estimate / STEPS_PER_SECOND + (lists ? (answers.estimate ?? 0) * SECONDS_TO_WRITE_ANSWER : 0);
  const time = seconds < 0.5 ? "under a second" : `on the order of ${timeSpan(Number(seconds.toPrecision(1)))}`;
  return `about ${counted(roughly(estimate), "step")} to ${lists ? "list" : "count"} them, ${time}`;
}

function bagRows(plan: readonly PlannedBag[], top: number, indent: string): string[][] {
  return plan.flatMap(({ variables, parent, atMost }, at) => {
    if (parent !== top) return [];
    const row = [`${indent}{${variables.map(formatName).join(", ")}}`, atMost === null ? "" : rounded(atMost), ""];
    return [row, ...bagRows(plan, at, `${indent}  `)];
  });
}
