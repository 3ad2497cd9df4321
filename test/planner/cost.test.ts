// The theorem's promises, in counted work.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { BLOCK_ROWS } from "#values";
import { Meter } from "../../packages/planner/src/contract/meter.js";
import { databaseOf, FOUR_CYCLE, hardCycle, paperDatabase } from "../support/databases.js";
import { callsOf, randomSource, range } from "../support/random-cases.js";
import { withShared } from "../support/shared.js";

// The budget of the first try, for a query whose splits are likely to pay.
const ALLOWANCE = 32;

async function listed({ query, database }, options) {
  const result = await database.run(query, options);
  assert.is([...result].length, 7);
  const report = await result.report();
  const { largestRelation } = report.actual;
  assert.ok(largestRelation <= ALLOWANCE * report.predicted.bound.tuples, JSON.stringify(report.predicted));
  return { ...report.actual, N: report.N };
}

async function growth(kind, atoms, options, rows = 10_000) {
  const small = await listed(await hardCycle(kind, atoms, rows), options);
  const large = await listed(await hardCycle(kind, atoms, 10 * rows), options);
  return { ...large, factor: large.work / small.work };
}

for (const atoms of [4, 5, 6]) {
  withShared(test)(`work is linear on stars with ${atoms} atoms, and no relation exceeds N`, async () => {
    const { factor, largestRelation, N, leaves } = await growth("stars", atoms);
    assert.ok(factor <= 13 && largestRelation <= N && leaves > 1, `${factor}, ${largestRelation}, ${leaves}`);
  });
}

withShared(test)("work grows as N^(3/2) on a dense 4-cycle", async () => {
  const { factor } = await growth("dense", 4);
  assert.ok(factor <= 41, String(factor));
});

withShared(test)("one decomposition is quadratic on stars", async () => {
  const { factor } = await growth("stars", 4, { algorithm: "single" }, 2000);
  assert.ok(factor > 80 && factor < 120, String(factor));
});

for (const atoms of [4, 5]) {
  withShared(test)(`work is at most 200 N on a skewed ${atoms}-cycle`, async () => {
    const { work, N } = await listed(await hardCycle("skewed", atoms, 100_000));
    assert.ok(work <= 200 * N, String(work / N));
  });
}

test("on the paper's database, ten answers and the count each take linear work", async () => {
  const perTuple = async (rows) => {
    const database = paperDatabase(rows);
    const some = await database.run(FOUR_CYCLE, { limit: 10 });
    assert.is(new Set([...some].map(String)).size, 10);
    const counted = await database.count(FOUR_CYCLE);
    // Either x and z are 1, or y and w are.
    assert.is(counted.count, 2n * BigInt(rows / 2) ** 2n - 1n);
    const reports = [await some.report({ timeout: 0 }), await counted.report({ timeout: 0 })];
    return reports.map(({ actual, N }) => actual.work / N);
  };
  const [small, large] = [await perTuple(20_000), await perTuple(200_000)];
  // Larger ids take one more pass to sort.
  for (const at of [0, 1]) assert.ok(large[at] <= 1.3 * small[at] && large[at] < 30, `${small} then ${large}`);
});

/** The most steps that the listing takes between two of its first batches of answers. */
async function largestGap(rows, answers) {
  const result = await paperDatabase(rows).run(FOUR_CYCLE);
  assert.ok(callsOf(result.trace).filter(({ step }) => step.kind === "finish").length > 1);
  const { spend } = Meter.prototype;
  let [steps, largest, read] = [0, 0, 0];
  Meter.prototype.spend = (tuples) => {
    steps += tuples;
  };
  try {
    for await (const { length } of result.batches()) {
      [steps, largest, read] = [0, Math.max(largest, steps), read + length];
      if (read >= answers) break;
    }
  } finally {
    Meter.prototype.spend = spend;
  }
  assert.ok(read >= answers);
  return largest;
}

test("the largest gap between answers does not grow with N", async () => {
  // Every answer of the smaller databases, and as many of the largest.
  const gaps = [await largestGap(400, 79_999), await largestGap(1400, 979_999), await largestGap(200_000, 979_999)];
  assert.ok(
    gaps.every((gap) => gap > 0 && gap <= 20 * BLOCK_ROWS),
    String(gaps),
  );
});

