import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { estimateAnswers } from "../../packages/forecast/src/estimate.js";
import { randomCase, range } from "../support/random-cases.js";
import { databaseOf, isWithin, patternQuery, samplingOf, skewedEdges } from "./cases.js";

const SHAPES = ["ab bc ac", "ab bc cd da", "ab bc cd de ea", "ab ac ad bc bd cd", "ab ac bc bd cd", "ab bc ca cd"];

/** Samples with many seeds, and compares with the count. The trial run would count such small cases exactly. */
async function sampled(tables, query, seeds) {
  const truth = Number((await databaseOf(tables).count(query)).count);
  const sampling = await samplingOf(tables, query);
  const results = [];
  for (const seed of range(seeds)) {
    const { estimate, low, high, method } = await estimateAnswers({ ...sampling, seed }, Number.POSITIVE_INFINITY);
    results.push({ truth, estimate, method, isCovered: low <= truth && truth <= high, width: (high - low) / truth });
  }
  return results;
}

function assertSound(results, method) {
  const share = (holds) => results.filter(holds).length / results.length;
  assert.is(
    share((result) => result.method === method),
    1,
  );
  const covered = share(({ isCovered }) => isCovered);
  assert.ok(covered >= 0.9, `${covered} of the intervals hold the truth`);
  assert.ok(share(({ estimate, truth }) => isWithin(2, estimate, truth)) >= 0.95);
  assert.ok(share(({ width }) => width < 1) >= 0.8, "most intervals are narrow");
}

test("the interval from walks holds the truth in at least 90% of cases", async () => {
  const results = [];
  for (const skew of [1.5, 3]) {
    const E = skewedEdges(skew * 2, 400, 5000, skew);
    for (const shape of SHAPES) results.push(...(await sampled({ E }, patternQuery(shape), 8)));
  }
  assertSound(results, "walks");
});

test("walks respect comparisons and negations", async () => {
  const [E, results] = [skewedEdges(5, 200, 2500), []];
  for (const more of [", a < c, b != d", ", not E(a, c)", ", not E(d, a), a > d"]) {
    results.push(...(await sampled({ E }, patternQuery("ab bc cd", { more }), 8)));
  }
  assertSound(results, "walks");
});

test("walks are unbiased on atoms of any width, with constants, nulls and cross products", async () => {
  let tried = 0;
  for (const seed of range(60)) {
    const { text, tables } = randomCase(seed);
    const given = parseQuery(text);
    const head = [...new Set(given.atoms.flatMap(({ terms }) => terms.flatMap(({ name }) => name ?? [])))];
    const query = { ...given, head };
    if (head.length === 0 || (await databaseOf(tables).count(query)).count === 0n) continue;
    const [{ estimate, truth }] = await sampled(tables, query, 1);
    assert.ok(isWithin(1.25, estimate, truth), `${estimate} for ${truth}, seed ${seed}: ${text}`);
    tried++;
  }
  assert.ok(tried > 25);
});

test("the interval from sampled keys holds the truth in at least 90% of cases", async () => {
  const [E, results] = [skewedEdges(7, 3000, 9000), []];
  const heads = { "ab bc": "ac", "ab bc cd da": "a", "ab bc cd": "abd", "ab bc cd de": "ae" };
  for (const [shape, head] of Object.entries(heads))
    results.push(...(await sampled({ E }, patternQuery(shape, { head }), 10)));
  assertSound(results, "sampled keys");
});

test("a forecast depends on the seed alone, and its work is near the run's", async () => {
  const [E, query] = [skewedEdges(8, 1500, 30_000, 1.5), patternQuery("ab bc cd de ea")];
  const [first, again, other] = [
    await databaseOf({ E }).predict(query),
    await databaseOf({ E }).predict(query, { seed: 0 }),
    await databaseOf({ E }).predict(query, { seed: 1 }),
  ];
  assert.equal([first.answers, first.work], [again.answers, again.work]);
  assert.is.not(first.answers.estimate, other.answers.estimate);
  const { actual } = await (await databaseOf({ E }).count(query)).report({ timeout: 0 });
  assert.is(first.answers.method, "walks");
  assert.ok(isWithin(1.3, first.answers.estimate, Number(actual.answers)));
  assert.ok(isWithin(2, first.work.estimate, actual.work), `${first.work.estimate} for ${actual.work}`);
});

test.run();
