import { test } from "uvu";
import * as assert from "uvu/assert";
import { hypergraphOf, InputError, LimitError, namesOf, parseQuery, tuplesOf, variablesIn } from "#hypergraph";
import { generate } from "#solver";
import { bruteDecompositions } from "../hypergraph/brute-force.js";
import { cycle, forEach, queryOf, shapes } from "./queries.js";

const keyOf = (row, names) => names.map((name) => row[name]).join();
const distinct = (rows, names) => new Set(rows.map((row) => keyOf(row, names))).size;

function groupsOf(rows, names) {
  const groups = new Map();
  for (const row of rows) if (!groups.get(keyOf(row, names))?.push(row)) groups.set(keyOf(row, names), [row]);
  return groups;
}

/** The rows of an atom's table that have its constants, as objects. */
function rowsOf({ relation, terms }, { relations }) {
  const { columns } = relations.find(({ name }) => name === relation);
  const matches = (row) => terms.every((term, at) => term.kind !== "constant" || term.value === columns[at][row]);
  const objectOf = (row) => Object.fromEntries(terms.map(({ name }, at) => [name, columns[at][row]]));
  return [...columns[0].keys()].filter(matches).map(objectOf);
}

function joinOf(query, worst) {
  let [rows, held] = [[{}], []];
  for (const atom of query.atoms) {
    const variables = variablesIn(atom.terms);
    const common = variables.filter((name) => held.includes(name));
    const groups = groupsOf(rowsOf(atom, worst), common);
    rows = rows.flatMap((row) => (groups.get(keyOf(row, common)) ?? []).map((other) => ({ ...row, ...other })));
    held = [...held, ...variables];
  }
  return rows;
}

function assertMeetsStatistics(query, worst, N) {
  const most = (bound = { factor: 1, exponent: "1" }) => tuplesOf(bound, N) + 1e-6;
  for (const atom of query.atoms) {
    const rows = rowsOf(atom, worst);
    assert.ok(rows.length >= 1 && rows.length <= most(atom.size), `the size of ${atom.relation}`);
    for (const { given, variables, bound } of query.degrees) {
      if (![...given, ...variables].every((name) => name in rows[0])) continue;
      for (const group of groupsOf(rows, given).values())
        assert.ok(distinct(group, variables) <= most(bound), "a degree");
    }
  }
}

/** The least, over decompositions, of the most tuples that the answers leave in a bag. */
function forcedTuples(query, worst) {
  const [graph, answers] = [hypergraphOf(query), joinOf(query, worst)];
  const decompositions = bruteDecompositions(graph);
  const sizes = new Map(
    [...new Set(decompositions.flat())].map((bag) => [bag, distinct(answers, namesOf(graph, bag))]),
  );
  return Math.min(...decompositions.map((bags) => Math.max(...bags.map((bag) => sizes.get(bag)))));
}

test("the database meets the statistics, and every decomposition has a bag of N^subw tuples", async () => {
  for (const [text, size, subw, tuples] of [
    [cycle(3), 400, "3/2", 8000],
    [cycle(4), 100, "3/2", 1000],
    [cycle(5), 64, "5/3", 1024],
    [`${cycle(3)} deg(v1 | v0) <= N^(1/4).`, 256, "5/4", 1024],
    ["Q(a, c) :- R(a, b), S(b, c). size(S) <= N^(1/2).", 100, "3/2", 1000],
    ['Q(a, b, c) :- R(a, b, "x"), S(b, c), T(c, a), a < b, c < b.', 100, "3/2", 1000],
  ]) {
    const query = parseQuery(text);
    const worst = await generate(query, { size });
    assertMeetsStatistics(query, worst, size);
    assert.equal([worst.subw.exact, worst.forced, forcedTuples(query, worst)], [subw, worst.subw.upper, tuples], text);
    if (query.comparisons.length > 0) assert.ok(joinOf(query, worst).every(({ a, b, c }) => a < b && c < b));
  }
});

test("a relation that is used three times stays within its size", async () => {
  const query = parseQuery("Q() :- E(a, b), E(b, c), E(c, a).");
  const worst = await generate(query, { size: 300 });
  assertMeetsStatistics(query, worst, 300);
  assert.ok(forcedTuples(query, worst) >= 1000);
});

test("random queries get databases that meet their statistics and come near the width", async () => {
  const N = 64;
  await forEach(shapes(3, 5, "rational"), 1, 20, async (shape) => {
    const query = queryOf({ ...shape, compared: [], lines: shape.lines.filter((line) => !/inf|3\/2/.test(line)) });
    const worst = await generate(query, { size: N });
    assertMeetsStatistics(query, worst, N);
    const tuples = forcedTuples(query, worst);
    // Each digit loses up to half of its range to rounding.
    assert.ok(tuples <= N ** worst.subw.upper + 1e-6 && tuples >= N ** worst.forced / 6, `${tuples}`);
  });
});

test("a width that no product of ranges reaches is reported as higher than what is forced", async () => {
  const query = parseQuery("Q() :- R(x), S(y), T(z), U(x, y, z). size(U) <= inf. x, y -> z. y, z -> x. z, x -> y.");
  const worst = await generate(query, { size: 100 });
  assertMeetsStatistics(query, worst, 100);
  assert.equal([worst.forced, worst.subw.exact, forcedTuples(query, worst)], [1.5, "2", 1000]);
});

test("what cannot be generated is refused, with the cause", async () => {
  for (const [text, size, Kind, cause] of [
    [cycle(3), 1, InputError, "from 2 up"],
    [cycle(3), 1e9, LimitError, "cells"],
    ["Q() :- R(a, b). size(R) <= inf.", 9, InputError, "infinite"],
    ["Q() :- R(a, b), a < b, b < a.", 9, InputError, "circle"],
    ["Q() :- R(a, b), a < 5.", 9, InputError, "this comparison"],
    ["Q() :- E(a, b), E(b, c). a -> b.", 9, InputError, "used twice"],
  ]) {
    const error = await generate(parseQuery(text), { size }).catch((error) => error);
    assert.instance(error, Kind, text);
    assert.match(error.message, cause);
  }
});

test.run();
