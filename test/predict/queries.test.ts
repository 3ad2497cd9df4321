// What a forecast says of each kind of query, and what a run's report and progress say.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, LimitError, parseQuery } from "#hypergraph";
import { readQuery } from "#sql";
import { progressTeller } from "../../packages/engine/src/progress.js";
import { Meter } from "../../packages/planner/src/contract/meter.js";
import { range } from "../support/random-cases.js";
import { databaseOf, isWithin, patternQuery, skewedEdges } from "./cases.js";

const edges = skewedEdges(3, 800, 14_000, 1.5);
const graph = () => databaseOf({ E: { s: edges.map(([s]) => s), t: edges.map(([, t]) => t) } });
const sql = (text) => readQuery(text, { columnsOf: async () => ["s", "t"] });
const CYCLE = "FROM E a, E b, E c, E d WHERE a.t = b.s AND b.t = c.s AND c.t = d.s AND d.t = a.s";

test("heads, aggregates, parameters, limits and matches are predicted as they are counted", async () => {
  const cases = [
    [await sql(`SELECT COUNT(*) ${CYCLE}`)],
    [await sql(`SELECT a.s, COUNT(*) ${CYCLE} GROUP BY a.s`)],
    [await sql(`SELECT MIN(a.s), SUM(b.t) ${CYCLE}`)],
    [await sql(`SELECT DISTINCT a.s, c.s ${CYCLE} AND a.s + c.s > 100`)],
    [await sql(`SELECT a.s ${CYCLE} LIMIT 50 OFFSET 7`)],
    [patternQuery("ab bc cd da", { more: ", a > $least" }), { parameters: { least: 100 } }],
    [patternQuery("ab bc cd da", { head: "" })],
    [patternQuery("ab bc cd da"), { match: "injective" }],
    [patternQuery("ab bc cd da"), { match: "copies" }],
  ];
  for (const [at, [query, options]] of cases.entries()) {
    const { answers } = await graph().predict(query, options);
    const truth = Number((await graph().count(query, options)).count);
    assert.ok(answers.atMost >= truth, `case ${at}: ${answers.atMost} < ${truth}`);
    assert.ok(isWithin(1.5, answers.estimate, truth), `case ${at}: ${answers.estimate} for ${truth}`);
  }
});

test("a pattern that is filtered to few rows stays within its bound, though its tables are searched for loops", async () => {
  const vertices = range(50);
  const database = databaseOf({ E: { s: vertices, t: vertices } });
  const query = parseQuery("Q(a, c) :- E(s: a, t: b), E(s: b, t: c), E(s: c, t: d), a = 1, b = 1, c = 2, a != c.");
  const answers = await database.run(query, { match: "injective" });
  assert.equal([...answers], []);
  const { actual, predicted } = await answers.report();
  assert.ok(actual.largestRelation <= predicted.largestRelation.atMost, `${actual.largestRelation} tuples`);
});

test("the groups that pass HAVING are bounded, and not estimated", async () => {
  const query = await sql(`SELECT a.s ${CYCLE} GROUP BY a.s HAVING COUNT(*) > 100`);
  const { answers } = await graph().predict(query);
  assert.equal([answers.estimate, answers.low, answers.high], [null, null, null]);
  assert.ok(answers.atMost >= (await graph().count(query)).count && answers.atMost <= 800);
});

test("the plan is a tree decomposition", async () => {
  const { plan } = await graph().predict(patternQuery("ab bc cd da cf"));
  for (const edge of ["ab", "bc", "cd", "da", "cf"]) {
    assert.ok(plan.some(({ variables }) => [...edge].every((name) => variables.includes(name))));
  }
  for (const name of "abcdf") {
    const tops = plan.filter(
      ({ variables, parent }) => variables.includes(name) && !plan[parent]?.variables.includes(name),
    );
    assert.is(tops.length, 1, name);
  }
  const ends = new Set(edges.map(([, target]) => target));
  assert.is(plan.find(({ variables }) => variables.includes("f")).atMost, edges.filter(([c]) => ends.has(c)).length);
});

