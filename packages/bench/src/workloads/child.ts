// One workload, in a process of its own. It prints the gain of each query.
import assert from "node:assert/strict";
import { bestRun, type CappedAsk } from "../support/racing.js";
import { linesOf } from "../support/results.js";
import { openWorkload } from "./folders.js";

const CAP_MS = 10_000;
const RUNS = 2;

const { database, queries, read, askDuckDB } = await openWorkload(process.argv[2] ?? "");
const askJaguar: CappedAsk = async (sql, capMs) => {
  try {
    return [...(await database.run(await read(sql), { timeout: capMs / 1000 }))];
  } catch (error) {
    if (!(error instanceof Error && "limit" in error)) throw error;
  }
};

const gains: Record<string, number> = {};
for (const { name, sql, rows } of queries) {
  const [ours, theirs] = [await bestRun(askJaguar, sql, CAP_MS, RUNS), await bestRun(askDuckDB, sql, CAP_MS, RUNS)];
  const right = rows ?? theirs.rows;
  if (right && ours.rows) assert.deepEqual(linesOf(ours.rows), linesOf(right), name);
  gains[name] = theirs.ms / ours.ms;
}
console.log(JSON.stringify(gains));
