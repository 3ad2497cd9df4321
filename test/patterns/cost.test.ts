// What patterns cost, in counted work, and what the report says of them.
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readTable } from "#tables";
import { Meter } from "../../packages/planner/src/contract/meter.js";
import { randomSource, range } from "../support/random-cases.js";
import { shared, withShared } from "../support/shared.js";
import { withWorkers } from "../support/threads.js";
import { withMethod } from "./ways.js";

const graphOf = (edges, undirected = true) => new Database().add("E", edges, { undirected });
const ruleOf = (edges, extra = "") => {
  const pairs = typeof edges === "string" ? edges.split(" ").map((edge) => [...edge]) : edges;
  return parseQuery(`Q(${[...new Set(pairs.flat())]}) :- ${pairs.map((pair) => `E(${pair})`)}${extra}.`);
};
const SQUARE = "ab bc cd da";
const copies = { match: "copies" };
const choose = (n, k) => range(k).reduce((ways, at) => (ways * BigInt(n - at)) / BigInt(at + 1), 1n);

/** The result of some work, and the steps that it took. */
async function metered(work) {
  let steps = 0;
  const counting = (spend) =>
    function (more) {
      steps += more;
      spend.call(this, more);
    };
  const result = await withMethod(Meter.prototype, "spend", counting, work);
  return { result, steps };
}

function randomGraph(vertices, edges) {
  const { random } = randomSource(7);
  const end = () => Math.floor(vertices * random() ** 1.5);
  return range(edges)
    .map(() => [end(), end()])
    .filter(([a, b]) => a !== b);
}

test("any order that breaks the symmetries costs what the match does, also on edges that are given both ways", async () => {
  const edges = randomGraph(300, 2000);
  const { result: expected, steps } = await metered(() => graphOf(edges).count(ruleOf(SQUARE), copies));
  const bothWays = graphOf([...edges, ...edges.map((edge) => edge.toReversed())], false);
  for (const [order, times] of [
    ["a < b, a < c, a < d, b < d", 1n],
    ["c > a, c > b, c > d, d > b", 1n],
    ["a < c, b < d, a < b", 1n],
    ["a < c, b != d", 4n],
    ["a != c, b != d", 8n],
  ]) {
    const found = await metered(() => bothWays.count(ruleOf(SQUARE, `, ${order}`)));
    assert.is(found.result.count, times * expected.count, order);
    assert.ok(found.steps < 1.5 * steps, `${order}: ${found.steps} steps, against ${steps}`);
  }
});

test("huge groups of symmetries are never listed, and counts beyond 2^53 are exact", async () => {
  const star = (leaves) => range(leaves).map((leaf) => ["hub", `v${leaf}`]);
  const hubs = graphOf(range(100).flatMap((hub) => range(40).map((leaf) => [hub, 1000 + 40 * hub + leaf])));
  assert.is((await hubs.count(ruleOf(star(20)), copies)).count, 100n * choose(40, 20));
  const pairs = (size) => range(size).flatMap((b) => range(b).map((a) => [`v${a}`, `v${b}`]));
  assert.is((await graphOf(pairs(14)).count(ruleOf(pairs(11)), copies)).count, choose(14, 11));
});

test("a hub is no cliff, for counts, groups or listing", async () => {
  // A fan: a path, and a hub beside all its vertices. The hub's value lies among theirs.
  const size = 10_000;
  const fan = graphOf(range(size).flatMap((at) => [[size + 1, 2 * at], ...(at > 0 ? [[2 * at - 2, 2 * at]] : [])]));
  const perVertex = parseQuery("Q(a, count(*)) :- E(a, b), E(b, c), E(c, d), E(d, a).");
  const total = async (query) => [...(await fan.run(query, copies))].reduce((sum, [, count]) => sum + count, 0);
  for (const [work, expected] of [
    [async () => Number((await fan.count(ruleOf(SQUARE), copies)).count), size - 2],
    [async () => [...(await fan.run(ruleOf(SQUARE), copies))].length, size - 2],
    [() => total(perVertex), 4 * (size - 2)],
    [async () => Number((await fan.count(ruleOf("ab bc cd de ea"), copies)).count), size - 3],
  ]) {
    const { result, steps } = await metered(work);
    assert.is(result, expected, String(work));
    assert.ok(steps < size ** 2 / 3, `${work}: ${steps} steps`);
  }
});

const dense = graphOf(randomGraph(200, 8000));
const HEXAGON = "ab bc cd de ef fa";

test("the first answers come without a search for all", async () => {
  const { result, steps } = await metered(async () => [...(await dense.run(ruleOf(HEXAGON), { ...copies, limit: 5 }))]);
  assert.is(result.length, 5);
  assert.ok(steps < 3e6, `${steps} steps`);
});

test("a long search hears an abort, and stops at the memory limit", async () => {
  const query = ruleOf("ab ac ad ae af ag bc bd be bf bg cd ce cf cg de df dg ef eg fg");
  const controller = new AbortController();
  const aborting = (check) =>
    function (...given) {
      setImmediate(() => controller.abort());
      return check.apply(this, given);
    };
  const limitOf = (options) => dense.count(query, { ...copies, ...options }).catch(({ limit }) => limit);
  assert.is(
    await withMethod(Meter.prototype, "check", aborting, () => limitOf({ signal: controller.signal })),
    "aborted",
  );
  assert.is(await limitOf({ memory: 50_000 }), "memory");
});

test("worker threads give the same counts and groups", async () => {
  const graph = graphOf(randomGraph(300, 3000));
  const diamonds = parseQuery("Q(a, count(*)) :- E(a, b), E(a, c), E(a, d), E(b, c), E(b, d).");
  const both = async (threads) => [
    (await graph.count(ruleOf("ab ac ad bc bd cd"), { ...copies, threads })).count,
    [...(await graph.run(diamonds, { ...copies, threads }))].sort(),
  ];
  assert.equal(await withWorkers(() => both(2)), await both(1));
});

test("the report says how the count was made", async () => {
  for (const [edges, way] of [
    ["ab bc ca", "search"],
    ["ab bc cd de ea", "inversion"],
  ]) {
    const { actual, predicted } = await (await dense.count(ruleOf(edges), copies)).report({ timeout: 0.1 });
    assert.equal([actual.counted, predicted.bound.width], [way, "agm"]);
  }
});

withShared(test)("published counts of copies and of labelled patterns", async () => {
  const read = (path) => JSON.parse(readFileSync(shared(`data/${path}`), "utf8"));
  const graph = graphOf(await readTable(shared("data/graphs/as20000102.txt")));
  for (const { edges, copies: expected } of read("graphs/patterns.json").filter((_, at) => at % 4 === 1)) {
    assert.is(String((await graph.count(ruleOf(edges), copies)).count), expected["as20000102.txt"], edges);
  }
  const yeast = graphOf(await readTable(shared("data/yeast/E.csv"))).add(
    "L",
    await readTable(shared("data/yeast/L.csv")),
  );
  for (const { name, query, count } of read("yeast/queries.json").filter((_, at) => at % 20 === 19)) {
    assert.is(String((await yeast.count(parseQuery(query), { match: "injective" })).count), count, name);
  }
});

test.run();
