import { test } from "uvu";
import * as assert from "uvu/assert";
import { RunStopped } from "#engine";
import { Deadline, InputError, LimitError, parseQuery, setOf } from "#hypergraph";
import { Meter, planWithin } from "#planner";
import { databaseOf, FOUR_CYCLE, paperDatabase } from "../support/databases.js";
import { range } from "../support/random-cases.js";

const failureOf = (promise) =>
  promise.then(
    () => assert.unreachable("it should have failed"),
    (error) => error,
  );

// Counting the 7-cliques of a complete graph on 200 vertices would take days.
const corners = range(7).map((corner) => `x${corner}`);
const edges = corners.flatMap((corner, at) => corners.slice(0, at).map((other) => `E(${other}, ${corner})`));
const CLIQUE = parseQuery(`Q(${corners}) :- ${edges}.`);
const complete = databaseOf({ E: range(200 * 200).map((edge) => [Math.floor(edge / 200), edge % 200]) });

for (const algorithm of ["jaguar", "paper", "single"]) {
  test(`${algorithm} stops at its timeout, and reports what it had learned`, async () => {
    const error = await failureOf(complete.count(CLIQUE, { algorithm, timeout: 0.1 }));
    assert.instance(error, RunStopped);
    const { stopped, actual, N } = await error.report({ timeout: 0.1 });
    assert.equal([error.limit, stopped, N], ["timeout", "timeout", 21 * 40_000]);
    assert.ok(actual.work > 0);
  });

  test(`${algorithm} stops when its signal is aborted`, async () => {
    const error = await failureOf(complete.count(CLIQUE, { algorithm, signal: AbortSignal.timeout(50) }));
    assert.equal([error.name, error.limit], ["RunStopped", "aborted"]);
  });

  test(`${algorithm} stops at its memory limit`, async () => {
    const error = await failureOf(paperDatabase(20_000).run(FOUR_CYCLE, { algorithm, memory: 2 ** 20 }));
    assert.equal([error.name, error.limit], ["RunStopped", "memory"]);
    assert.match(error.message, "memory limit of 1 MiB");
  });
}

/** The work of a count, and the most of it between two offers of a turn to the event loop. */
async function workBetweenTurns(database, rule) {
  const { spend } = Meter.prototype;
  const clock = Object.getOwnPropertyDescriptors(Deadline.prototype);
  let [all, sinceTurn, most] = [0, 0, 0];
  Meter.prototype.spend = function (work) {
    all += work;
    sinceTurn += work;
    most = Math.max(most, sinceTurn);
    spend.call(this, work);
  };
  const pause = async () => {
    sinceTurn = 0;
  };
  Object.defineProperties(Deadline.prototype, { wantsPause: { get: () => true }, pause: { value: pause } });
  try {
    await database.count(parseQuery(rule), { algorithm: "single", threads: 1 });
  } finally {
    Meter.prototype.spend = spend;
    Object.defineProperties(Deadline.prototype, clock);
  }
  return { all, most };
}

test("the event loop gets its turns while one hub takes all the work", async () => {
  const hub = (leaves) => range(leaves).map((leaf) => [0, leaf + 1]);
  const square = range(160 * 160).map((edge) => [1 + (edge % 160), 1 + Math.floor(edge / 160)]);
  const database = databaseOf({ E: hub(2000), H: hub(160), K: square });
  const rules = [
    "Q(k, a, b) :- E(k, a), E(k, b), not K(a, b).",
    "Q(a, b) :- E(k, a), E(k, b).",
    "Q(k, a, b, c) :- H(k, a), H(k, b), H(k, c), K(a, b), K(b, c), K(a, c).",
  ];
  for (const rule of rules) {
    const { all, most } = await workBetweenTurns(database, rule);
    assert.ok(all > 3_000_000 && most < 500_000, `${most} of ${all} in ${rule}`);
  }
});