test("a cycle of foreign keys is one bag, of no more tuples than its largest table", async () => {
  const database = databaseOf({
    Item: range(40_000).map((item) => [item, item % 10_000, item % 101]),
    Order: range(10_000).map((order) => [order, order % 1000]),
    Buyer: range(1000).map((buyer) => [buyer, buyer % 5]),
    Seller: range(101).map((seller) => [seller, seller % 5]),
  });
  const query = parseQuery("Q(i, o, s, b, n) :- Item(i, o, s), Order(o, b), Buyer(b, n), Seller(s, n).");
  const { count, trace, report } = await database.count(query);
  assert.is(Number(count), range(40_000).filter((item) => item % 5 === (item % 101) % 5).length);
  assert.is(trace.step.bags.length, 1);
  const { actual, N } = await report({ timeout: 0 });
  assert.ok(actual.work < 7 * N && actual.largestRelation === 40_000, JSON.stringify(actual));
});

test("a small table spares a large one from being indexed", async () => {
  const database = databaseOf({ S: [[1, 2]], E: range(90_000).map((edge) => [edge % 300, Math.floor(edge / 300)]) });
  const { count, report } = await database.count(parseQuery("Q(a, b, c) :- S(a, b), E(b, c), E(c, a)."));
  const { actual, N } = await report({ timeout: 0 });
  assert.equal([count, N, actual.largestRelation], [300n, 180_001, 300]);
  assert.ok(actual.work < 1.1 * N, String(actual.work / N));
});

test("a product of two large relations gives its first answers without being built", async () => {
  const result = await databaseOf({ R: range(100_000), S: range(100_000) }).run(parseQuery("Q(a, b) :- R(a), S(b)."), {
    limit: 10,
  });
  assert.is([...result].length, 10);
  const { actual, N } = await result.report({ timeout: 0 });
  assert.ok(actual.work < 10 * N, String(actual.work / N));
});

const workPerTuple = async ({ report }) => {
  const { actual, N } = await report({ timeout: 0 });
  return actual.work / N;
};

test("ten triples of a star's leaves are found without storing all", async () => {
  const star = databaseOf({ E: range(3000).flatMap((leaf) => [0, 1].map((hub) => [hub, leaf + 2000 * hub])) });
  const result = await star.run(parseQuery("Q(a, b, c) :- E(k, a), E(k, b), E(k, c)."), { limit: 10 });
  assert.is(new Set([...result].map(String)).size, 10);
  assert.ok((await workPerTuple(result)) < 10);
});

test("bands and overlaps are counted in logarithmic work a tuple, however many pairs they have", async () => {
  const rows = 5000;
  const intervals = (length) => range(rows).map((at) => [(at * 7919) % rows, ((at * 7919) % rows) + length]);
  // The pairs of starts that are under this far apart.
  const near = (distance) => rows + (distance - 1) * (2 * rows - distance);
  for (const length of [3, 2000]) {
    const database = databaseOf({ I: intervals(length) });
    const counts = { "a < d, c < b": near(length), "a < c, c < b": (near(length) - rows) / 2 };
    for (const [band, count] of Object.entries(counts)) {
      const result = await database.count(parseQuery(`Q(a, b, c, d) :- I(a, b), I(c, d), ${band}.`));
      assert.is(result.count, BigInt(count));
      assert.ok((await workPerTuple(result)) < 60, band);
    }
  }
});

test("the cycles at each vertex take at most three times the work of their count", async () => {
  const { random } = randomSource(0);
  const vertex = () => Math.floor(400 * random() ** 2);
  const database = databaseOf({ E: range(3000).map(() => [vertex(), vertex()]) });
  for (const names of [[..."abcd"], [..."abcde"]]) {
    const body = names.map((name, at) => `E(${names.at(at - 1)}, ${name})`);
    const plain = await database.count(parseQuery(`Q(${names}) :- ${body}.`));
    const grouped = await database.run(parseQuery(`Q(c, count(*)) :- ${body}.`));
    assert.is(
      [...grouped].reduce((sum, [, count]) => sum + count, 0),
      Number(plain.count),
    );
    assert.ok((await workPerTuple(grouped)) <= 3 * (await workPerTuple(plain)));
  }
});

test.run();
