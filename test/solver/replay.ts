// Replays the proof sequence that --explain prints. It reads only that text, and imports nothing of the product.
import * as assert from "uvu/assert";

const namesIn = (list = "") => list.split(",").filter(Boolean).sort();
const union = (...sets) => [...new Set(sets.flat())].sort();
const same = (one, other) => String(one) === String(other);
const holds = (outer, inner) => inner.every((name) => outer.includes(name));
const keyOf = ({ all, given }) => `${all} | ${given}`;

/** `2 h(a,b | c) + h(d)` as terms. `all` holds `given`. */
function termsOf(sum) {
  return (sum === "0" ? [] : sum.split(" + ")).map((text) => {
    const [, times = "1", variables, given] = /^(?:(\d+) )?h\(([^ |)]*)(?: \| ([^)]+))?\)$/.exec(text);
    return { times: Number(times), given: namesIn(given), all: union(namesIn(variables), namesIn(given)) };
  });
}

const isWhole = ({ given }) => given.length === 0;
const splits = ([whole, ...rest], [first, second, ...more]) =>
  rest.length + more.length === 0 &&
  isWhole(whole) &&
  isWhole(first) &&
  same(first.all, second.given) &&
  same(second.all, whole.all);
const RULES = {
  decomposition: splits,
  composition: (from, to) => splits(to, from),
  submodularity: ([from, ...rest], [to, ...more]) =>
    rest.length + more.length === 0 && holds(to.given, from.given) && same(to.all, union(from.all, to.given)),
  monotonicity: ([from, ...rest], to) =>
    rest.length === 0 && to.length < 2 && [from, ...to].every(isWhole) && holds(from.all, to[0]?.all ?? []),
};

/** Throws unless each step is of its kind, uses only what is at hand, and the left side is left in the end. */
export function replay(text) {
  const [, left, right] = /Shannon-flow inequality:\n +(.*) <= (.*)/.exec(text);
  const held = new Map();
  const add = (terms, sign) => {
    for (const term of terms) held.set(keyOf(term), (held.get(keyOf(term)) ?? 0) + sign * term.times);
    assert.ok(
      [...held.values()].every((times) => times >= 0),
      "a term is used that is not at hand",
    );
  };
  add(termsOf(right), 1);
  const steps = [...text.matchAll(/^ +\d+\. (.*) -> (.*), by (\w+)$/gm)];
  for (const [line, before, after, kind] of steps) {
    const [from, to] = [termsOf(before), termsOf(after)];
    assert.ok(RULES[kind](from, to) && [...from, ...to].every(({ times }) => times === from[0].times), line);
    add(from, -1);
    add(to, 1);
  }
  add(termsOf(left), -1);
  return { heads: termsOf(left), statistics: termsOf(right), kinds: steps.map(([, , , kind]) => kind) };
}

/** The bound that a replayed inequality gives. `limits` are { given, all, exponent }. */
export function boundBy({ heads, statistics }, ruleHeads, limits) {
  for (const { all, given } of heads) assert.ok(given.length === 0 && ruleHeads.some((head) => same(union(head), all)));
  const exponentOf = ({ all, given }) =>
    Math.min(
      ...limits
        .filter((limit) => same(union(limit.given), given) && same(union(limit.all), all))
        .map(({ exponent }) => exponent),
    );
  const total = statistics.reduce((sum, term) => sum + term.times * exponentOf(term), 0);
  return total / heads.reduce((sum, { times }) => sum + times, 0);
}