test("planning a cycle of 200 atoms gives the event loop its turns", async () => {
  const relations = range(200).map((at) => ({ variables: setOf([at, (at + 1) % 200]), size: 3000 }));
  let [all, sinceTurn, most] = [0, 0, 0];
  const asked = (answer) => () => {
    [all, sinceTurn, most] = [all + 1, sinceTurn + 1, Math.max(most, sinceTurn + 1)];
    return answer;
  };
  const pause = async () => {
    sinceTurn = 0;
  };
  const degrees = { distinct: asked(1000), agreement: asked(0.001) };
  const { steps } = await planWithin({ wantsPause: true, pause }, relations, [], setOf(range(200)), degrees);
  assert.ok(steps.length >= 100 && all > 5000 && most < 200, `${most} of ${all} questions about degrees`);
});

test("a wheel is counted, and triangles are listed, in less memory than their bags would take", async () => {
  const size = 50;
  const database = databaseOf({ E: range(size * size).map((edge) => [Math.floor(edge / size), edge % size]) });
  const memory = 2 ** 19;
  const wheel = "Q(h, a, b, c, d) :- E(h, a), E(h, b), E(h, c), E(h, d), E(a, b), E(b, c), E(c, d), E(d, a).";
  assert.is((await database.count(parseQuery(wheel), { memory })).count, BigInt(size ** 5));
  const triangles = await database.run(parseQuery("Q(a, b, c) :- E(a, b), E(b, c), E(c, a)."), { memory });
  const seen = new Uint8Array(size ** 3);
  for (const [a, b, c] of triangles) seen[(a * size + b) * size + c]++;
  assert.ok(seen.every((times) => times === 1));
});

test("aborting stops the reading of answers too", async () => {
  const controller = new AbortController();
  const result = await paperDatabase(20_000).run(FOUR_CYCLE, { signal: controller.signal });
  let read = 0;
  const error = await failureOf(
    (async () => {
      for (const _ of result) if (++read === 100) controller.abort();
    })(),
  );
  assert.is(error.limit, "aborted");
  assert.is((await error.report({ timeout: 0 })).actual.answers, String(read));
});

test("a broken statistic names the constraint and an offending key", async () => {
  const database = databaseOf({ R: [1, 2, 3].map((y) => ["hub", y]).concat([["leaf", 1]]) });
  const broken = {
    "deg(y | x) <= 2.": /^line 2.*deg\(y \| x\) <= 2: in R\(x, y\), x = "hub" has 3 values of y/,
    "y -> x.": /y = 1 has 2 values of x/,
    "deg(y | x) <= N^(1/2).": /which is 2 for N = 4/,
    "size(R) <= 3.": /size\(R\) <= 3: R\(x, y\) has 4 tuples/,
  };
  for (const [statistic, message] of Object.entries(broken)) {
    const error = await failureOf(database.run(parseQuery(`Q(x) :- R(x, y).\n${statistic}`)));
    assert.instance(error, InputError);
    assert.match(error.message, message);
  }
  assert.is((await database.count(parseQuery("Q(x) :- R(x, y). deg(y | x) <= 3. size(R) <= 4."))).count, 2n);
});

test("atoms that do not fit their tables are refused, with the place", async () => {
  const database = databaseOf({ R: [{ from: 1, to: 2, weight: 3 }] });
  const refusals = {
    "Q(x) :- R(x, y, z),\n Missing(x).": /^line 2, column 2: there is no relation Missing/,
    "Q(x) :- R(x, y).": /^line 1, column 9: .*R\(x, y, _\)/,
    "Q(x) :- R(form: x).": /form.*from, to, weight/,
  };
  for (const [rule, message] of Object.entries(refusals)) {
    assert.match((await failureOf(database.run(parseQuery(rule)))).message, message);
  }
});

test("senseless options and huge queries are refused", async () => {
  const [database, query] = [databaseOf({ R: [1] }), parseQuery("Q(x) :- R(x).")];
  for (const options of [{ algorithm: "fast" }, { epsilon: 0 }, { limit: -1 }, { limit: 1.5 }, { memory: 0 }]) {
    assert.instance(await failureOf(database.run(query, options)), InputError);
  }
  const huge = parseQuery(`Q() :- ${range(201).map(() => "R(x)")}.`);
  assert.instance(await failureOf(database.run(huge)), LimitError);
});

test.run();
