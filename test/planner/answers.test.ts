import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readTable } from "#tables";
import { databaseOf } from "../support/databases.js";
import { range } from "../support/random-cases.js";
import { shared, withShared } from "../support/shared.js";

const ALGORITHMS = ["jaguar", "paper", "single"];
const pairs = (digits) => digits.map((pair) => [Math.floor(pair / 10), pair % 10]);

/** Every algorithm must list and count these answers, each written as its digits. */
async function assertAnswers(rule, tables, expected) {
  const [query, database] = [parseQuery(rule), databaseOf(tables)];
  for (const algorithm of ALGORITHMS) {
    const result = await database.run(query, { algorithm });
    assert.equal([...result].map((row) => row.join("")).sort(), expected, `${algorithm}: ${rule}`);
    assert.is((await database.count(query, { algorithm })).count, BigInt(expected.length), `${algorithm}: ${rule}`);
    assert.is((await result.report()).actual.answers, String(expected.length));
  }
}

test("self-joins and repeated variables", async () => {
  await assertAnswers("Q(a, b) :- E(a, b), E(b, a), E(a, b).", { E: pairs([12, 21, 23]) }, ["12", "21"]);
  const triangles = ["111", "112", "121", "211"];
  await assertAnswers("Q(a, b, c) :- E(a, b), E(b, c), E(c, a).", { E: pairs([11, 12, 21]) }, triangles);
  await assertAnswers("Q(x) :- E(x, x).", { E: pairs([55, 56, 76]) }, ["5"]);
  await assertAnswers("Q(x, x) :- E(x, 6).", { E: pairs([55, 56, 76]) }, ["55", "77"]);
});

test("N = 1, empty relations and disconnected queries", async () => {
  await assertAnswers("Q(x, y) :- R(x, y).", { R: pairs([12]) }, ["12"]);
  await assertAnswers("Q() :- R(x, y).", { R: pairs([12]) }, [""]);
  await assertAnswers("Q(x) :- R(x, y), S(y, z), R(z, x).", { R: pairs([11]), S: [] }, []);
  await assertAnswers("Q() :- R(x).", { R: [] }, []);
  await assertAnswers("Q(a, c) :- R(a, b), S(c).", { R: pairs([12, 13, 22]), S: [7, 8] }, ["17", "18", "27", "28"]);
  await assertAnswers("Q(a) :- R(a), S(c, c).", { R: [1], S: pairs([12]) }, []);
});

test("counts beyond 2^53 are exact", async () => {
  const arms = range(9).map((arm) => `x${arm}`);
  const star = parseQuery(`Q(h, ${arms}) :- ${arms.map((arm) => `E(h, ${arm})`)}.`);
  assert.is((await databaseOf({ E: range(101).map((leaf) => [0, leaf]) }).count(star)).count, 101n ** 9n);

  // In a complete graph every tuple is an answer.
  const complete = databaseOf({ E: range(31 * 31).map((edge) => [Math.floor(edge / 31), edge % 31]) });
  const corners = range(12).map((corner) => `x${corner}`);
  const cycle = parseQuery(`Q(${corners}) :- ${corners.map((corner, at) => `E(${corner}, ${corners.at(at - 1)})`)}.`);
  assert.is((await complete.count(cycle)).count, 31n ** 12n);
});

test("a count too large for a double is exact", async () => {
  const variables = range(120).map((at) => `x${at}`);
  const product = parseQuery(`Q(${variables}) :- ${variables.map((variable) => `R(${variable})`)}.`);
  assert.is((await databaseOf({ R: range(1001) }).count(product)).count, 1001n ** 120n);
});

test("a projection with 20 million distinct pairs is counted and listed", async () => {
  const spokes = (count) => range(count).flatMap((end) => [0, 1].map((hub) => [end, hub]));
  const database = databaseOf({ R: spokes(5000), S: spokes(4000) });
  const query = parseQuery("Q(a, c) :- R(a, b), S(c, b).");
  assert.is((await database.count(query)).count, 20_000_000n);
  const seen = new Uint8Array(20_000_000);
  for await (const batch of (await database.run(query)).batches()) for (const [a, c] of batch) seen[a * 4000 + c]++;
  assert.ok(!seen.includes(0) && !seen.includes(2));
});

withShared(test)("all 60 counts on real graphs are right", async () => {
  const { queries, counts } = JSON.parse(readFileSync(shared("data/graphs/counts.json"), "utf8"));
  for (const [graph, expected] of Object.entries(counts)) {
    const { columns } = await readTable(shared(`data/graphs/${graph}`));
    const database = new Database().add("E", { source: columns[0], target: columns[1] });
    for (const [name, rule] of Object.entries(queries)) {
      assert.is((await database.count(parseQuery(rule))).count, BigInt(expected[name]), `${name} on ${graph}`);
    }
  }
});

test.run();
