import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, parseQuery } from "#hypergraph";
import { widths } from "#solver";
import { readQuery } from "#sql";
import { randomSql, writeSql } from "../generator/sql.js";
import { NAMES, randomWorld, TYPES } from "../generator/worlds.js";
import { randomCase, randomSource, range } from "../support/random-cases.js";
import { databaseOf, patternQuery, skewedEdges } from "./cases.js";

const isClose = (value, wanted) => Math.abs(value / wanted - 1) < 1e-6;

test("no proved bound is below the truth, on skewed data with any head", async () => {
  for (const seed of range(40)) {
    const { text, tables, expected } = randomCase(seed);
    const { answers } = await databaseOf(tables).predict(parseQuery(text));
    for (const [name, bound] of Object.entries({ ...answers.bounds, atMost: answers.atMost })) {
      assert.ok(bound >= expected.length, `${name} = ${bound} < ${expected.length} for seed ${seed}: ${text}`);
    }
    assert.is(answers.estimate, expected.length, `seed ${seed}`);
  }
});

test("nor is any below the rows of grouped and negated SQL", async () => {
  for (const seed of range(20)) {
    const source = randomSource(seed);
    const { kind, tables } = randomWorld(source);
    const { text: sql, parameters } = writeSql(randomSql(source, kind));
    const database = databaseOf(tables, { columns: NAMES, types: TYPES });
    const listing = await database.run(await readQuery(sql, { columnsOf: () => NAMES }), { parameters });
    const rows = [...listing].length;
    const { answers } = (await listing.report()).predicted;
    assert.ok(answers.atMost >= rows, `${answers.atMost} < ${rows} for seed ${seed}: ${sql}`);
    for (const [name, bound] of Object.entries(answers.bounds)) assert.ok((bound ?? rows) >= rows, `${name}: ${sql}`);
    if (answers.method === "counted") assert.is(answers.estimate, rows, `seed ${seed}: ${sql}`);
  }
});

test("norms and moments are measured as they are defined", async () => {
  const edges = skewedEdges(1, 30, 200);
  const { norms, moments } = await databaseOf({ E: edges }).measure(patternQuery("ab"), { norms: true });
  const degree = (side, value) => edges.filter((edge) => edge[side] === value).length;
  assert.equal([norms.length, moments.length], [18, 100]);
  for (const { p, given, bound } of norms) {
    const powers = range(30).map((value) => degree(given[0] === "a" ? 0 : 1, value) ** p);
    assert.ok(isClose(bound.factor, powers.reduce((sum, power) => sum + power) ** (1 / p)));
  }
  for (const { p, q, left, bound } of moments) {
    assert.equal(left, ["a"]);
    const sum = edges.reduce((sum, [a, b]) => sum + degree(0, a) ** (p - 1) * degree(1, b) ** (q - 1), 0);
    assert.ok(isClose(bound.factor, sum));
  }
});

test("without being asked, measure gives no norm", async () => {
  assert.is((await databaseOf({ E: skewedEdges(1, 30, 200) }).measure(patternQuery("ab bc"))).norms, undefined);
});

test("the statistics multiply to their bound, and each rung is at most the one before", async () => {
  const { answers } = await databaseOf({ E: skewedEdges(2, 300, 2000, 3) }).predict(patternQuery("ab bc cd da"));
  const { agm, degrees, norms, moments } = answers.bounds;
  assert.ok(agm >= degrees && degrees > norms && norms > moments);
  const product = answers.statistics.reduce((product, { value, weight }) => product * value ** weight, 1);
  assert.ok(Math.abs(product / moments - 1) < 1e-4, `${product} against ${moments}`);
});

test("the acyclic bound of an acyclic query is its count, however wide the atoms", async () => {
  const triples = (seed) => skewedEdges(seed, 12, 90).map(([a, b], at) => [a, b, at % 5]);
  const [R, S, T] = [triples(1), triples(2), skewedEdges(3, 12, 40)];
  const query = parseQuery("Q(a, b, c, d, e) :- T(a, e), R(a, b, c), S(a, b, d), T(b, a).");
  const partners = (a, b) =>
    S.filter((row) => row[0] === a && row[1] === b).length *
    T.filter((row) => row[0] === a).length *
    T.filter((row) => row[0] === b && row[1] === a).length;
  const { answers } = await databaseOf({ R, S, T }).predict(query);
  assert.is(
    answers.bounds.acyclic,
    R.reduce((sum, [a, b]) => sum + partners(a, b), 0),
  );
});

test("a declared norm is checked against the data", async () => {
  // The degrees are 3 and 4, so their 2-norm is 5.
  const database = databaseOf({ E: [...range(3).map((b) => [0, b]), ...range(4).map((b) => [1, b])] });
  const declaring = (bound) => parseQuery(`Q(a, b) :- E(a, b).\nnorm(2, b | a) <= ${bound}.`);
  assert.is((await database.count(declaring(5))).count, 7n);
  const error = await database.count(declaring(4.9)).catch((error) => error);
  assert.instance(error, InputError);
  assert.match(error.message, "the data breaks norm(2, b | a) <= 4.9: in E(a, b) that norm is 5");
});

test("the largest relation stays within the allowance over subw under norms", async () => {
  const hub = range(1500).flatMap((leaf) => [
    [0, leaf + 1],
    [leaf + 1, 0],
  ]);
  const graphs = [hub, skewedEdges(1, 3000, 5000, 6), [...skewedEdges(2, 3000, 3000, 1), ...hub.slice(0, 800)]];
  for (const [at, edges] of graphs.entries()) {
    for (const shape of ["ab bc ca", "ab bc cd da", "ab bc cd de ea"]) {
      const [database, query] = [databaseOf({ E: edges }), patternQuery(shape, { head: "a" })];
      const measured = await database.measure(query, { norms: true });
      const { subw } = await widths({ ...measured, moments: [] }, { only: ["subw"] });
      const { actual } = await (await database.count(query)).report({ timeout: 0 });
      assert.ok(actual.largestRelation <= 32 * measured.N ** subw.upper, `graph ${at}, ${shape}`);
    }
  }
});

test.run();
