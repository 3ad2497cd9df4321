// Answers that were once wrong where two features met. The generator finds their kinds, and these pin their values.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Database } from "#memory";
import { readQuery } from "#sql";
import { duckdb, onEachEngine, postgres, rowsOf, using } from "../stores/engines.js";
import { range } from "../support/random-cases.js";
import { answersOf, databaseOf } from "../support/tables.js";

const SHOP = {
  sold: [
    "item INTEGER, times INTEGER, paid INTEGER",
    [
      [1, 2, 1],
      [2, 7, 0],
      [3, 1, 1],
    ],
  ],
  boxed: [
    "item INTEGER, cost INTEGER, pieces INTEGER",
    [
      [1, 12, 3],
      [2, 5, 0],
      [3, 10, 5],
      [3, 4, 2],
    ],
  ],
};

test("a count of distinct values beside != counts the values", async () => {
  const database = new Database().add("K", [
    [1, 2],
    [2, 3],
    [2, 4],
    [2, 5],
    [2, 1],
  ]);
  assert.equal(await answersOf(database, "Q(a, count(distinct c)) :- K(a, b), K(b, c), a != c."), [[1, 3]]);
});

test("under a match, <= keeps its !=", async () => {
  const database = new Database().add("E", [
    [0, 5],
    [0, 6],
  ]);
  for (const match of ["injective", "copies"]) {
    assert.equal([...(await database.run(parseQuery("Q(b, c) :- E(a, b), E(a, c), b <= c."), { match }))], [[5, 6]]);
  }
});

test("differences of large floats are squared before they are summed", async () => {
  const database = databaseOf({
    start: "id,at\n1,1900000000.1000001\n2,1900000500.2000003\n",
    stop: "id,at\n1,1900000003.1000001\n2,1900000504.2000003\n",
  });
  const sql = "SELECT SUM((b.at - a.at) * (b.at - a.at)) FROM start a JOIN stop b USING (id)";
  assert.equal(await answersOf(database, sql), [25]);
});

test("an atom of constants does not trouble a run that has no room", async () => {
  const database = new Database()
    .add(
      "E",
      range(9).map((at) => [at, at + 1]),
    )
    .add("On", [[1]]);
  const query = parseQuery("Q(a, c, d, count(*)) :- E(a, b), E(b, c), E(d, _), On(1).");
  assert.is((await database.count(query, { force: { noRoom: true } })).count, 72n);
});

test("no bound is below the one row of an aggregate over nothing", async () => {
  const database = await databaseOf({ r: "a,b\n1,2\n", s: "b,c\n5,6\n" });
  const { answers } = await database.predict(await readQuery("SELECT MAX(r.a) FROM r, s WHERE r.b = s.b"));
  assert.equal(
    Object.values(answers.bounds).filter((bound) => bound < 1),
    [],
  );
});

onEachEngine(test, [duckdb, postgres])("an operand is computed only where the query computes it", async (kind) => {
  await using(await kind.load(SHOP), async (engine) => {
    const from = "FROM sold s JOIN boxed b USING (item)";
    const guarded = `SELECT SUM(CASE WHEN b.pieces > 0 THEN s.times * (b.cost / b.pieces) ELSE 0 END) ${from}`;
    assert.equal(await rowsOf(engine, guarded), [[12]]);
    assert.equal(await rowsOf(engine, `SELECT SUM(30 / b.pieces) ${from} WHERE s.paid = 1`), [[31]]);
    assert.equal(await rowsOf(engine, `SELECT ROUND(AVG(b.cost), 1) ${from} WHERE s.paid = 1`), [[8.7]]);
  });
});

test.run();
