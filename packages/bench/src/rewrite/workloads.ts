import assert from "node:assert/strict";
import { figure, markdownTable } from "../support/markdown.js";
import { geometricMean } from "../support/means.js";
import { bestRun } from "../support/racing.js";
import { linesOf } from "../support/results.js";
import { openWorkload, workloadsNamed } from "../workloads/folders.js";
import { handover } from "./handover.js";

const CAP_MS = 1000 * Number(process.env.CAP ?? 10);
const SLOW_MS = 50;

export async function rewriteWorkloads(chosen: readonly string[]): Promise<string> {
  const rows = [];
  for (const workload of workloadsNamed(chosen)) rows.push([workload, ...(await measure(workload))]);
  return markdownTable(["Workload", "Queries", "Rewritten", "Mean gain", `Least gain over ${SLOW_MS} ms`], rows);
}

async function measure(workload: string): Promise<string[]> {
  const { database: data, queries, askDuckDB: ask } = await openWorkload(workload);
  const results = [];
  for (const { name, sql, rows } of queries) {
    const start = performance.now();
    const rewriting = await handover.rewrite(sql, { dialect: "duckdb", data }).catch((error: unknown) => {
      if (!(error instanceof Error && error.name === "InputError")) throw error;
    });
    const planning = performance.now() - start;
    // A query that is refused or printed as it was stays the same query.
    if (!rewriting?.isRewritten) {
      console.error(`${name}: ${rewriting ? "as it was" : "refused"}, after ${figure(planning)} ms`);
      results.push({ gain: 1, isRewritten: false, isSlow: false });
      continue;
    }
    const [ours, plain] = [await bestRun(ask, rewriting.sql, CAP_MS), await bestRun(ask, sql, CAP_MS)];
    const right = rows ?? plain.rows;
    if (right && ours.rows) assert.deepEqual(linesOf(ours.rows), linesOf(right), name);
    console.error(`${name}: ${figure(ours.ms)} ms for ${figure(plain.ms)} ms, after ${figure(planning)} ms`);
    results.push({ gain: plain.ms / ours.ms, isRewritten: true, isSlow: Math.max(plain.ms, ours.ms) > SLOW_MS });
  }
  const slow = results.filter(({ isSlow }) => isSlow).map(({ gain }) => gain);
  return [
    String(results.length),
    String(results.filter(({ isRewritten }) => isRewritten).length),
    figure(geometricMean(results.map(({ gain }) => gain))),
    slow.length > 0 ? Math.min(...slow).toFixed(2) : "",
  ];
}
