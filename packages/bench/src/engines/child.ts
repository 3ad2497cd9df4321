// One contender on one workload, in a process of its own: that gives a true peak of memory, and a way to stop it.
import { median } from "../support/median.js";
import { jaguar } from "./jaguar.js";
import { loops } from "./loops.js";
import { duckdb, kuzu } from "./peers.js";
import type { ContenderName, Measurement, Workload } from "./workload.js";

// The first runs also pay for compiling and for fresh memory, so all but long ones are repeated.
const MOST_RUNS = 15;
const MS_OF_REPEATS = 1000;
const leastRuns = (firstMs: number) => (firstMs < 1500 ? 5 : firstMs < 3000 ? 3 : 1);

const contenders = { jaguar: jaguar("jaguar"), single: jaguar("single"), duckdb, kuzu, loops };
const { contender, workload, scratch }: { contender: ContenderName; workload: Workload; scratch: string } = JSON.parse(
  process.argv[2] ?? "",
);
const tell = (message: "start" | "answered" | Measurement) => new Promise((sent) => process.send?.(message, sent));

/** The same for the same rows in any order. */
function checksumOf(rows: readonly unknown[][]): number {
  const hash = (row: unknown[]) => row.reduce<number>((mixed, cell) => Math.imul(mixed ^ Number(cell), 0x01000193), 1);
  return rows.reduce((sum, row) => (sum + hash(row)) | 0, 0);
}

const run = await contenders[contender](workload, scratch);
async function timed() {
  const start = performance.now();
  const answer = await run();
  const ms = performance.now() - start;
  return typeof answer === "number"
    ? { ms, count: answer }
    : { ms, count: answer.length, checksum: checksumOf(answer) };
}

await tell("start");
const { ms: firstMs, ...answer } = await timed();
await tell("answered");
if (answer.count === (workload.expected ?? answer.count)) {
  const times = [firstMs];
  const wantsMore = () => times.length < leastRuns(firstMs) || times.reduce((sum, ms) => sum + ms) < MS_OF_REPEATS;
  while (times.length < MOST_RUNS && wantsMore()) times.push((await timed()).ms);
  const ms = median(times);
  await tell({ ...answer, firstMs, ms, peakMiB: process.resourceUsage().maxRSS / 1024 });
} else await tell({ ...answer, firstMs, ms: firstMs });
process.exit();
