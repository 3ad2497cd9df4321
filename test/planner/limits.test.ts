import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, LimitError, parseQuery } from "#hypergraph";
import { RunStopped } from "#planner";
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
