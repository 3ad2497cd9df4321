// The words for a forecast that `predict`, `compare` and a run's report share.
import { type AnswersForecast, BOUND_LABELS, type BoundName, type Forecast, type RelationForecast } from "#planner";
import { type TextBar, tuplesBar } from "./chart.js";
import { roughly, rounded } from "./figures.js";

export function answersText({ atMost, estimate, low, high }: AnswersForecast): string {
  const bound = `at most ${rounded(atMost)}`;
  if (estimate === null || low === null || high === null) return bound;
  if (low === high) return `${rounded(estimate)}, ${bound}`;
  return `about ${roughly(estimate)} (95%: ${roughly(low)} to ${roughly(high)}), ${bound}`;
}

export function largestText({ predicted, atMost, width, input }: RelationForecast): string {
  const expected =
    predicted > input ? `${rounded(predicted)}, by ${width}` : `${rounded(input)}, the largest input table`;
  return atMost > predicted ? `${expected}; at most ${rounded(atMost)}` : expected;
}

/** Some rungs of the ladder of bounds, loosest first, and the estimate below them. */
export function answerBars({ N, answers }: Forecast, names: readonly BoundName[]): TextBar[] {
  const { bounds, estimate, low, high } = answers;
  const bars = names
    .flatMap((name) => (bounds[name] === null ? [] : tuplesBar(BOUND_LABELS[name], bounds[name], N)))
    .sort((one, other) => other.upper - one.upper);
  if (estimate === null) return bars;
  const [lower, upper] = [tuplesBar("", low ?? estimate, N).lower, tuplesBar("", high ?? estimate, N).upper];
  const tuples = low === high ? rounded(estimate) : roughly(estimate);
  return [...bars, { ...tuplesBar("estimate", estimate, N), tuples, lower, upper }];
}
