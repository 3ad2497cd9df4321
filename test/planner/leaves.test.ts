// The loops of a leaf against backtracking: each fast path, pauses at any depth, little memory, and two threads.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Evaluation } from "../../packages/memory/src/leaf/evaluation.js";
import { Loop } from "../../packages/memory/src/leaf/loop.js";
import { Pauses } from "../../packages/memory/src/leaf/pauses.js";
import { RangeTree } from "../../packages/memory/src/leaf/range-tree.js";
import { RowSink, VectorSink } from "../../packages/memory/src/leaf/sinks.js";
import { Submatrix } from "../../packages/memory/src/leaf/submatrix.js";
import { Meter } from "../../packages/planner/src/contract/meter.js";
import { databaseOf } from "../support/databases.js";
import { leafCase } from "../support/leaf-cases.js";
import { range } from "../support/random-cases.js";
import { withWorkers } from "../support/threads.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 38);
const cases = range(CASES).map(leafCase);
const LIMIT = 5;

const linesOf = (result) => [...result].map((row) => row.join());

async function check(cases, options = {}) {
  for (const { text, tables, expected, isGrouped } of cases) {
    const [query, database, single] = [parseQuery(text), databaseOf(tables), { algorithm: "single", ...options }];
    assert.ok(
      linesOf(await database.run(query, single))
        .sort()
        .join(";") === expected.join(";"),
      `rows of ${text}`,
    );
    if (isGrouped) continue;
    assert.is((await database.count(query, single)).count, BigInt(expected.length), `count of ${text}`);
    const some = linesOf(await database.run(query, { ...single, limit: LIMIT }));
    const wanted = Math.min(LIMIT, expected.length);
    assert.equal([some.length, new Set(some.filter((line) => expected.includes(line))).size], [wanted, wanted], text);
  }
}

/** Runs `work` with some methods wrapped. Each wrapper gets the object, the method and its arguments. */
async function withWrapped(wrappers, work) {
  const originals = wrappers.map(([{ prototype }, name]) => prototype[name]);
  for (const [at, [{ prototype }, name, wrapper]] of wrappers.entries()) {
    prototype[name] = function (...given) {
      return wrapper(this, originals[at], given);
    };
  }
  try {
    await work();
  } finally {
    for (const [at, [{ prototype }, name]] of wrappers.entries()) prototype[name] = originals[at];
  }
}

/** A wrapper that adds to `seen` whatever `nameOf` makes of the object and the result. */
const noting = (seen, nameOf) => (object, method, given) => {
  const result = method.apply(object, given);
  seen.add(nameOf(object, result));
  return result;
};

test("every kind of loop matches backtracking", async () => {
  const seen = new Set();
  const wrappers = [
    [Loop, "chooseLeader", noting(seen, (loop) => loop.constructor.name)],
    [Submatrix, "refresh", noting(seen, ({ matrix }) => (matrix instanceof Submatrix ? "second cut" : "cut"))],
    [RangeTree, "total", noting(seen, ({ list }) => (list.isPlain ? "plain range" : "weighted range"))],
    [RangeTree, "first", noting(seen, () => "skip")],
  ];
  await withWrapped(wrappers, () => check(cases, { threads: 1 }));
  const kinds = [
    "Loop",
    "InnermostLoop",
    "ProductLoop",
    "BoxLoop",
    "cut",
    "second cut",
    "plain range",
    "weighted range",
    "skip",
  ];
  assert.equal(
    kinds.filter((kind) => !seen.has(kind)),
    [],
  );
});

test("loops that pause at every chance give the same", async () => {
  const depths = new Set();
  const wrappers = [
    [Meter, "spend", (meter, spend, [work]) => spend.call(meter, 2000 * work)],
    [Pauses, "resume", noting(depths, ({ waiting }) => waiting.length)],
  ];
  await withWrapped(wrappers, () => check(cases.slice(0, CASES / 2), { threads: 1 }));
  assert.ok(Math.max(...depths) >= 2, String([...depths]));
});

test("messages and bags that have no room are not stored, and give the same", async () => {
  const room = Object.getOwnPropertyDescriptor(Meter.prototype, "room");
  let streamed = 0;
  const messageOf = async (evaluation, method, given) => {
    const message = await method.apply(evaluation, given);
    if (!message) streamed++;
    return message;
  };
  // Only the leaf's own test of the room fails, so that all else has what it needs.
  const wrappers = [
    [Meter, "hasRoomFor", () => true],
    [Evaluation, "messageOf", messageOf],
  ];
  Object.defineProperty(Meter.prototype, "room", { get: () => 0, configurable: true });
  try {
    await withWrapped(wrappers, () => check(cases, { threads: 1 }));
  } finally {
    Object.defineProperty(Meter.prototype, "room", room);
  }
  assert.ok(streamed >= CASES / 10, String(streamed));
});

test("two threads give the same rows, in the same order", async () => {
  const seen = new Set();
  const wrappers = [
    [RowSink, "append", noting(seen, () => "rows")],
    [VectorSink, "merge", noting(seen, () => "vectors")],
  ];
  const some = cases.slice(0, CASES / 2);
  const rowsOn = async (threads) => {
    const rows = [];
    for (const { text, tables } of some) {
      rows.push(linesOf(await databaseOf(tables).run(parseQuery(text), { algorithm: "single", threads })).join(";"));
    }
    return rows;
  };
  await withWorkers(() =>
    withWrapped(wrappers, async () => {
      await check(some, { threads: 2 });
      const [one, two] = [await rowsOn(1), await rowsOn(2)];
      for (const [at, { text }] of some.entries()) assert.ok(one[at] === two[at], text);
    }),
  );
  assert.equal([...seen].sort(), ["rows", "vectors"]);
});

test.run();
