// Both matches, and queries that spell out their != and <, against brute force and in every way that they can be run.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { range } from "../support/random-cases.js";
import { assignmentsOf, randomDistinctions, randomPattern, ruleOf, symmetriesOf } from "./cases.js";
import { databaseOf, WAYS } from "./ways.js";

const ROUNDS = Number(process.env.PATTERN_ROUNDS ?? 1);
const lines = (rows) => rows.map(String).sort();
const distinct = (items) => [...new Set(items)];
const projected = (assignments, head) => assignments.map((values) => head.map((at) => values[at]));
const tallied = (keys) => {
  const counts = new Map();
  for (const key of keys.map(String)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
};

/** Checks many cases, each in one of the ways, and then that the first steps seen include those `expected`. */
async function forCases(first, count, options, expected, check) {
  const seen = new Set();
  for (const seed of range(count * ROUNDS).map((at) => first + at)) {
    const pattern = randomPattern(seed, options);
    const database = databaseOf(pattern);
    const way = WAYS[seed % 4];
    let rule = "";
    const ask = (method) => async (text, runOptions) => {
      rule = `${text} ${JSON.stringify(runOptions)}`;
      const result = await database[method](parseQuery(text), { ...runOptions, force: { pattern: way } });
      const { step } = result.trace;
      seen.add(`${method} ${step.kind === "finish" && step.bags[0].length === pattern.size ? "one bag" : step.kind}`);
      return method === "count" ? Number(result.count) : [...result];
    };
    await check(pattern, { count: ask("count"), rows: ask("run") }).catch((error) => {
      error.message += ` (seed ${seed}, ${way}, ${pattern.undirected ? "un" : ""}directed): ${rule}`;
      throw error;
    });
  }
  for (const step of expected) assert.ok(seen.has(step), `no case came to ${step}`);
}

/** A count, a listing, a limit and a grouped count of a body whose assignments are known. */
async function checkAssignments({ source: { random, below }, size }, { count, rows }, body, assignments, match) {
  const all = range(size);
  assert.is(await count(ruleOf(body, all), { match }), assignments.length);
  const head = random() < 0.5 ? all : all.filter(() => random() < 0.5);
  const answers = distinct(lines(projected(assignments, head)));
  if (answers.length < 5000) assert.equal(lines(await rows(ruleOf(body, head), { match })), answers);
  const limit = random() < 0.5 ? 1 + below(20) : undefined;
  assert.is(await count(ruleOf(body, head), { match, limit }), Math.min(answers.length, limit ?? Infinity));
  const groups = distinct([below(size), below(size)].slice(below(2)));
  const expected = [...tallied(projected(assignments, groups))];
  assert.equal(lines(await rows(ruleOf(body, groups, ["count(*)"]), { match })), lines(expected));
}

const EVERY_WAY = ["count sum", "count one bag", "run sum", "run one bag"];

test("injective matches", () =>
  forCases(0, 16, {}, EVERY_WAY, (pattern, ask) =>
    checkAssignments(pattern, ask, pattern.body, assignmentsOf(pattern, pattern.body, true), "injective"),
  ));

test("any != and < that a user writes", () =>
  forCases(100_004, 16, {}, EVERY_WAY, (pattern, ask) => {
    const body = [...pattern.body, ...randomDistinctions(pattern)];
    return checkAssignments(pattern, ask, body, assignmentsOf(pattern, body, false), "any");
  }));

async function checkCopies(pattern, { count, rows }) {
  const { source, size, body } = pattern;
  const match = "copies";
  const assignments = assignmentsOf(pattern, body, true);
  const symmetries = symmetriesOf(pattern, body);
  assert.is(await count(ruleOf(body, range(size)), { match }), assignments.length / symmetries.length);

  const head = source.random() < 0.5 ? range(size) : range(size).filter(() => source.random() < 0.5);
  if (symmetries.some((image) => head.some((at) => !head.includes(image[at])))) {
    assert.match(await rows(ruleOf(body, head), { match }).catch(({ message }) => message), "no clear meaning");
  } else if (assignments.length * symmetries.length < 50_000) {
    const copyOf = (row) => lines(symmetries.map((image) => head.map((at) => row[head.indexOf(image[at])])))[0];
    const listed = await rows(ruleOf(body, head), { match });
    assert.equal(listed.map(copyOf).sort(), distinct(projected(assignments, head).map(copyOf)).sort());
    assert.is(await count(ruleOf(body, head), { match }), listed.length);
  }

  const group = source.below(size);
  const keeping = symmetries.filter((image) => image[group] === group).length;
  const expected = [...tallied(projected(assignments, [group]))].map(([key, times]) => [key, times / keeping]);
  assert.equal(lines(await rows(ruleOf(body, [group], ["count(*)"]), { match })), lines(expected));
}

test("copies", () => forCases(200_000, 16, {}, EVERY_WAY, checkCopies));

test("copies in graphs that are large enough for sparse bitmaps and for pauses", () =>
  forCases(300_000, 4, { vertices: 1500 }, ["count one bag"], checkCopies));

test.run();
