// One contender on one workload, in a process of its own: that gives a true peak of memory, and a way to stop it.
import assert from "node:assert/strict";
import { median } from "../support/median.js";
import { jaguar } from "./jaguar.js";
import { loops } from "./loops.js";
import { duckdb, ladybug } from "./peers.js";
import type { ChildOrder, Measurement } from "./workload.js";

// The first runs also pay for compiling and for fresh memory, so all but long ones are repeated.
const MOST_RUNS = 15;

const contenders = { jaguar: jaguar("jaguar"), single: jaguar("single"), duckdb, ladybug, loops };
const { contender, workload, scratch, repeatMs }: ChildOrder = JSON.parse(process.argv[2] ?? "");

function leastRuns(firstMs: number): number {
  // Jaguar's code is still being compiled in its second and third runs.
  if (contender === "jaguar" || contender === "single") return firstMs < 1000 ? 6 : firstMs < 2000 ? 4 : 2;
  return firstMs < repeatMs ? 4 : firstMs < 4 * repeatMs ? 2 : 1;
}

const tell = (message: "start" | "answered" | Measurement) => new Promise((sent) => process.send?.(message, sent));

/** The same for the same rows in any order. */
function checksumOf(rows: readonly unknown[][]): number {
  const hash = (row: unknown[]) => row.reduce<number>((mixed, cell) => Math.imul(mixed ^ Number(cell), 0x01000193), 1);
  return rows.reduce((sum, row) => (sum + hash(row)) | 0, 0);
}

const run = await contenders[contender](workload, scratch);
async function timed(threads?: number) {
  const start = performance.now();
  const answer = await run(threads);
  const ms = performance.now() - start;
  if (typeof answer !== "number" && workload.expectedSum !== undefined) {
    assert.equal(
      answer.reduce((sum, row) => sum + Number(row.at(-1)), 0),
      workload.expectedSum,
    );
  }
  return typeof answer === "number"
    ? { ms, count: answer }
    : { ms, count: answer.length, checksum: checksumOf(answer) };
}

await tell("start");
const { ms: firstMs, ...answer } = await timed();
await tell("answered");

async function timedAgain(threads?: number): Promise<number> {
  const { ms, ...again } = await timed(threads);
  assert.deepEqual(again, answer);
  return ms;
}

const [times, oneThreadTimes] = [[firstMs], [] as number[]];
if (answer.count === (workload.expected ?? answer.count)) {
  const wantsMore = () => times.length < leastRuns(firstMs) || times.reduce((sum, ms) => sum + ms) < repeatMs;
  while (times.length < MOST_RUNS && wantsMore()) {
    times.push(await timedAgain());
    // In turns, so that neither number of threads has the warmer code.
    if (contender === "jaguar") oneThreadTimes.push(await timedAgain(1));
  }
}
const oneThreadMs = oneThreadTimes.length > 0 ? median(oneThreadTimes) : undefined;
await tell({
  ...answer,
  firstMs,
  ms: median(times.length > 1 ? times.slice(1) : times),
  oneThreadMs,
  peakMiB: process.resourceUsage().maxRSS / 1024,
});
process.exit();
