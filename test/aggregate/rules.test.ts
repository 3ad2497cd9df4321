import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { readTable } from "#tables";
import { databaseOf } from "../support/databases.js";
import { randomCase, randomSource, range } from "../support/random-cases.js";
import { shared, withShared } from "../support/shared.js";
import { refuses } from "../support/tables.js";

const rowsOf = async (database, text, options) => [
  ...(await database.run(await readQuery(text, { columnsOf: (table) => database.columnsOf(table) }), options)),
];
const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();

test("a rule's aggregates range over the distinct assignments that nested loops find, less those of a not atom", async () => {
  let tried = 0;
  for (const seed of range(300)) {
    const { text, tables, expected } = randomCase(seed);
    const { head, atoms } = parseQuery(text);
    const named = new Set(atoms.flatMap(({ terms }) => terms.flatMap(({ name }) => name ?? [])));
    if (head.length < 2 || head.length < named.size) continue;
    const { pick, below } = randomSource(seed);
    const [key, x, y] = [pick(head), pick(head), pick(head)];
    const banned = range(30).map(() => [below(8) || null, below(4)]);
    const answers = expected
      .map((line) => Object.fromEntries(JSON.parse(line).map((value, at) => [head[at], value])))
      .filter((answer) => !banned.some(([one, other]) => one !== null && one === answer[x] && other === answer[y]));
    const wanted = [...new Set(answers.map((answer) => answer[key]))].map((value) => {
      const group = answers.filter((answer) => answer[key] === value);
      const xs = group.map((answer) => answer[x]).filter((each) => each !== null);
      const sum = xs.reduce((total, each) => total + each, 0);
      const ofSome = [sum, Math.min(...xs), Math.max(...xs), sum / xs.length].map((figure) =>
        xs.length > 0 ? figure : null,
      );
      return [value, group.length, new Set(xs).size, ...ofSome];
    });
    const grouped = `Q(${key}, count(*), count(distinct ${x}), sum(${x}), min(${x}), max(${x}), avg(${x})) :- not B(${x}, ${y}),`;
    const rule = text.replace(/^.*?:-/, grouped);
    assert.equal(
      lines(await rowsOf(databaseOf({ ...tables, B: banned }), rule)),
      lines(wanted),
      `seed ${seed}: ${rule}`,
    );
    if (wanted.length > 0) tried++;
  }
  assert.ok(tried > 40, `${tried} cases had answers`);
});

test("sums of integers and decimals stay exact past 2^53, with either sign", async () => {
  const big = 2n ** 70n;
  const database = new Database()
    .add("t", { k: [1, 1, 1, 2], v: [big, 3, -big - 10n, 2 ** 53 - 1], p: [0.1, 0.2, 0.4, 99999999999.99] })
    .add("u", { k: [1, 1, 2, 2, 2], w: [7, -2, 3, 4, 1e6 + 1] });
  const rows = await rowsOf(
    database,
    "SELECT t.k, SUM(v * w), SUM(p), SUM(p * w) FROM t, u WHERE t.k = u.k GROUP BY t.k ORDER BY 1",
  );
  assert.equal(rows, [
    [1, -35, 1.4, 3.5],
    [2, (2n ** 53n - 1n) * 1_000_008n, 299999999999.97, "100000799999989999.92"],
  ]);
});

test("counts by group stay exact past 2^53", async () => {
  const database = new Database().add(
    "E",
    range(1001).map((leaf) => [0, leaf]),
  );
  const star = `Q(k, count(*)) :- ${range(7).map((at) => `E(k, v${at})`)}.`;
  assert.equal(await rowsOf(database, star), [[0, 1001n ** 7n]]);
});

test("a value that cannot be computed is a fault only in an answer, and text has no sum", async () => {
  const database = new Database().add("t", { k: [1, 2], s: ["5", "five"] }).add("u", { k: [1] });
  assert.equal(await rowsOf(database, "SELECT SUM(CAST(s AS INTEGER)) FROM t, u WHERE t.k = u.k"), [[5]]);
  await refuses(rowsOf(database, "SELECT SUM(CAST(s AS INTEGER)) FROM t"), /"five" is not a number/);
  await refuses(rowsOf(database, "Q(sum(s)) :- t(_, s)."), /"five"/);
});

test("a LIMIT keeps only the best rows, so it fits where all would not", async () => {
  const database = new Database().add("t", { k: range(400) });
  const sql = "SELECT a.k, b.k FROM t a, t b ORDER BY a.k * b.k DESC, 1";
  assert.equal(await rowsOf(database, `${sql} LIMIT 2 OFFSET 1`, { memory: 2 ** 21 }), [
    [398, 399],
    [399, 398],
  ]);
  await refuses(rowsOf(database, sql, { memory: 2 ** 21 }), /memory limit/, "RunStopped");
});

withShared(test)("the 4-cycles and 5-cycles at each vertex take at most 3 times the work of their count", async () => {
  for (const file of ["Wiki-Vote.txt", "as-caida20071105.txt"]) {
    const { columns } = await readTable(shared(`data/graphs/${file}`));
    const database = new Database().add("E", { from: columns[0], to: columns[1] });
    for (const length of [4, 5]) {
      const body = range(length).map((at) => `E(v${at}, v${(at + 1) % length})`);
      const plain = await database.count(parseQuery(`Q(${range(length).map((at) => `v${at}`)}) :- ${body}.`));
      const grouped = await database.run(parseQuery(`Q(v2, count(*)) :- ${body}.`));
      assert.is(
        [...grouped].reduce((sum, [, count]) => sum + BigInt(count), 0n),
        plain.count,
      );
      const [plainWork, groupedWork] = await Promise.all(
        [plain, grouped].map(async (run) => (await run.report({ timeout: 0 })).actual.work),
      );
      assert.ok(groupedWork <= 3 * plainWork, `${file}, ${length}: ${groupedWork} against ${plainWork}`);
    }
  }
});

test.run();
