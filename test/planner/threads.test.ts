import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError, LimitError } from "#hypergraph";
import { attempt, drive, NO_LIMITS } from "#memory";
import { Meter } from "#planner";
import { workerSettings } from "../../packages/memory/src/driver/workers.js";
import { withWorkers } from "../support/threads.js";
import { visit } from "../support/worker-tasks.js";

const MORSELS = 500;
const script = fileURLToPath(new URL("../support/worker-tasks.ts", import.meta.url));

async function visitAll(meter, mischief = "none") {
  const visits = new Int32Array(new SharedArrayBuffer(4 * MORSELS));
  const { parts } = await drive(meter, { task: visit, morsels: MORSELS, input: () => ({ visits, mischief }) });
  assert.ok(visits.every((count) => count === 1));
  return parts;
}
const withHelp = (meter, mischief) => withWorkers(() => visitAll(meter, mischief), script);
const failureOf = (meter, mischief) => withHelp(meter, mischief).then(assert.unreachable, (error) => error);

test("every morsel is done once, and the workers' work reaches the meter", async () => {
  for (const threads of [1, 2, 3]) {
    const meter = new Meter({ threads });
    const parts = await withHelp(meter);
    assert.ok(parts[0].isMainThread);
    assert.ok(parts.length <= threads && parts.length >= Math.min(2, threads));
    assert.is(meter.work, 10 * MORSELS);
  }
});

test("runs at the same time share the workers", async () => {
  const all = await withWorkers(() => Promise.all([1, 2, 3].map(() => visitAll(new Meter({ threads: 2 })))), script);
  for (const [own, other] of all) assert.is(own.morsels + other.morsels, MORSELS);
});

test("a worker that throws or dies is an error, and the next run is whole", async () => {
  assert.match(
    (await failureOf(new Meter({ threads: 2 }), "throws")).message,
    "worker thread failed: TypeError: a bug",
  );
  assert.match((await failureOf(new Meter({ threads: 2 }), "exits")).message, "ended before its work was done");
  const refusal = await failureOf(new Meter({ threads: 2 }), "refuses");
  assert.instance(refusal, InputError);
  assert.equal([refusal.message, refusal.place], ["a.csv:3: bad cell", { file: "a.csv", line: 3 }]);
  assert.is((await withHelp(new Meter({ threads: 2 }))).length, 2);
});

test("a worker that ends after its reply has failed at nothing", async () => {
  const visits = new Int32Array(new SharedArrayBuffer(8));
  const job = { task: visit, morsels: 2, input: () => ({ visits, mischief: "retires" }) };
  const { parts } = await withWorkers(() => drive(new Meter({ threads: 2 }), job), script);
  assert.equal([parts.length, ...visits], [2, 1, 1]);
});

test("limits and signals stop a worker in the middle of a morsel", async () => {
  const limitOf = async (options, mischief) => {
    const error = await failureOf(new Meter({ threads: 2, ...options }), mischief);
    assert.instance(error, LimitError);
    return error.limit;
  };
  assert.is(await limitOf({ memory: 2 ** 19 }, "hoards"), "memory");
  assert.is(await limitOf({ timeout: 0.05 }, "spins"), "timeout");
  assert.is(await limitOf({ signal: AbortSignal.timeout(50) }, "spins"), "aborted");
});

test("a job is given up after the same work on any number of threads", async () => {
  for (const threads of [1, 2, 3]) {
    const [meter, visits] = [new Meter({ threads }), new Int32Array(new SharedArrayBuffer(4 * MORSELS))];
    const job = { task: visit, morsels: MORSELS, input: () => ({ visits }), isSampled: true };
    assert.is(await withWorkers(() => attempt(meter, job, { ...NO_LIMITS, budget: 3200 }), script), "over budget");
    assert.is(meter.work, 110);
  }
});

test("without the workers' script, the main thread does everything", async () => {
  const parts = await withWorkers(() => {
    workerSettings.script = new URL("no-such-worker.cjs", import.meta.url);
    return visitAll(new Meter({ threads: 2 }));
  }, script);
  assert.equal(parts, [{ isMainThread: true, morsels: MORSELS }]);
});

test("the number of threads is a whole number from 1 up", () => {
  for (const threads of [0, -1, 1.5, Number.NaN, "2"]) assert.throws(() => new Meter({ threads }), /number of threads/);
});

test.run();
