// The loops of a leaf against backtracking: each fast path, pauses at any depth, little memory, and two threads.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseQuery } from "#hypergraph";
import { Loop } from "../../packages/memory/src/generic-join/loop.js";
import { Pauses } from "../../packages/memory/src/generic-join/pauses.js";
import { RangeTree } from "../../packages/memory/src/generic-join/range-tree.js";
import { RowSink, VectorSink } from "../../packages/memory/src/generic-join/sinks.js";
import { Submatrix } from "../../packages/memory/src/generic-join/submatrix.js";
import { Elimination } from "../../packages/memory/src/leaf/elimination.js";
import { Meter } from "../../packages/planner/src/contract/meter.js";
import { databaseOf } from "../support/databases.js";
import { leafCase } from "../support/leaf-cases.js";
import { range } from "../support/random-cases.js";
import { withWorkers } from "../support/threads.js";

const CASES = Number(process.env.JAGUAR_CASES ?? 38);
const cases = range(CASES).map(leafCase);
const LIMIT = 5;
const BY_LOOPS = { algorithm: "single", force: { join: "generic" } };

const linesOf = (result) => [...result].map((row) => row.join());

async function check(cases, options = {}) {
  for (const { text, tables, expected, isGrouped } of cases) {
    const [query, database, single] = [parseQuery(text), databaseOf(tables), { ...BY_LOOPS, ...options }];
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

test("so does a pipeline, and so does the choice between the two", async () => {
  await check(cases.slice(0, CASES / 2), { force: { join: "pipeline" } });
  await check(cases.slice(CASES / 2), { force: {} });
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
  let streamed = 0;
  const messageOf = async (elimination, method, given) => {
    const message = await method.apply(elimination, given);
    if (!message) streamed++;
    return message;
  };
  await withWrapped([[Elimination, "messageOf", messageOf]], () =>
    check(cases, { threads: 1, force: { join: "generic", noRoom: true } }),
  );
  assert.ok(streamed >= CASES / 15, String(streamed));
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
      rows.push(linesOf(await databaseOf(tables).run(parseQuery(text), { ...BY_LOOPS, threads })).join(";"));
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
