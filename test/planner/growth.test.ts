// Each mechanism for many-to-many joins, in counted work at one size and at ten times that size.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { range } from "../support/random-cases.js";

const SIZES = [2000, 20_000];
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** `id` and `rank` are two orders of the rows. `kind` has ten values, so a self-join on it has n²/10 answers. */
function tableOf(n) {
  const ids = range(n);
  return {
    id: ids,
    rank: ids.map((id) => (id * 7919) % n),
    kind: ids.map((id) => id % 10),
    name: ids.map((id) => (id % 2 ? `N${id >> 1}` : `n${id >> 1}`)),
    maybe: ids.map((id) => (id < 3 ? null : id)),
  };
}

async function costsOf(sql, expected, options = {}) {
  const costs = [];
  for (const n of SIZES) {
    const table = tableOf(n);
    const database = new Database().add("t", table);
    const result = await database.run(await readQuery(sql, { columnsOf: () => Object.keys(table) }), options);
    assert.equal([...result], expected(n, table), `${n} rows`);
    costs.push((await result.report({ timeout: 0 })).actual);
  }
  return costs;
}

/** The pairs of rows that one order puts one way round and the other the other, by a Fenwick tree. */
function inversionsOf(ranks) {
  const tree = new Int32Array(ranks.length + 1);
  let inversions = 0;
  for (const [seen, rank] of ranks.entries()) {
    inversions += seen;
    for (let at = rank; at > 0; at -= at & -at) inversions -= tree[at];
    for (let at = rank + 1; at < tree.length; at += at & -at) tree[at]++;
  }
  return inversions;
}

const PAIRS = "FROM t a JOIN t b ON";
const CHAINS = `${PAIRS} a.kind = b.kind JOIN t c ON b.kind = c.kind`;

const NEARLY_LINEAR = {
  "a computed key": [`SELECT count(*) ${PAIRS} b.id = a.id + 1`, (n) => [[n - 1]]],
  "keys that both sides compute": [`SELECT count(*) ${PAIRS} lower(a.name) = lower(b.name)`, (n) => [[2 * n]]],
  "a cast as a key": [`SELECT count(*) ${PAIRS} 'n' || CAST(a.id AS text) = b.name`, (n) => [[n / 2]]],
  "a row of keys": [`SELECT count(*) ${PAIRS} (a.id + 10, a.kind) = (b.id, b.kind)`, (n) => [[n - 10]]],
  "a key that matches null": [`SELECT count(*) ${PAIRS} a.maybe IS NOT DISTINCT FROM b.maybe`, (n) => [[n + 6]]],
  "an OR of equalities": [`SELECT count(*) ${PAIRS} a.id = b.id OR a.kind = b.kind`, (n) => [[n ** 2 / 10]]],
  "a comparison": [`SELECT count(*) ${PAIRS} a.kind = b.kind AND a.rank < b.rank`, (n) => [[(n * (n / 10 - 1)) / 2]]],
  "two inequalities": [
    `SELECT count(*) ${PAIRS} a.id < b.id AND a.rank > b.rank`,
    (_, { rank }) => [[inversionsOf(rank)]],
  ],
  "a band that a chain implies": [
    `SELECT count(*) ${CHAINS} WHERE a.id < b.id AND b.id < c.id AND c.id - a.id <= 20`,
    (n) => [[n - 20]],
  ],
  "ORDER BY a sum, with LIMIT": [
    `SELECT a.id + b.id + c.id ${CHAINS} ORDER BY 1 DESC LIMIT 2`,
    (n) => [[3 * n - 3], [3 * n - 6]],
  ],
  "MAX of a sum": [`SELECT max(a.id + b.id - c.id) ${CHAINS}`, (n) => [[2 * n - 11]]],
  "two COUNT(DISTINCT)": [
    `SELECT a.kind, count(DISTINCT a.id), count(DISTINCT b.name), sum(b.id) ${PAIRS} a.kind = b.kind GROUP BY 1 ORDER BY 1 LIMIT 1`,
    (n, { id }) => [[0, n / 10, n / 10, (n / 10) * sum(id.filter((each) => each % 10 === 0))]],
  ],
  "a negation with a computed key": [
    "SELECT a.id FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.id = a.id + 1)",
    (n) => [[n - 1]],
  ],
  "a negated join, for the keys that are asked about": [
    `SELECT count(*) FROM t x WHERE NOT EXISTS (SELECT 1 ${PAIRS} a.kind = b.kind WHERE a.id = x.id AND b.id = x.rank)`,
    (_, { rank }) => [[rank.filter((other, id) => other % 10 !== id % 10).length]],
  ],
};

for (const [mechanism, [sql, expected]] of Object.entries(NEARLY_LINEAR)) {
  test(`ten times the rows take at most fifteen times the work: ${mechanism}`, async () => {
    const [small, large] = await costsOf(sql, expected);
    assert.ok(large.work <= 15 * small.work && large.work < 300 * SIZES[1], `${small.work}, then ${large.work}`);
  });
}

test("groups are filtered as they are finished, so ten times as many need no more memory than their table", async () => {
  const sql = `SELECT a.id, b.id ${PAIRS} a.id - a.id % 100 = b.id - b.id % 100 GROUP BY 1, 2 HAVING count(*) > 1 OR a.id + b.id = 0`;
  const [small, large] = await costsOf(sql, () => [[0, 0]], { memory: 2 ** 23 });
  // The 2,000,000 groups would take 32 MB.
  assert.ok(large.work <= 15 * small.work && large.largestRelation >= 2e6, JSON.stringify([small, large]));
});

test.run();