test("a hopeless query is predicted with little work", async () => {
  const complete = range(100).flatMap((a) => range(100).map((b) => [a, b]));
  const names = [..."abcdefg"];
  const clique = names.flatMap((a, at) => names.slice(at + 1).map((b) => a + b)).join(" ");
  const { answers, work } = await databaseOf({ E: complete }).predict(patternQuery(clique));
  assert.equal([answers.atMost, answers.estimate], [100 ** 7, 100 ** 7]);
  assert.ok(work.estimate > 100 ** 5);
});

test("empty tables, a bad seed and a limit", async () => {
  const query = patternQuery("ab bc ca");
  const { answers } = await databaseOf({ E: { a: [], b: [] } }).predict(query);
  assert.equal([answers.atMost, answers.estimate, answers.high], [0, 0, 0]);
  const failure = (options) =>
    graph()
      .predict(query, options)
      .catch((error) => error);
  assert.instance(await failure({ seed: 0.5 }), InputError);
  assert.instance(await failure({ timeout: 0 }), LimitError);
});

test("a report sees the run's parameters, and does not pass a short run's work off as predicted", async () => {
  const [query, options] = [parseQuery("Q(b, c) :- E($start, b), E(b, c)."), { parameters: { start: 3 } }];
  const listing = await graph().run(query, options);
  const rows = [...listing].length;
  const [listed, counted] = [await listing.report(), await (await graph().count(query, options)).report()];
  assert.match(listed.query, "E(3, b)");
  assert.equal([listed.predicted.answers.atMost, counted.predicted.answers.estimate], [rows, rows]);
  // So short a run has no loop of which the first part could foretell the rest.
  assert.equal(listed.predicted.work, { estimate: null, leaves: null, method: null });
});

test("a long run's work is predicted from its first morsels, and its report stops with the run's signal", async () => {
  const stop = new AbortController();
  const { report } = await graph().count(patternQuery("ab bc cd de ea"), { signal: stop.signal });
  const { predicted, actual } = await report({ brief: true });
  assert.ok(predicted.work.estimate !== actual.work && isWithin(2, predicted.work.estimate, actual.work));
  stop.abort();
  assert.is((await report()).predicted.answers, undefined);
});

test("the report of an aggregate predicts the width of the way that it was computed", async () => {
  const database = databaseOf({ E: skewedEdges(1, 60, 300) });
  const widthOf = async (head) => {
    const { predicted } = await (await database.run(patternQuery("ab bc cd da", { head: [head] }))).report();
    assert.is(predicted.largestRelation.width, predicted.bound.width);
    return predicted.bound.width;
  };
  assert.equal([await widthOf("a, sum(c)"), await widthOf("min(c)")], ["sharp-subw", "subw"]);
});

test("progress follows what the present loop promises", async () => {
  const realNow = performance.now;
  let [now, meter, news] = [0, new Meter(), []];
  performance.now = () => now;
  try {
    const tell = progressTeller(meter, (progress) => news.push(progress));
    [now, meter.work, meter.expectedWork] = [2000, 1000, 4000];
    tell();
    [now, meter.work, meter.expectedWork] = [4000, 2000, 8000];
    tell();
  } finally {
    performance.now = realNow;
  }
  assert.equal(news, [
    { seconds: 2, work: 1000, share: 0.25, secondsLeft: 6 },
    { seconds: 4, work: 2000, share: 0.25, secondsLeft: 12 },
  ]);
});

test("a long run tells its progress", async () => {
  const stop = new AbortController();
  const news = [];
  const onProgress = (progress) => news.push(progress) && progress.share !== null && stop.abort();
  const dense = databaseOf({ E: skewedEdges(1, 1000, 250_000, 1) });
  const clique = patternQuery("ab ac ad ae bc bd be cd ce de");
  const error = await dense.count(clique, { signal: stop.signal, onProgress }).catch((error) => error);
  assert.is(error.limit, "aborted");
  assert.ok(news.at(-1).share > 0 && news.at(-1).share < 1 && news.at(-1).secondsLeft > 0);
});

test.run();
