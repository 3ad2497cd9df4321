// What the matches mean for heads, aggregates and SQL, on graphs whose counts follow from their definition.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { connect } from "#stores";
import { duckdb, tableSql } from "../stores/engines.js";
import { range } from "../support/random-cases.js";
import { assignmentsOf, randomPattern, ruleOf, symmetriesOf } from "./cases.js";

const completeGraph = (size) => range(size).flatMap((b) => range(b).map((a) => [a, b]));
const graphOf = (edges, undirected = true) => new Database().add("E", edges, { undirected, columns: ["src", "dst"] });
const K5 = graphOf(completeGraph(5));
const TRIANGLE = "E(a, b), E(b, c), E(c, a)";

async function rows(engine, text, match = "copies") {
  const query = await readQuery(text, { columnsOf: (table) => engine.columnsOf(table) });
  const found = [];
  for await (const row of await engine.run(query, { match })) found.push(row.join(" "));
  return found.sort();
}
const refusal = (text) => rows(K5, text).then(String, ({ name, message }) => `${name}: ${message}`);

test("an atom may be reversed only in an undirected table", async () => {
  const bothWays = completeGraph(5).flatMap((edge) => [edge, edge.toReversed()]);
  assert.equal(await rows(K5, `Q(count(*)) :- ${TRIANGLE}.`), ["10"]);
  assert.equal(await rows(graphOf(bothWays, false), `Q(count(*)) :- ${TRIANGLE}.`), ["20"]);
});

test("variables that are compared as equal are one, and a constant is no variable", async () => {
  assert.equal(await rows(K5, "Q(count(*)) :- E(a, b), E(x, c), E(c, y), x = b, a = y."), ["10"]);
  assert.equal(await rows(K5, "Q(count(*)) :- E(a, 0), E(a, b).", "injective"), ["16"]);
});

test("under the match copies, a <= b is a < b, and what follows from < counts as written", async () => {
  assert.equal(await rows(K5, `Q(count(*)) :- ${TRIANGLE}, a <= b, b < c.`), ["10"]);
  const legs = "E(a, b), E(b, c), E(a, d), E(d, e), a < b, b < c, a < d, d < e";
  assert.equal(await rows(K5, `Q(count(*)) :- ${legs}, a < e.`), ["3"]);
});

test("aggregates that no symmetry changes are computed over the copies", async () => {
  const triangles = "FROM E x, E y, E z WHERE x.dst = y.src AND y.dst = z.src AND z.dst = x.src";
  // Each vertex is in six triangles.
  assert.equal(await rows(K5, `SELECT count(*), sum(x.src + y.src + z.src) ${triangles}`), ["10 60"]);
  assert.equal(await rows(K5, `Q(count(*), sum(d)) :- ${TRIANGLE}, E(a, d).`), ["60 120"]);
});

test("heads and aggregates that depend on a copy's answer are refused, with the reason", async () => {
  assert.match(await refusal(`Q(a) :- ${TRIANGLE}.`), /InputError.*takes a, which the answers show, to [bc]/);
  assert.match(await refusal(`Q(a, sum(b)) :- ${TRIANGLE}.`), /InputError.*sum\(b\) depends on which/);
  assert.match(await refusal("SELECT x.dst FROM E x, E y WHERE x.src = y.src"), /InputError.*no clear meaning/);
  assert.equal(await rows(K5, `Q() :- ${TRIANGLE}.`), [""]);
});

test("in SQL, the loose end of an edge is a variable too", async () => {
  const wedges = "SELECT count(*) FROM E x, E y WHERE x.dst = y.src";
  assert.equal(await rows(K5, wedges, "injective"), ["60"]);
  assert.equal(await rows(K5, wedges), ["30"]);
  assert.equal(await rows(graphOf(completeGraph(5), false), wedges.replace("x.dst", "x.src")), ["10"]);
});

test("SQL's filters, predicates and subqueries keep or spoil symmetries as they should", async () => {
  const wedges = (condition) =>
    rows(K5, `SELECT count(*) FROM E x, E y WHERE x.src = y.src AND x.dst != y.dst AND ${condition}`);
  assert.equal(await wedges("x.dst IN (1, 2) AND y.dst IN (2, 1)"), ["3"]);
  assert.equal(await wedges("x.dst = 1"), ["12"]);
  assert.equal(await wedges("(x.dst = 1 OR y.dst = 1)"), ["12"]);
  assert.equal(await wedges("x.dst - y.dst = 1"), ["12"]);
  const meetsFour = (end) => `EXISTS (SELECT 1 FROM E z WHERE z.src = ${end} AND z.dst = 4)`;
  assert.equal(await wedges(`NOT ${meetsFour("x.dst")}`), ["12"]);
  assert.equal(await wedges(`${meetsFour("x.dst")} AND ${meetsFour("y.dst")}`), ["18"]);
});

test("SQL counts a copy once for each choice of repeated rows", async () => {
  const doubled = graphOf([...completeGraph(4), [0, 1]]);
  const square = "FROM E p, E q, E r, E s WHERE p.dst = q.src AND q.dst = r.src AND r.dst = s.src AND s.dst = p.src";
  // Two of the three squares have the doubled edge.
  assert.equal(await rows(doubled, `SELECT count(*) ${square}`), ["5"]);
  assert.is((await rows(doubled, `SELECT p.src, q.src, r.src, s.src ${square}`)).length, 5);
});

test("null differs from nothing", async () => {
  const edges = [...completeGraph(3), [0, null], [1, null]];
  assert.equal(await rows(graphOf(edges), "Q(count(*)) :- E(a, b), E(a, c)."), ["3"]);
  assert.equal(await rows(graphOf(edges), "Q(count(*)) :- E(a, b), E(a, c), E(a, d), b != c.", "any"), ["16"]);
});

test("a pattern of too many variables is refused at once", async () => {
  const star = range(130).map((leaf) => `E(hub, v${leaf})`);
  assert.match(await refusal(`Q(count(*)) :- ${star}.`), /LimitError.*131 variables.*at most 128/);
});

duckdb.only(test)("a database gives the same counts and rows, by inversion where that applies", async () => {
  const steps = new Set();
  for (const seed of [200_003, 200_004, 200_008, 200_012]) {
    const pattern = randomPattern(seed);
    const { size, body, tables, undirected } = pattern;
    const sql = Object.entries(tables).map(([name, pairs]) => tableSql(name, "a INTEGER, b INTEGER", pairs));
    const engine = await connect(await duckdb.create(sql.join("")), { undirected: undirected ? ["E", "F"] : [] });
    const copies = assignmentsOf(pattern, body, true).length / symmetriesOf(pattern, body).length;
    const rule = ruleOf(body, range(size));
    const { count, trace } = await engine.count(parseQuery(rule), { match: "copies" });
    steps.add(trace.step.kind);
    assert.equal([Number(count), (await rows(engine, rule)).length], [copies, copies], rule);
    await engine.close();
  }
  assert.ok(steps.has("sum"));
});

test.run();
