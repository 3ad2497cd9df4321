// What docs/algorithm.md assumes of the default algorithm, asserted at each of its calls.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { isSubset, membersOf, parseQuery } from "#hypergraph";
import { Budgets } from "../../packages/planner/src/jaguar/budgets.js";
import { Jaguar } from "../../packages/planner/src/jaguar/jaguar.js";
import { databaseOf } from "../support/databases.js";
import { linesOf, randomCase, range } from "../support/random-cases.js";

const SHRINKING = 1.5;
const sizeAround = (instance, set) =>
  set === 0n
    ? 1
    : Math.min(...[...instance.values()].filter(({ variables }) => isSubset(set, variables)).map(({ size }) => size));
const subsetsOf = (set) =>
  range(Number(set) + 1)
    .map(BigInt)
    .filter((each) => isSubset(each, set));

function degreesIn(relation, key) {
  const degrees = new Map();
  const columns = relation.columnsOf(membersOf(key));
  for (const row of range(relation.size)) {
    const values = String(columns.map((column) => column[row]));
    degrees.set(values, (degrees.get(values) ?? 0) + 1);
  }
  return [...degrees.values()];
}

function assertInvariants({ search, budgets }, instance, leastCost) {
  const atoms = search.context.problem.atoms.map(({ relation }) => relation);
  const g = (set) => sizeAround(instance, set);
  for (const [set, { size }] of instance) {
    if (set !== 0n) assert.is(g(set), size, "no relation is larger than one around it");
    for (const other of instance.keys()) assert.ok((set & other) === 0n || instance.has(set & other), "intersections");
  }
  for (const atom of atoms) {
    for (const key of subsetsOf(atom.variables)) {
      const degrees = degreesIn(atom, key);
      assert.ok(g(atom.variables) <= SHRINKING * g(key) * Math.max(...degrees), "largest degree");
      assert.ok(g(atom.variables) <= SHRINKING * Math.sqrt(g(key)) * Math.hypot(...degrees) + 1e-9, "2-norm");
    }
  }
  // Submodularity of h = min(g, c), for the pairs that the run may mend.
  const h = (set) => Math.min(g(set), leastCost);
  const sets = subsetsOf(atoms.reduce((all, { variables }) => all | variables, 0n));
  const [values, tolerance] = [new Map(sets.map((set) => [set, h(set)])), budgets.violation * (1 + 1e-9)];
  for (const X of sets) {
    for (const Y of sets.filter((Y) => Y < X && (!search.needsDisjointSplits || search.isInsideAtom(X & Y)))) {
      assert.ok(
        values.get(X | Y) * values.get(X & Y) <= tolerance * values.get(X) * values.get(Y),
        `submodular on ${X}, ${Y}`,
      );
    }
  }
}

/** Runs with no leaf allowed before a cover, so that small data goes through many calls. Gives their number. */
async function watched(work) {
  const [{ calibrate }, { firstTry, leaf }] = [Jaguar.prototype, Budgets.prototype];
  let calls = 0;
  Object.assign(Budgets.prototype, { firstTry: () => 0, leaf: () => 0 });
  Jaguar.prototype.calibrate = async function (instance) {
    await calibrate.call(this, instance);
    if ([...instance.values()].some(({ size }) => size === 0)) return;
    assertInvariants(this, instance, this.violationsOf(instance)[0]?.cost ?? Number.POSITIVE_INFINITY);
    calls++;
  };
  try {
    await work();
    return calls;
  } finally {
    Object.assign(Jaguar.prototype, { calibrate });
    Object.assign(Budgets.prototype, { firstTry, leaf });
  }
}

test("after each calibration, g is monotone, meets the degrees and norms, and is submodular below c", async () => {
  const calls = await watched(async () => {
    for (const seed of range(90)) {
      const { text, tables, expected } = randomCase(seed, { mostRows: 60 });
      const [query, database] = [parseQuery(text), databaseOf(tables)];
      assert.equal(await linesOf(await database.run(query)), expected, text);
      assert.is((await database.count(query)).count, BigInt(expected.length), text);
    }
  });
  assert.ok(calls > 200, `${calls} calls`);
});

test("a relation that shrinks through one key is projected down onto its other", async () => {
  // T shrinks R to one row through a. That must reach S through b, where each value has one row.
  const diagonal = range(1000).map((at) => [at, at]);
  // The triangle is there to make the query cyclic.
  const database = databaseOf({
    R: diagonal,
    S: diagonal,
    T: [[0]],
    E: range(9).map((at) => [at % 3, Math.floor(at / 3)]),
  });
  const query = parseQuery("Q(a, b, c, x, y, z) :- T(a), R(a, b), S(b, c), E(x, y), E(y, z), E(z, x). a -> b.");
  assert.ok((await watched(() => database.count(query))) > 0);
});

test("the slack stays 2 in a small tree, and passes any constant as the tree grows", () => {
  const slackAt = (nodes) => new Budgets(1e6, { nodes }).slack;
  assert.equal([1, 64, 1024, 2 ** 22].map(slackAt), [2, 2, 4, 32]);
});

test.run();
